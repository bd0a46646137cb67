"""A gauge's effective area from a cross-float against another gauge or a manometer."""

from dataclasses import dataclass, replace

import numpy as np

from geometries import Design, InputError, limits
from geometries.arrays import Array
from geometries.design.loading import DesignSource, as_design
from geometries.reading import units
from geometries.reading.documents import Document, Settings, measured_at, read_settings
from geometries.reading.headers import Column
from geometries.reading.quantities import read_quantity
from geometries.reading.tables import Table
from geometries.results import Result
from studies.bench.against import Verdict, hold_against, needs_design
from studies.bench.areas import pressure_groups
from studies.bench.equation import effective_area
from studies.bench.files import CrossfloatFile
from studies.bench.fitting import FORMS, Fit, fit_areas
from studies.bench.session import Row, Session
from studies.form.descriptions import FileName, read_description
from studies.uncertainty.sources import Uncertain, estimate

_KEYS = {
    "manometer.pressure": Column("manometer pressure", (units.PRESSURE,), ("manometer", "pressure", "p"), False),
    "site.cell": Column("cell", (units.SMALL_PRESSURE,), ("dp", "Δp", "cell reading", "differential pressure"), False),
    "site.residual_pressure": Column("residual pressure", (units.SMALL_PRESSURE,), ("residual",), False),
    "site.air_density": Column("air density", (units.DENSITY,), (), False),
    "site.air_pressure": Column("air pressure", (units.PRESSURE,), ("barometric pressure", "ambient pressure"), False),
    "site.air_temperature": Column("air temperature", (units.TEMPERATURE,), ("ambient temperature",), False),
    "site.humidity": Column("humidity", (units.FRACTION,), ("rh", "relative humidity"), False),
    **{
        f"{side}.{key}": Column(
            f"{side} {name}",
            (kind,),
            (f"{short} {name}", f"{name} {side}", f"{name} {short}"),
            (side, key) == ("test", "mass"),
        )
        for side, short in (("test", "dut"), ("reference", "ref"))
        for key, name, kind in (
            ("mass", "mass", units.MASS),
            ("temperature", "temperature", units.TEMPERATURE),
            ("residual_pressure", "residual pressure", units.SMALL_PRESSURE),
            ("controlled_clearance.jacket_pressure", "jacket pressure", units.PRESSURE),
        )
    },
}


@dataclass(frozen=True, eq=False)
class Means:
    """One quantity by nominal pressure. The means carry the type B uncertainty; `type_a` is nan for a lone reading."""

    pressures: Array
    counts: Array
    values: list[Uncertain]
    type_a: Array


@dataclass(frozen=True, eq=False)
class Crossfloat(Result):
    """`pressures` and `areas` go by reading. For twins, `ratio` is the fit of the test's area over the reference's."""

    command = "crossfloat"

    session: Session
    file: CrossfloatFile
    rows: Array
    pressures: Array
    areas: Array
    means: Means
    fit: Fit
    ratio_means: Means | None
    ratio: Fit | None
    warnings: list[str]
    verdict: Verdict | None = None


def _readings(file: CrossfloatFile, table: Table) -> list[Row]:
    """Columns are held to the same bounds as the keys that they stand for."""
    present = {key: table[column.name] for key, column in _KEYS.items() if column.name in table}
    for key, values in present.items():
        name = _KEYS[key].name
        if key.startswith("reference." if file.manometer else "manometer."):
            raise InputError(
                f"{table.source}: the column {name} has no [{key.partition('.')[0]}] table to go with it. Remove it."
            )
        if bounds := measured_at(CrossfloatFile, "site.residual_pressure" if "residual" in key else key):
            inside = (values >= read_quantity(bounds.low, bounds.kind)) & (
                values <= read_quantity(bounds.high, bounds.kind)
            )
            table.require(inside, name, f"must be from {bounds.low} to {bounds.high}. Check it, and the header's unit.")
        else:
            table.require(values > 0, name, "must be above zero.")
    if (needed := _KEYS["manometer.pressure" if file.manometer else "reference.mass"]).name not in table:
        raise InputError(f"{table.source}: there is no column named {needed.name}. Add one: {needed.header}")
    return [
        dict(zip(present, row, strict=True))
        for row in zip(*(values.tolist() for values in present.values()), strict=True)
    ]


def _held_constant(session: Session, table: Table) -> list[str]:
    """A value that only lends its uncertainty to a column must not stand in for a lost column unnoticed."""
    columns = {key: [key] for key in ("test.temperature", "reference.temperature")}
    columns["site.residual_pressure"] = [key for key in _KEYS if key.endswith("residual_pressure")]
    return [
        f"The readings have no column {_KEYS[key].name}, so {key} = {session.inputs[key].text} is used in every row."
        for key, keys in columns.items()
        if key in session.inputs and not any(_KEYS[one].name in table for one in keys)
    ]


def _reduce(session: Session, file: CrossfloatFile, row: Row) -> tuple[float, Uncertain, Uncertain]:
    """The pressure across the test piston, its effective area, and that over the reference's."""
    around, other = session.surroundings(row, "test"), None
    if file.reference:
        pressure, level = session.generated("reference", file.reference, row), session.value("reference.height", row)
        across = pressure - session.surroundings(row, "reference").residual
        other = session.value("reference.area", row) * (1 + session.value("reference.distortion", row) * across)
    else:
        pressure = row["manometer.pressure"] * (1 + session.error("manometer.uncertainty")) + session.error(
            "manometer.offset_uncertainty"
        )
        level = session.value("manometer.height", row)
    pressure = around.carried_up(pressure, session.value("test.height", row) - level) + session.value("site.cell", row)
    across = estimate(pressure - around.residual)
    if across <= 0:
        raise InputError(
            "a reading leaves no pressure across the test piston. "
            "Check the units of the cell and the residual pressure."
        )
    rough = estimate(around.gravity) * (row["test.mass"] + sum(piece.mass for piece in file.test.tare)) / across
    area = effective_area(session.balance("test", file.test, row, rough), around, pressure)
    return across, area, None if other is None else area / other


def _means(pressures: Array, values: list[Uncertain]) -> Means:
    groups, plain = pressure_groups(pressures), np.array([estimate(value) for value in values])
    return Means(
        np.array([pressures[group].mean() for group in groups]),
        np.array([len(group) for group in groups]),
        [sum(values[index] for index in group) / len(group) for group in groups],
        np.array([plain[group].std(ddof=1) / np.sqrt(len(group)) if len(group) > 1 else np.nan for group in groups]),
    )


def _fit(pressures: Array, values: list[Uncertain], means: Means, form: str, weighted: bool) -> Fit:
    """On the means, since repeats share their weights' errors; on the readings if the means are too few."""
    if weighted and not (means.type_a > 0).all():
        raise InputError(
            "a weighted fit needs two different readings or more at every pressure. Add some, or fit unweighted."
        )
    if weighted or len(means.values) > len(FORMS.get(form.lower(), ())) + 1:
        return fit_areas(means.pressures, means.values, form, means.type_a if weighted else None)
    return fit_areas(pressures, values, form)


def _crossfloat(document: Document, form: str = "linear", weighted: bool = False) -> Crossfloat:
    file = document.parse(CrossfloatFile)
    try:
        table = document.table(file.readings, tuple(_KEYS.values()), limits.READINGS)
        session = Session(file, document)
        found, areas, ratios = map(
            list, zip(*(_reduce(session, file, row) for row in _readings(file, table)), strict=True)
        )
        pressures, plain = np.array(found), np.array([estimate(area) for area in areas])
        typical = file.test.area or np.median(plain)
        table.require(
            np.abs(plain / typical - 1) < 0.05,
            "test mass",
            "gives an area over 5 % from the expected one. Check the row's masses.",
        )
        means, ratio_means = _means(pressures, areas), _means(pressures, ratios) if file.twins else None
        fit = _fit(pressures, areas, means, form, weighted)
        ratio = _fit(pressures, ratios, ratio_means, form, weighted) if ratio_means else None
    except InputError as error:
        raise error.within(document.label) from None
    warnings = [*table.warnings, *session.warnings, *_held_constant(session, table)]
    if file.reference and file.reference.area and not file.reference.area.u and not file.twins:
        warnings.append(
            'reference.area has no uncertainty, and it usually rules the budget. Write it like "49.0260(12) mm²".'
        )
    if len(fit.pressures) < len(pressures):
        single = fit_areas(pressures, plain.tolist(), form)
        warnings += [
            f"Row {table.rows[i]} lies {single.residuals[i] / typical * 1e6:+.1f} ppm from the fit, "
            "far beyond the others. It is kept; check it."
            for i in single.outliers
        ]
    return Crossfloat(session, file, table.rows, pressures, plain, means, fit, ratio_means, ratio, warnings)


def hold_crossfloat(run: Crossfloat, design: Design, infer: str | None, accuracy: str | float) -> Verdict:
    """For twins the design stands for both gauges, each its own way up; else for the test gauge."""
    file = run.file
    if run.ratio and file.reference:
        ways = (file.test.orientation, file.reference.orientation)
        if None in ways:
            raise InputError(
                f"{run.session.document.label}: twins need test.orientation and reference.orientation. Add both."
            )
        return hold_against(run.ratio, design, ways, file.site.mode, infer, accuracy)
    return hold_against(run.fit, design, (file.test.orientation,), file.site.mode, infer, accuracy)


def crossfloat(
    file: FileName,
    *,
    form: str = "linear",
    weighted: bool = False,
    against: DesignSource | None = None,
    infer: str | None = None,
    set: Settings = None,
    accuracy: str | float = "standard",
) -> Crossfloat:
    """A gauge's A₀ and λ from a cross-float."""
    changes = read_settings(set)
    tables = ("piston.", "cylinder.", "mounting.", "operation.", "materials.", "unknown")
    of_design = {key: value for key, value in changes.items() if key.strip().lower().startswith(tables)}
    needs_design(against, "--infer", infer)
    needs_design(against, f"--set {next(iter(of_design), '')}", of_design)
    design = None if against is None else as_design(against, of_design)
    run = _crossfloat(read_description(file, {k: v for k, v in changes.items() if k not in of_design}), form, weighted)
    return replace(run, verdict=hold_crossfloat(run, design, infer, accuracy)) if design else run
