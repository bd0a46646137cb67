"""The undistorted area by each of the models that Schmidt and others use, and its budget as Sabuga lays it out."""

from dataclasses import dataclass, field, replace

import numpy as np

from fem.flow import cage
from fem.flow.line import flow
from fem.levels import LADDER, Model, read_accuracy, rigid_model
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import at_pressures, shifted
from geometries.reading.quantities import Quantity
from geometries.reading.units import LENGTH
from geometries.remarks import Remark
from geometries.results import Result
from geometries.shapes.form import Surface
from studies.form.area_budget import input_errors
from studies.uncertainty.sources import Term, error_source, standard, terms

_MOST_GENERATRICES = 360
_FLOAT_STEPS = 9


BY_GENERATRIX = "Dadson along each generatrix"


@dataclass(frozen=True, eq=False)
class Ladder(Result):
    """`area` is that of `model`: the bird cage with the design's own flow, at `pressure`. `rungs` has every model's."""

    command = "area"

    design: Design = field(repr=False)
    pressure: float
    model: str
    u_area: float
    a0: float
    rungs: dict[str, float]
    generatrices: Array = field(repr=False)
    by_pressure: dict[float, float] = field(repr=False)
    floats: list[tuple[float, float]] = field(repr=False)
    """Values of `float_position`, each with its area."""
    budget: list[Term] = field(repr=False)
    unused: list[str] = field(repr=False)
    """The keys whose uncertainty does not reach the undistorted area."""
    warnings: list[str]

    @property
    def area(self) -> float:
        return self.rungs[self.model]

    @property
    def float_position(self) -> str:
        """What says how high the floating part rides: "protrusion" or "headroom"."""
        return _float_key(self.design).partition(".")[2]

    @property
    def residuals(self) -> dict[str, float]:
        """Each model's area over `area`, less one."""
        return {name: area / self.area - 1 for name, area in self.rungs.items()}

    @property
    def mid_range(self) -> float:
        return (max(self.rungs.values()) + min(self.rungs.values())) / 2

    @property
    def half_spread(self) -> float:
        return (max(self.rungs.values()) - min(self.rungs.values())) / 2


def _area(model: Model, pressure: float, rarefied: bool | None = None) -> float:
    return model.nominal_area + model.rigid_excess(model.potential(pressure, rarefied))


def _with_form(design: Design, piston: Surface, bore: Surface) -> Design:
    form = replace(design.assembly.form, piston=piston, bore=bore, offset=0j, tilt=0j)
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


def _float_key(design: Design) -> str:
    return "cylinder.headroom" if design.mounting.floating == "cylinder" else "piston.protrusion"


def _floats(model: Model, pressure: float, travel: float) -> tuple[list[tuple[float, float]], list[str]]:
    design, found, refusals = model.design, [], []
    key = _float_key(design)
    for position in design.inputs.get(key, design.assembly.protrusion) + np.linspace(-travel, travel, _FLOAT_STEPS):
        try:
            moved = shifted(design, {key: Quantity(position, LENGTH)})
            found.append((float(position), _area(rigid_model(moved, model.level), pressure)))
        except InputError as error:
            refusals.append(error.problems[0].removeprefix(f"{design.document.label}: "))
    if not refusals:
        return found, []
    text = f"{len(refusals)} of {_FLOAT_STEPS} float positions have no area, such as: {refusals[0]}"
    return found, [Remark("float-position", text)]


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
        design = at_pressures(design, pressures)
    rung = 1 + sum(tolerance < limit for limit in (1e-2, 1e-3, 1e-4))
    model, coarse = rigid_model(design, LADDER[rung]), rigid_model(design, LADDER[rung - 1])
    assembly, (piston, bore) = design.assembly, _from_diameters(design, levels)
    along, weights = _generatrices(model, pressure)
    rungs = {
        "mean diameters": np.pi
        * (assembly.radius + piston.deviation.mean())
        * (assembly.radius + assembly.clearance + bore.deviation.mean()),
        "linear between diameters": _area(rigid_model(_with_form(design, piston, bore), model.level), pressure, False),
        BY_GENERATRIX: float(weights @ along),
        "bird cage, viscous": _area(model, pressure, False),
    }
    if model.fluid.free_path:
        rungs["bird cage, rarefied"] = _area(model, pressure, True)
    own_model = f"bird cage, {design.operation.flow}"
    own = rungs[own_model]
    by_pressure = {p: own if p == pressure else _area(model, p) for p in pressures}
    floats, refusals = _floats(model, pressure, travel)

    dimensions, sources, unused = input_errors(design, lambda other: _area(rigid_model(other, coarse.level), pressure))
    warnings = [*design.warnings, *refusals]
    if not standard(dimensions):
        text = "No diameter or profile has an uncertainty, so the budget holds the models' spread alone."
        warnings.append(Remark("no-uncertainty", text))
    if assembly.form.is_perfect:
        warnings.append(Remark("no-form", "The design has no profile, so every model gives the same area."))
    spreads = {
        "change with pressure": np.ptp([model.a0, *by_pressure.values()]) / 2,
        "axial non-symmetry": np.sqrt(weights @ (along - weights @ along) ** 2),
        "viscous or rarefied flow": abs(rungs.get("bird cage, rarefied", own) - rungs["bird cage, viscous"]) / 2,
        "numerical error": 2 * abs(_area(coarse, pressure) - own)
        + own * cage.unresolved_area(assembly, model.level.cage_detail),
    }
    errors = [error_source(name, float(spread)) for name, spread in spreads.items()]
    area = own * (1 + dimensions) + sum(source.number for source in errors)
    rows = terms(area, [*sources, *errors])
    return Ladder(
        design=design,
        pressure=pressure,
        model=own_model,
        u_area=standard(area),
        a0=model.a0,
        rungs={name: float(value) for name, value in rungs.items()},
        generatrices=along,
        by_pressure=by_pressure,
        floats=floats,
        budget=[replace(row, title=row.input.capitalize()) if row.input in spreads else row for row in rows],
        unused=[*unused, *design.file.unknown],
        warnings=warnings,
    )
