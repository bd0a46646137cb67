"""The undistorted area by each of the models that Schmidt and others use, and its budget as Sabuga lays it out."""

from dataclasses import dataclass, replace

import numpy as np

from fem.flow import cage
from fem.flow.line import flow
from fem.levels import LADDER, Model, read_accuracy, rigid_model
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import shifted
from geometries.reading.quantities import Quantity
from geometries.reading.units import LENGTH
from geometries.results import Result
from geometries.shapes.form import Form, Surface
from studies.uncertainty.sources import Source, Term, Uncertain, error_source, sources_of, standard, terms

_MOST_GENERATRICES = 360
_FLOAT_STEPS = 9


@dataclass(frozen=True, eq=False)
class Ladder(Result):
    """`rungs` are areas at `pressure`, by model. `floats` pairs protrusions with the area of the design's own flow."""

    command = "area"

    design: Design
    pressure: float
    a0: float
    rungs: dict[str, float]
    generatrices: Array
    by_pressure: dict[float, float]
    floats: list[tuple[float, float]]
    area: Uncertain
    """The mid-range, with the uncertainty of the budget."""
    budget: list[Term]
    warnings: list[str]

    @property
    def mid_range(self) -> float:
        return (max(self.rungs.values()) + min(self.rungs.values())) / 2

    @property
    def half_spread(self) -> float:
        return (max(self.rungs.values()) - min(self.rungs.values())) / 2


def _area(model: Model, pressure: float, rarefied: bool | None = None) -> float:
    return model.nominal_area + model.rigid_excess(model.potential(pressure, rarefied))


def _with_form(design: Design, piston: Surface, bore: Surface) -> Design:
    form = Form(piston, bore, 0j, 0j, design.assembly.form.as_measured, ())
    return replace(design, assembly=replace(design.assembly, form=form))


def _from_diameters(design: Design, levels: int) -> tuple[Surface, Surface]:
    """Each surface as two diameters at right angles would show it, at evenly spaced heights of the engagement."""
    assembly = design.assembly
    heights, angles = np.linspace(assembly.low, assembly.high, levels), np.arange(4) * np.pi / 2
    piston, bore = (
        Surface(heights, np.zeros(1), s.at(angles, heights).mean(axis=0)[None])
        for s in (assembly.form.piston, assembly.form.bore)
    )
    return piston, bore


def _generatrices(model: Model, pressure: float) -> tuple[Array, Array]:
    """Dadson's area along each generatrix, as if no fluid crossed to its neighbours; and the weight of each."""
    assembly, gap = model.design.assembly, model.gap
    form, heights, potential = assembly.form, gap.height(gap.grid.points), model.potential(pressure, rarefied=False)
    finest = max((form.bore, form.piston), key=lambda surface: len(surface.angles))
    angles, weights = finest.angles, finest.weights
    if len(angles) > _MOST_GENERATRICES or (len(angles) < 8 and (form.offset or form.tilt)):
        angles, weights = (
            np.linspace(0, 2 * np.pi, _MOST_GENERATRICES, endpoint=False),
            np.full(_MOST_GENERATRICES, 1 / _MOST_GENERATRICES),
        )
    lean = (np.exp(-1j * angles)[:, None] * form.lean(heights, (assembly.low + assembly.high) / 2)).real
    areas = []
    for piston, bore in zip(
        assembly.radius + form.piston.at(angles, heights) + lean,
        assembly.radius + assembly.clearance + form.bore.at(angles, heights),
        strict=True,
    ):
        areas.append(np.pi * piston * bore @ flow(gap.grid, potential, bore - piston, (piston + bore) / 2).drop())
    return np.array(areas), weights


def _floats(model: Model, pressure: float, travel: float) -> tuple[list[tuple[float, float]], list[str]]:
    design, found, refusals = model.design, [], []
    for protrusion in design.assembly.protrusion + np.linspace(-travel, travel, _FLOAT_STEPS):
        try:
            moved = shifted(design, {"piston.protrusion": Quantity(protrusion, LENGTH)})
            found.append((float(protrusion), _area(rigid_model(moved, model.level), pressure)))
        except InputError as error:
            refusals.append(error.problems[0].removeprefix(f"{design.document.label}: "))
    return found, [
        f"{len(refusals)} of {_FLOAT_STEPS} float positions have no area, such as: {refusals[0]}"
    ] if refusals else []


def _dimensions(design: Design) -> tuple[Uncertain, list[Source]]:
    """The relative error of the area from the diameters and from the form, with its sources."""
    try:
        known = sources_of(design.inputs, design.file.correlations)
    except InputError as problem:
        raise problem.within(design.document.label) from None
    radius = design.assembly.radius
    # With the clearance given, the bore follows the piston's diameter.
    slopes = {
        "piston.diameter": 1 if design.cylinder.clearance else 0.5,
        "cylinder.diameter": 0.5,
        "cylinder.clearance": 1,
    }
    sources = [known[key] for key in slopes if key in known]
    error = sum((source.number - source.number.x) * slopes[source.key] / radius for source in sources)
    for name, part in (("piston", design.piston), ("cylinder", design.cylinder)):
        if u := part.profile_uncertainty:
            sources.append(error_source(f"{name}.profile_uncertainty", u, Quantity(0, u.kind, u.unit, float(u))))
            error += sources[-1].number / radius
    return error, sources


def area_ladder(
    design: Design,
    pressure: float | None = None,
    levels: int = 5,
    travel: float = 2e-3,
    accuracy: str | float = "standard",
) -> Ladder:
    """At one pressure (the design's highest). `levels` is the number of heights at which diameters are taken."""
    pressures = sorted({*map(float, design.operation.pressures), *([pressure] if pressure else [])})
    pressure, tolerance = pressure or pressures[-1], read_accuracy(accuracy)
    if pressure > max(design.operation.pressures):
        design = design.replace({"operation.pressures": [f"{value!r} Pa" for value in pressures]})
    rung = 1 + sum(tolerance < limit for limit in (1e-2, 1e-3, 1e-4))
    model, coarse = rigid_model(design, LADDER[rung]), rigid_model(design, LADDER[rung - 1])
    assembly, (piston, bore) = design.assembly, _from_diameters(design, levels)
    along, weights = _generatrices(model, pressure)
    rungs = {
        "mean diameters": np.pi
        * (assembly.radius + piston.deviation.mean())
        * (assembly.radius + assembly.clearance + bore.deviation.mean()),
        "linear between diameters": _area(rigid_model(_with_form(design, piston, bore), model.level), pressure, False),
        "Dadson along each generatrix": float(weights @ along),
        "bird cage, viscous": _area(model, pressure, False),
    }
    if model.fluid.free_path:
        rungs["bird cage, rarefied"] = _area(model, pressure, True)
    own = rungs[f"bird cage, {design.operation.flow}"]
    by_pressure = {p: own if p == pressure else _area(model, p) for p in pressures}
    floats, refusals = _floats(model, pressure, travel)

    dimensions, sources = _dimensions(design)
    warnings = [*design.warnings, *refusals]
    if not standard(dimensions):
        warnings.append("No diameter or profile has an uncertainty, so the budget holds the models' spread alone.")
    if assembly.form.is_perfect:
        warnings.append("The design has no profile, so every model gives the same area.")
    spreads = {
        "change with pressure": np.ptp([model.a0, *by_pressure.values()]) / 2,
        "axial non-symmetry": np.sqrt(weights @ (along - weights @ along) ** 2),
        "viscous or rarefied flow": abs(rungs.get("bird cage, rarefied", own) - rungs["bird cage, viscous"]) / 2,
        "numerical error": 2 * abs(_area(coarse, pressure) - own)
        + own * cage.unresolved_area(assembly, model.level.cage_detail),
    }
    errors = [error_source(name, float(spread)) for name, spread in spreads.items()]
    area = (max(rungs.values()) + min(rungs.values())) / 2 * (1 + dimensions) + sum(source.number for source in errors)
    return Ladder(
        design, pressure, model.a0, rungs, along, by_pressure, floats, area, terms(area, [*sources, *errors]), warnings
    )
