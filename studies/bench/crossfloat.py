"""A gauge's effective area from a cross-float against another gauge or a manometer."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from geometries import Design, InputError
from geometries.design.loading import DesignSource, as_design
from geometries.design.schema import DesignFile
from geometries.reading.documents import Document, Settings, read_settings
from geometries.remarks import Remark
from studies.bench.against import hold_against
from studies.bench.arguments import check_switch, needs_design
from studies.bench.equation import Balance, clearance_factor, effective_area
from studies.bench.experiment import GaugeInUse
from studies.bench.files import CrossfloatFile
from studies.bench.fitted import Fitted, fit_notes, fit_warnings
from studies.bench.fitting import A0, LAMBDA, Fit, Readings, fit_readings
from studies.bench.inputs import Row
from studies.bench.masses import read_mass_sets
from studies.bench.means import Means, means_of
from studies.bench.readings import COLUMNS, column_warnings, load_key, read_sheet, rows_of
from studies.bench.sequence import layout_of
from studies.bench.session import Session
from studies.form.descriptions import FileName, read_description, table_warnings
from studies.uncertainty.sources import Term, Uncertain, estimate


@dataclass(frozen=True, eq=False, repr=False)
class Crossfloat(Fitted):
    """For twins, `ratio` is the fit of the test gauge's area over the reference's."""

    command = "crossfloat"

    means: Means = field(repr=False)
    ratio: Fit | None = field(repr=False)
    ratio_means: Means | None = field(repr=False)
    a0_budget: list[Term] = field(repr=False)
    lambda_budget: list[Term] = field(repr=False)
    delta_b_budget: list[Term] = field(repr=False)
    exact: list[str] = field(repr=False)
    """The keys that have no uncertainty."""
    unused: list[str] = field(repr=False)

    @property
    def delta_b(self) -> Uncertain | None:
        """For twins: the test gauge's b less the reference's, as a GTC number."""
        return None if self.ratio is None else self.ratio.lambda_

    @property
    def expanded_delta_b(self) -> float | None:
        return None if self.ratio is None or self.delta_b is None else self.ratio.parameters[LAMBDA].interval.expanded


@dataclass(frozen=True)
class _Reading:
    pressure: float
    """Across the test piston."""
    area: Uncertain
    reference_area: Uncertain | None
    balances: dict[str, Balance]


def _reduce(session: Session, row: Row) -> _Reading:
    inputs, around = session.inputs, session.surroundings("test", row)
    balances, reference_area = {}, None
    if "manometer.pressure" in row:
        pressure = inputs.value("manometer.pressure", row) * (1 + inputs.error("manometer.uncertainty"))
        pressure += inputs.error("manometer.offset_uncertainty")
        level = inputs.value("manometer.height", row)
    else:
        at_reference = session.surroundings("reference", row)
        pressure, balances["reference"] = session.generated("reference", row, at_reference)
        level = inputs.value("reference.height", row)
        strain = inputs.value("reference.distortion", row) * (pressure - at_reference.residual)
        reference_area = inputs.value("reference.area", row) * (1 + strain)
    pressure = around.carried_up(pressure, inputs.value("test.height", row) - level) + inputs.value("site.cell", row)
    across = estimate(pressure - around.residual)
    if across <= 0:
        raise InputError(
            "a reading leaves no pressure across the test piston. "
            "Check the units of the cell and the residual pressure."
        )
    balances["test"] = session.balance("test", row, estimate(around.gravity) * session.rough_mass("test", row) / across)
    return _Reading(across, effective_area(balances["test"], around, pressure), reference_area, balances)


def _gauge_in_use(file: CrossfloatFile, side: str, readings: list[_Reading]) -> GaugeInUse:
    gauge = file.gauges[side]
    if not gauge.controlled_clearance:
        return GaugeInUse(gauge.orientation)
    # The model is solved at the jacket pressure as read, so an error in that reading stays on the measured side.
    jackets = [estimate(reading.balances[side].jacket_pressure) for reading in readings]
    divisors = [
        clearance_factor(replace(reading.balances[side], jacket_pressure=jacket), reading.pressure)
        for reading, jacket in zip(readings, jackets, strict=True)
    ]
    return GaugeInUse(gauge.orientation, np.array(jackets), divisors)


def _measure(document: Document, form: str, weighted: bool) -> tuple[Crossfloat, CrossfloatFile, list[GaugeInUse]]:
    file = document.parse(CrossfloatFile)
    sets = read_mass_sets(file, document)
    table = read_sheet(file, document, sets)
    rows = rows_of(file, table, sets)
    session = Session(file, document, sets, rows)
    readings = [_reduce(session, row) for row in rows]

    pressures, areas = np.array([reading.pressure for reading in readings]), [reading.area for reading in readings]
    estimates = np.array([estimate(area) for area in areas])
    table.require(
        np.abs(estimates / (file.test.area or np.median(estimates)) - 1) < 0.05,
        COLUMNS[load_key("test", sets)].name,
        "gives an area over 5 % from the expected one. Check the row's masses.",
    )
    layout = layout_of(pressures, table)
    fit, ratio = fit_readings(Readings(pressures, areas, layout), form, weighted, on_means=True), None
    if file.twins:
        ratios = [reading.area / reading.reference_area for reading in readings]
        ratio = fit_readings(Readings(pressures, ratios, layout), form, weighted, on_means=True)

    def budget(of: Fit | None, key: str) -> list[Term]:
        if of is None or key not in of.parameters:
            return []
        return session.inputs.budget(of.parameters[key].shared, of.parameters[key].type_a)

    units = file.written_units(table.units.get("manometer pressure"))
    tables, means = tuple(document.tables), means_of(fit)
    warnings = [*table_warnings(tables), *session.warnings, *column_warnings(session, table, sets)]
    if file.reference and file.reference.area and not file.reference.area.u and not file.twins:
        text = 'reference.area has no uncertainty, and it usually rules the budget. Write it like "49.0260(12) mm²".'
        warnings.append(Remark("no-uncertainty", text))
    run = Crossfloat(
        name=file.name or document.label,
        documents=(document,),
        tables=tables,
        units=units,
        warnings=list(dict.fromkeys([*warnings, *fit_warnings(fit, table.rows, units)])),
        fit=fit,
        rows=table.rows,
        u_fitted_area=float(np.hypot(fit.scatter, means.u.mean())),
        notes=[*session.notes, *fit_notes(fit)],
        verdict=None,
        means=means,
        ratio=ratio,
        ratio_means=None if ratio is None else means_of(ratio),
        a0_budget=budget(fit, A0),
        lambda_budget=budget(fit, LAMBDA),
        delta_b_budget=budget(ratio, LAMBDA),
        exact=session.inputs.exact,
        unused=session.unused,
    )
    sides = ("test", "reference") if file.twins else ("test",)
    return run, file, [_gauge_in_use(file, side, readings) for side in sides]


def _other_fluid(file: CrossfloatFile, design: Design) -> list[str]:
    used, modelled = file.site.fluid, design.operation.fluid
    if not (isinstance(used, str) and isinstance(modelled, str)) or used == modelled:
        return []
    text = f'The cross-float is in {used}, and the design in {modelled}. Add --set "operation.fluid={used}".'
    return [Remark("other-fluid", text)]


def _split_settings(settings: Settings) -> tuple[Settings, Settings]:
    """Those of the description, and those of the design. Texts stay texts, since a number in one needs its unit."""
    design_only = DesignFile.model_fields.keys() - CrossfloatFile.model_fields.keys()
    changes = read_settings(settings)

    def is_of_design(key: object) -> bool:
        return str(key).strip().lower().partition(".")[0] in design_only

    if settings is None or isinstance(settings, Mapping):
        of_design = {key: value for key, value in changes.items() if is_of_design(key)}
        return {key: value for key, value in changes.items() if key not in of_design}, of_design
    texts = [settings] if isinstance(settings, str) else settings
    return [text for text in texts if not is_of_design(text)], [text for text in texts if is_of_design(text)]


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
    """A gauge's A₀ and λ from a cross-float, and for twins their Δb.

    `against` holds the slope against a design's, which for twins stands for both gauges, each its own way up. `infer`
    names an input of that design whose value the measurement is to give. `set` changes the description or the design.
    """
    check_switch("weighted", weighted)
    of_description, of_design = _split_settings(set)
    needs_design(against, "--infer", infer)
    needs_design(against, f"--set {', '.join(read_settings(of_design))}", of_design)
    design = None if against is None else as_design(against, of_design)
    document = read_description(file, CrossfloatFile, of_description)
    try:
        run, described, gauges = _measure(document, form, weighted)
    except InputError as error:
        raise error.within(document.label) from None
    if design is None:
        return run
    if described.twins and any(gauge.orientation is None for gauge in gauges):
        raise InputError(f"{document.label}: twins need test.orientation and reference.orientation. Add both.")
    verdict = hold_against(
        run.ratio or run.fit, estimate(run.a0), design, gauges, mode=described.site.mode, infer=infer, accuracy=accuracy
    )
    return replace(run, verdict=verdict, warnings=[*run.warnings, *_other_fluid(described, design), *verdict.warnings])
