"""Schmidt, Jain, Müller, Bowers and Olson, Metrologia 43 (2006) 53: the twin gauges PG38 and PG39."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING

import numpy as np

from fem import Solution, solve
from fem.solver import vacuum_shift
from geometries import Design
from geometries.design.loading import SHIPPED, load_design
from studies.distortion.comparison import both_ways, compare
from studies.figures.curves import PRESSURE
from studies.figures.style import PALE, finish, look
from studies.output import notation as n
from studies.output.blocks import Picture, Section, Series, Table, Text
from studies.uncertainty.sources import error_source, estimate, standard
from studies.validation import inference
from studies.validation.checks import FITTED, MM2, PER_MPA, PPM, SHOWN, Check, beside, calculation, measurement

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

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
        note = "The model's twins are alike, so this tests that assumption and not the elasticity." * (first == second)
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
    design, source, up, down = shipped("pg39"), f"{SOURCE}, sections 3.3 and 4.2", *_solutions("pg39").values()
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
    """For other plausible values of what is assumed; the end thickness is fitted anew for each."""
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
                variant,
                design.piston.end_thickness or 0.0,
                both.first.b,
                both.delta_b,
                solve(design.replace(ON_THE_MANOMETER)).b,
            )
        )
    return found


def _plot_ratio(ways: tuple[str, str], ax: Axes) -> None:
    """Only the slopes were compared, so each measured band passes through the model's ratio at mid-range."""
    first, second = _solutions("pg38")[ways[0]], _solutions("pg39")[ways[1]]
    pressures = np.array([point.pressure / 1e6 for point in first.points])
    ratios = np.array(
        [(a.effective_area / b.effective_area - 1) * 1e6 for a, b in zip(first.points, second.points, strict=True)]
    )
    (figure, u), x = CROSS_FLOATS[ways], np.linspace(pressures.min(), pressures.max(), 41)
    line, apart = ratios.mean() + float(figure) * (x - pressures.mean()), u * np.abs(x - pressures.mean())
    for k, colour in ((2, PALE), (1, "#aaaaaa")):
        ax.fill_between(
            x, line - k * apart, line + k * apart, color=colour, linewidth=0, label=f"measured slope ± {k}u"
        )
    ax.plot(pressures, ratios, **look(0, marked=True), label="model")
    ax.set_title(f"PG38 {ways[0]}, PG39 {ways[1]}", fontsize="small")
    finish(ax, PRESSURE, ("(A₃₈/A₃₉ − 1)", "ppm"), legend=False)


def _draw_ratios(figure: Figure) -> None:
    grid = figure.subplots(2, 2, sharex=True, sharey=True).ravel()
    for ways, ax in zip(CROSS_FLOATS, grid, strict=True):
        _plot_ratio(ways, ax)
        ax.label_outer()
    figure.legend(
        *grid[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=3 if figure.get_figwidth() > 5 else 2,
        frameon=False,
        fontsize="small",
    )


RATIOS = Picture(
    "The four area ratios of PG38 and PG39: the model on inferred dimensions, and the measured slopes.",
    _draw_ratios,
    0.65,
)


def predictions_section(found: list[Prediction]) -> Section:
    table = Table(
        [
            Series("assumed", [row.variant for row in found]),
            n.millimetres("end", (row.end_thickness for row in found)),
            n.coefficients("b upright", (row.b_upright for row in found), ".2f"),
            n.coefficients("Δb", (row.delta_b for row in found), ".2f"),
            n.coefficients("b on manometer", (row.b_manometer for row in found), ".2f"),
        ]
    )
    text = Text(
        "The paper gives no lengths or wall thicknesses, so these are results on inferred and assumed dimensions. "
        "This is how far they move."
    )
    return Section("PG39 on other plausible dimensions", [text, table, RATIOS])
