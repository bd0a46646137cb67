"""Measured fall rates turned into the clearance and the stall curve; load changes into the jacket coefficient d."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from fem.flow.fluids import Properties, properties
from fem.flow.potential import make_potential
from geometries import InputError, limits
from geometries.arrays import Array
from geometries.design.fluids import ROOM_TEMPERATURE, FluidChoice, LiquidTable, resolve_fluid
from geometries.reading import units
from geometries.reading.documents import FORMAT, Document, Settings
from geometries.reading.fields import Model, Reference, Size, Temperature, quantities_in
from geometries.reading.headers import Column
from geometries.reading.tables import Table
from geometries.results import Result
from studies.bench.areas import PRESSURE, pressure_groups
from studies.distortion.stall import Run
from studies.form.descriptions import FileName, read_description
from studies.uncertainty.sources import Uncertain, error_source, estimate, sources_of

_JACKET = ("jacket pressure", (units.PRESSURE,), ("p_j", "jacket"))
_RATES = (PRESSURE, Column("fall rate", (units.SPEED,), ("v", "sink rate")), Column(*_JACKET, required=False))
_LOADS = (PRESSURE, Column(*_JACKET), Column("load", (units.MASS,), ("mass", "total mass")))


class FallRateFile(Model):
    format: int = FORMAT
    name: str | None = Field(None, max_length=200)
    diameter: Size = Field(description='the piston\'s diameter, such as "7.9 mm".')
    engagement: Size = Field(description='the length over which piston and bore overlap, such as "36 mm".')
    fluid: FluidChoice = Field(description='a name such as "sebacate", or a table of properties as in a design.')
    mode: Reference = "gauge"
    temperature: Temperature | None = None
    readings: str = Field(description="the file of a table of pressure, fall rate and any jacket pressure.")
    load_changes: str | None = None


@dataclass(frozen=True, eq=False)
class FallRates(Result):
    """`clearance` is extrapolated to no pressure where the readings allow. A line is its intercept and slope."""

    command = "fallrate"

    file: FallRateFile
    document: Document
    table: Table
    clearances: Array
    clearance: Uncertain
    runs: list[Run]
    stalls: list[Uncertain]
    stall_curve: tuple[Uncertain, Uncertain] | None
    d: list[tuple[float, Uncertain]]
    d_line: tuple[Uncertain, Uncertain] | None
    warnings: list[str]


def _clearance(file: FallRateFile, fluid: Properties, pressure: float, rate: float) -> float:
    """Of a uniform, concentric gap: the mass flow π r h³ Φ/(6 L) is ρ π r² v. A gas is taken as rarefied."""
    needed, gap = 3 * file.engagement * file.diameter * float(fluid.density(np.array(pressure))) * rate, None
    for _ in range(25 if fluid.free_path else 1):
        gap = float(np.cbrt(needed / make_potential(fluid, pressure, 512, gap).total))
    return gap or 0.0


def _line(x: list[float], y: list[Uncertain]) -> tuple[Uncertain, Uncertain]:
    """The intercept and slope, with the scatter's uncertainty; with under three points, with the points' own."""
    from GTC import type_a

    scale, level, size = max(map(abs, x)), estimate(y[0]), max(abs(estimate(value)) for value in y) or 1.0
    if len(x) == 1:
        return y[0], 0.0
    if len(x) == 2:
        slope = (y[1] - y[0]) / (x[1] - x[0])
        return y[0] - slope * x[0], slope
    intercept, slope = type_a.line_fit(
        [value / scale for value in x], [(estimate(value) - level) / size for value in y]
    ).a_b
    return level + size * intercept, size * slope / scale


def _at_rest(table: Table, clearances: Array) -> tuple[Uncertain, list[str]]:
    """The intercept of a plane through the clearances, against whichever of the two pressures was varied."""
    loads = {name: table[name] for name in ("pressure", "jacket pressure") if name in table}
    varied = {name: values / values.max() for name, values in loads.items() if np.ptp(values) > 0.05 * values.max()}
    basis = np.column_stack([np.ones(len(clearances)), *varied.values()])
    if np.linalg.svd(basis, compute_uv=False)[-1] < 1e-2 or len(basis) < basis.shape[1]:
        basis, varied = basis[:, :1], {}
    solver, dof = np.linalg.pinv(basis), len(clearances) - basis.shape[1]
    residuals = clearances - basis @ solver @ clearances
    u = np.sqrt(residuals @ residuals / dof * solver[0] @ solver[0]) if dof else 0.0
    warnings = [
        f"The {name} was not varied on its own, so the clearance includes its distortion."
        for name, values in loads.items()
        if name not in varied and values.any()
    ]
    warnings += ["There are too few readings to judge their scatter."] * (not dof)
    return float(solver[0] @ clearances) + error_source("scatter", float(u), dof=dof or 1).number, warnings


def _jacket_runs(table: Table, column: str) -> list[Array]:
    """The rows at each pressure; all must have several jacket pressures, or none."""
    groups = pressure_groups(table["pressure"])
    counts = [len(np.unique(table["jacket pressure"][group])) for group in groups]
    if max(counts) == 1 and column == "fall rate":
        return []
    for group, count in zip(groups, counts, strict=True):
        if (
            count < 3
            or np.corrcoef(table["jacket pressure"][group], table[column][group] + 1e-30 * np.arange(len(group)))[0, 1]
            > 0
        ):
            raise InputError(
                f"{table.source}: at {table['pressure'][group[0]] / 1e6:g} MPa (row {table.rows[group[0]]}) the "
                f"{column} must "
                "fall as the jacket pressure rises, over three jacket pressures or more. Check or complete those rows."
            )
    return groups


def _jacket_coefficients(table: Table) -> list[tuple[float, Uncertain]]:
    """d = −(ΔF/F)/ΔP_j at constant pressure."""
    table.require(table["load"] > 0, "load", "must be the whole mass that floats, not its change.")
    found = []
    for group in _jacket_runs(table, "load"):
        load, slope = _line(table["jacket pressure"][group].tolist(), table["load"][group].tolist())
        found.append((float(table["pressure"][group].mean()), -slope / load))
    return found


def fallrate(file: FileName, *, set: Settings = None) -> FallRates:
    """The clearance, the stall curve and the jacket coefficient that measured fall rates and loads give."""
    return _reduce(read_description(file, set))


def _reduce(document: Document) -> FallRates:
    file = document.parse(FallRateFile)
    try:
        table = document.table(file.readings, _RATES, limits.READINGS)
        loads = document.table(file.load_changes, _LOADS, limits.READINGS) if file.load_changes else None
        for name in ("pressure", "fall rate"):
            table.require(table[name] > 0, name, "must be above zero.")
        temperature = file.temperature or ROOM_TEMPERATURE
        described, passed_over = resolve_fluid(file.fluid, temperature, document)
        if isinstance(described, LiquidTable):
            table.require(
                table["pressure"] <= described.pressure[-1],
                "pressure",
                f"lies beyond {described.source}. Extend that table.",
            )
        fluid = properties(described, temperature, 101325.0 * (file.mode == "gauge"), table["pressure"].max())
        groups = _jacket_runs(table, "fall rate") if "jacket pressure" in table else []
        d = _jacket_coefficients(loads) if loads else []
    except InputError as error:
        raise error.within(document.label) from None
    clearances = np.array(
        [_clearance(file, fluid, *row) for row in zip(table["pressure"], table["fall rate"], strict=True)]
    )
    clearance, warnings = _at_rest(table, clearances)
    known = sources_of(dict(quantities_in(file)))
    for key in ("diameter", "engagement", "fluid.viscosity"):
        clearance *= (known[key].number / known[key].number.x) ** (1 / 3) if key in known else 1.0
    if "fluid.viscosity" not in known:
        warnings.append(
            "The viscosity has no uncertainty here; 3 % of it is 1 % of the clearance. "
            "Give the fluid as a table of properties to include it."
        )
    runs = [
        Run(
            float(table["pressure"][g].mean()),
            table["jacket pressure"][g],
            table["fall rate"][g],
            np.ones(len(g), bool),
        )
        for g in groups
    ]
    stalls = [_line(np.cbrt(run.fall_rate).tolist(), run.jacket.tolist())[0] for run in runs]
    return FallRates(
        file, document, table, clearances, clearance, runs, stalls,
        _line([run.pressure for run in runs], stalls) if runs else None,
        d, _line(*map(list, zip(*d, strict=True))) if d else None,
        [*table.warnings, *(loads.warnings if loads else ()), *passed_over, *warnings],
    )  # fmt: skip
