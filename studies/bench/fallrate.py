"""Measured fall rates turned into the clearance and the stall curve; load changes into the jacket coefficient d."""

from dataclasses import dataclass, field, replace

import numpy as np
from pydantic import Field
from scipy.constants import atm

from fem.flow.fluids import properties
from fem.flow.potential import make_potential
from geometries import InputError, limits
from geometries.arrays import Array
from geometries.design.fluids import ROOM_TEMPERATURE, FluidChoice, LiquidTable, resolve_fluid
from geometries.reading import units
from geometries.reading.documents import FORMAT, Document, Settings
from geometries.reading.fields import Model, Reference, Size, Temperature, quantities_in
from geometries.reading.headers import Column
from geometries.reading.tables import Table
from geometries.remarks import Remark
from studies.bench.areas import PRESSURE
from studies.bench.intervals import Part, interval
from studies.bench.jacket_lines import JACKET, Line, jacket_coefficients, line_through, stall_pressures, stray_load
from studies.bench.names import input_name
from studies.bench.stray_rows import stray_row
from studies.distortion.stall import Run
from studies.form.descriptions import (
    FileName,
    Measurement,
    not_used,
    read_description,
    table_warnings,
    units_as_written,
)
from studies.uncertainty.sources import Term, Uncertain, error_source, estimate, sources_of, standard, terms

_RATES = (PRESSURE, Column("fall rate", (units.SPEED,), ("v", "sink rate")), replace(JACKET, required=False))
_LOADS = (PRESSURE, JACKET, Column("load", (units.MASS,), ("mass", "total mass")))
_STEP = 1e-2
"""Of an uncertainty: the step by which a sensitivity is found."""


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
class FallRates(Measurement):
    """`clearance` is a GTC number, extrapolated to no pressure where the readings allow. The arrays go by reading."""

    command = "fallrate"

    clearance: Uncertain
    expanded_clearance: float
    budget: list[Term] = field(repr=False)
    exact: list[str] = field(repr=False)
    """The keys that have no uncertainty."""
    unused: list[str] = field(repr=False)
    rows: Array = field(repr=False)
    pressures: Array = field(repr=False)
    jacket_pressures: Array = field(repr=False)
    fall_rates: Array = field(repr=False)
    clearances: Array = field(repr=False)
    runs: list[Run] = field(repr=False)
    stalls: list[Uncertain] = field(repr=False)
    """P_z of each run."""
    stall_curve: Line | None
    d: dict[float, Uncertain] = field(repr=False)
    """By pressure."""
    d_line: Line | None


def _clearances(file: FallRateFile, document: Document, table: Table) -> Array:
    """Of a uniform, concentric gap: the mass flow π r h³ Φ/(6 L) is ρ π r² v. A gas is taken as rarefied."""
    temperature = file.temperature or ROOM_TEMPERATURE
    described = resolve_fluid(file.fluid, temperature, document)[0]
    if isinstance(described, LiquidTable):
        beyond = f"lies beyond {described.source}. Extend that table."
        table.require(table["pressure"] <= described.pressure[-1], "pressure", beyond)
    fluid = properties(described, temperature, atm if file.mode == "gauge" else 0.0, table["pressure"].max())
    gaps = []
    for pressure, rate in zip(table["pressure"], table["fall rate"], strict=True):
        needed = 3 * file.engagement * file.diameter * float(fluid.density(np.array(pressure))) * rate
        gap = None
        for _ in range(25 if fluid.free_path else 1):
            gap = float(np.cbrt(needed / make_potential(fluid, pressure, 512, gap).total))
        gaps.append(gap)
    return np.array(gaps)


def _plane(table: Table) -> tuple[Array, list[str]]:
    """The basis of a plane against whichever of the two pressures was varied."""
    loads = {name: table[name] for name in ("pressure", JACKET.name) if name in table}
    varied = {name: values / values.max() for name, values in loads.items() if np.ptp(values) > 0.05 * values.max()}
    basis = np.column_stack([np.ones(len(table.rows)), *varied.values()])
    if np.linalg.svd(basis, compute_uv=False)[-1] < 1e-2 or len(basis) < basis.shape[1]:
        basis, varied = basis[:, :1], {}
    warnings: list[str] = [
        Remark("not-extrapolated", f"The {name} was not varied on its own, so the clearance includes its distortion.")
        for name, values in loads.items()
        if name not in varied and values.any()
    ]
    if len(basis) == basis.shape[1]:
        warnings.append(Remark("too-few-readings", "There are too few readings to judge their scatter."))
    return basis, warnings


def _moved(file: FallRateFile, key: str) -> FallRateFile:
    value = dict(quantities_in(file))[key]
    moved = value.at(value + _STEP * value.u)
    owner, _, name = key.rpartition(".")
    if owner and isinstance(file.fluid, Model):
        return file.model_copy(update={"fluid": file.fluid.model_copy(update={name: moved})})
    return file.model_copy(update={name: moved})


def _reduce(document: Document) -> FallRates:
    file = document.parse(FallRateFile)
    table = document.table(file.readings, _RATES, limits.READINGS)
    loads = document.table(file.load_changes, _LOADS, limits.READINGS) if file.load_changes else None
    for name in ("pressure", "fall rate"):
        table.require(table[name] > 0, name, "must be above zero.")
    for read in (table, loads) if loads else (table,):
        for name in read.columns.keys() & {"pressure", JACKET.name}:
            read.require_reference(name, file.mode)

    clearances = _clearances(file, document, table)
    basis, warnings = _plane(table)
    warnings += stray_row(table, "fall rate", clearances, basis, least=0.05 * float(np.median(clearances)))
    solver, dof = np.linalg.pinv(basis), len(basis) - basis.shape[1]
    residuals = clearances - basis @ (solver @ clearances)
    u_scatter = float(np.sqrt(residuals @ residuals / dof) * np.linalg.norm(solver[0])) if dof else 0.0
    scatter = error_source("scatter about the fit", u_scatter, dof=dof or 1)

    inputs = dict(quantities_in(file))
    at_rest, sources, unused = float(solver[0] @ clearances), [scatter], []
    type_b: Uncertain = 0.0
    for key, source in sources_of(inputs).items():
        change = float(solver[0] @ (_clearances(_moved(file, key), document, table) - clearances)) / _STEP
        if abs(change) > 1e-9 * abs(at_rest):
            type_b += change / inputs[key].u * (source.number - estimate(source.number))
            sources.append(source)
        else:
            unused.append(key)
    warnings += resolve_fluid(file.fluid, file.temperature or ROOM_TEMPERATURE, document)[1]
    warnings += [not_used(key, "with this fluid the clearance does not depend on it", True) for key in unused]
    if "fluid.viscosity" not in inputs or not inputs["fluid.viscosity"].u:
        text = (
            "The viscosity has no uncertainty here; 3 % of it is 1 % of the clearance. "
            "Give the fluid as a table of properties to include it."
        )
        warnings.append(Remark("no-uncertainty", text))

    clearance = at_rest + type_b + scatter.number
    runs, stalls = stall_pressures(table)
    d = jacket_coefficients(loads) if loads else {}
    warnings += stray_load(loads) if loads else []
    return FallRates(
        name=file.name or document.label,
        documents=(document,),
        tables=tuple(document.tables),
        units=units_as_written(table.units["pressure"], file.diameter.unit),
        warnings=[*table_warnings(document.tables), *warnings],
        clearance=clearance,
        expanded_clearance=interval(at_rest, [Part.of(standard(type_b)), Part.of(u_scatter, dof or 1)]).expanded,
        budget=[replace(row, title=input_name(row.input)) for row in terms(clearance, sources)],
        exact=[key for key, value in inputs.items() if not value.u],
        unused=unused,
        rows=table.rows,
        pressures=table["pressure"],
        jacket_pressures=table.columns.get(JACKET.name, 0 * table["pressure"]),
        fall_rates=table["fall rate"],
        clearances=clearances,
        runs=runs,
        stalls=stalls,
        stall_curve=line_through([run.pressure for run in runs], stalls) if runs else None,
        d=d,
        d_line=line_through(list(d), list(d.values())) if d else None,
    )


def fallrate(file: FileName, *, set: Settings = None) -> FallRates:
    """The clearance, the stall curve and the jacket coefficient that measured fall rates and loads give."""
    document = read_description(file, FallRateFile, set)
    try:
        return _reduce(document)
    except InputError as error:
        raise error.within(document.label) from None
