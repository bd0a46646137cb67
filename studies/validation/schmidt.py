"""Schmidt, Jain, Müller, Bowers and Olson, Metrologia 43 (2006) 53: the twin gauges PG38 and PG39."""

from dataclasses import dataclass
from functools import cache, partial

from fem import Solution, solve
from fem.solver import vacuum_shift
from geometries import Design
from geometries.design.loading import SHIPPED, load_design
from studies.distortion.comparison import both_ways, compare
from studies.uncertainty.audit import audit_solutions, joined
from studies.uncertainty.sources import error_source, estimate, standard
from studies.validation import inference
from studies.validation.checks import FITTED, MM2, PER_MPA, PPM, SHOWN, Check, beside, calculation, measurement

SOURCE = "Schmidt et al., Metrologia 43 (2006) 53"
CROSS_FLOATS = {
    ("upright", "inverted"): ("7.39", 0.66),
    ("inverted", "upright"): ("-9.13", 1.65),
    ("upright", "upright"): ("-1.07", 0.78),
    ("inverted", "inverted"): ("-0.86", 1.46),
}
"""PG38's orientation and PG39's, with the measured Δb and its standard uncertainty in 1e-12 /Pa."""
MANOMETER = {"pg38": ("6.9", 1.2), "pg39": ("6.0", 2.9)}
ON_THE_MANOMETER = {
    "piston.protrusion": "0 mm",
    "operation.reference": "absolute",
    "operation.pressures": ["16 kPa", "118 kPa", "220 kPa", "322 kPa"],
}
_ALIKE = "The model's twins are alike, so this tests that assumption and not the elasticity."
_VARIANTS: dict[str, dict[str, str | None]] = {
    "as shipped": {},
    "cylinder 40 mm, load on 6 mm": {
        "cylinder.length": "40 mm",
        "piston.length": "50 mm",
        "piston.load_diameter": "6 mm",
    },
    "cylinder 65 mm, load on 6 mm": {
        "cylinder.length": "65 mm",
        "piston.length": "75 mm",
        "piston.load_diameter": "6 mm",
    },
    "load on 18 mm": {"piston.load_diameter": "18 mm"},
    "piston 70 mm": {"piston.length": "70 mm"},
    "seal at the bore": {"mounting.seal_diameter": None},
}
_UNFITTED: dict[str, dict[str, str | None]] = {
    "not refitted: both bearings in contact": {"mounting.bearing": "contact", "piston.bearing": "contact"},
    "no fit: end 3 mm, load on all of it": {"piston.end_thickness": "3 mm", "piston.load_diameter": None},
    "no fit: end 10 mm, load on all of it": {"piston.end_thickness": "10 mm", "piston.load_diameter": None},
}


def shipped(name: str) -> Design:
    """By its path, so that a file of the same name in the working folder cannot stand in for it."""
    return load_design(SHIPPED / f"{name}.toml")


@cache
def _solutions(name: str) -> dict[str, Solution]:
    return {design.piston.orientation: solve(design) for design in both_ways(shipped(name))}


def _against_nature() -> list[Check]:
    checks = []
    for (first, second), (figure, u) in CROSS_FLOATS.items():
        delta = _solutions("pg38")[first].b - _solutions("pg39")[second].b
        note = _ALIKE if first == second else ""
        checks.append(
            measurement(f"Δb, PG38 {first} − PG39 {second}", f"{SOURCE}, section 3.3", delta, figure, u, note)
        )
    for name, (figure, u) in MANOMETER.items():
        checks.append(
            measurement(
                f"b of {name.upper()} on the manometer",
                f"{SOURCE}, section 4.2",
                solve(shipped(name).replace(ON_THE_MANOMETER)).b,
                figure,
                u,
            )
        )
    return checks


def _formulas() -> list[Check]:
    design = shipped("pg39")
    source = f"{SOURCE}, sections 3.3 and 4.2"
    up, down = _solutions("pg39").values()
    b = partial(
        inference.thick_wall_b,
        design,
        float(design.piston.inner_diameter or 0),
        float(design.cylinder.outer_diameter or 0),
    )
    level = "The wall thicknesses were fitted to two differences; the level of b was not."
    statics = "Our own estimate gives an inverted piston's wall the whole thrust, as statics does."
    middle = (10.0e-12 + 7.95e-12) / 2 + error_source("model", (10.0e-12 - 7.95e-12) / 2).number
    recommended = middle / (1 + error_source("modulus", 0.05).number)
    area = 1 + error_source("A₀", 3.0e-6).number + (recommended - estimate(recommended)) * 1e6
    rarefied = solve(design.replace(ON_THE_MANOMETER | {"operation.flow": "rarefied"})).b
    return [
        calculation("Lamé b, upright", source, b(True), "8.4", PER_MPA, note=level),
        calculation("Lamé b, inverted", source, b(False), "1.2", PER_MPA, note=level),
        calculation(
            "Lamé b, upright, crevice at 0",
            source,
            b(True, 0),
            "7.95",
            PER_MPA,
            0.05,
            note="Held to the rounding of the 8.4 that it follows from.",
        ),
        calculation("Recommended b", source, estimate(recommended), "8.97", PER_MPA),
        calculation("u(b)", source, standard(recommended), "1.12", PER_MPA),
        calculation("u(A)/A at 1 MPa", f"{SOURCE}, section 6", standard(area), "3.2", PPM),
        calculation("A in air over A in vacuum, less 1", f"{SOURCE}, section 3.1", -vacuum_shift(design), "-0.2", PPM),
        beside("Lamé Δb (gives the inner diameter)", source, FITTED, b(True) - b(False), "7.2"),
        beside("Crevice from 0 to P (gives the outer diameter)", source, FITTED, b(True, 1) - b(True, 0), "0.92"),
        beside("Finite-element b (gives the end thickness)", source, FITTED, up.b, "10.0"),
        beside("A₀ of PG39 (gives the diameter)", f"{SOURCE}, Table 1", FITTED, up.a0, "1007.9484", MM2),
        beside("Lamé Δb by statics", source, SHOWN, up.lame - down.lame, "7.2", note=statics),
        beside("b of PG39 on the manometer, rarefied flow", f"{SOURCE}, section 4.2", SHOWN, rarefied, "6.0"),
    ]


def checks() -> list[Check]:
    return _against_nature() + _formulas()


@dataclass(frozen=True)
class Prediction:
    variant: str
    end_thickness: float
    b_upright: float
    delta_b: float
    b_manometer: float


def predictions() -> list[Prediction]:
    """For other plausible values of what is assumed; the end thickness is fitted anew for each of _VARIANTS."""
    found = []
    for variant, changes in (_VARIANTS | _UNFITTED).items():
        design = shipped("pg39").replace(changes)
        if changes and variant in _VARIANTS:
            if thickness := inference.infer_end_thickness(design):
                design = design.replace({"piston.end_thickness": f"{thickness * 1e3:.2f} mm"})
            else:
                variant = f"no end fits: {variant}"
        both = compare(design)
        found.append(
            Prediction(
                variant=variant,
                end_thickness=design.piston.end_thickness or 0.0,
                b_upright=both.first.b,
                delta_b=both.delta_b,
                b_manometer=solve(design.replace(ON_THE_MANOMETER)).b,
            )
        )
    return found


@dataclass(frozen=True)
class CrossFloat:
    """PG38 against PG39, each its own way up: Δb as measured and as computed, with standard uncertainties.

    `u_model` takes the twins to have the same seat, taper and so on; `u_model_separate` gives each its own.
    `ratios` are the model's A₃₈/A₃₉ − 1 at the `pressures`.
    """

    orientations: tuple[str, str]
    measured: float
    u_measured: float
    computed: float
    u_model: float
    u_model_separate: float
    pressures: tuple[float, ...]
    ratios: tuple[float, ...]


def cross_floats() -> list[CrossFloat]:
    audits = {
        (name, way): audit_solutions([solution])
        for name in ("pg38", "pg39")
        for way, solution in _solutions(name).items()
    }
    found = []
    for ways, (figure, u) in CROSS_FLOATS.items():
        first, second = audits["pg38", ways[0]], audits["pg39", ways[1]]
        points = list(zip(first.solution.points, second.solution.points, strict=True))
        found.append(
            CrossFloat(
                orientations=ways,
                measured=float(figure) * PER_MPA.scale,
                u_measured=u * PER_MPA.scale,
                computed=first.solution.b - second.solution.b,
                u_model=joined(first, second).u_model_delta_b or 0.0,
                u_model_separate=joined(first, second, separate=True).u_model_delta_b or 0.0,
                pressures=tuple(one.pressure for one, _ in points),
                ratios=tuple(one.effective_area / other.effective_area - 1 for one, other in points),
            )
        )
    return found
