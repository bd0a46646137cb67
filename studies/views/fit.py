"""A fit, for reading and as JSON."""

from typing import Any

from geometries.display_units import PPM, Unit
from studies.bench.fit import AreaFit
from studies.bench.fitted import Fitted
from studies.bench.fitting import A0, LAMBDA, QUADRATIC, TARE, Fit
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Section, Table
from studies.uncertainty.sources import estimate
from studies.views.fit_figures import fit_picture
from studies.views.measured import common_data, per_pressure_squared, stated_interval, tables_read
from studies.views.verdict import with_verdict

_EQUATIONS = {"linear": "A₀(1 + λp)", "constant": "A₀", "quadratic": "A₀(1 + λp + cp²)", "tare": "A₀(1 + λp) + F/p"}


def _beyond_scatter(deviation: float) -> str:
    return PPM.error(deviation) if deviation else "none beyond the scatter"


def _error_model(fit: Fit) -> list[tuple[str, str]]:
    parts, layout = fit.model.components, fit.readings.layout
    scatter = PPM.error(parts.relative)
    if fit.model.is_uneven and parts.in_force:
        scatter += (
            f", and {PPM.error(parts.in_force / fit.readings.pressures.min())} at the lowest load that falls as 1/P"
        )
    facts = [("Scatter of a reading", scatter)] if len(layout.counts) < len(layout.loads) or fit.model.is_uneven else []
    if parts.between_loads is not None:
        facts.append(("Between loads", f"{_beyond_scatter(parts.between_loads)}, over {len(layout.counts)} loads"))
    if parts.between_series is not None:
        size = _beyond_scatter(parts.between_series)
        slopes = "; their slopes differ too" if len(fit.model.effects) > 1 else ""
        facts.append(("Between series", f"{size}, over {len(layout.series_names)} series (reproducibility){slopes}"))
    if (hysteresis := fit.model.hysteresis) is not None:
        facts.append(("Hysteresis, down − up", n.stated(hysteresis.value, hysteresis.u, PPM, hysteresis.k)))
    return facts


def fit_blocks(result: Fitted) -> list[Block]:
    fit, a0, units = result.fit, estimate(result.a0), n.units()
    shown = {
        A0: ("A₀", units.area),
        LAMBDA: ("λ", units.coefficient),
        QUADRATIC: ("c", per_pressure_squared()),
        TARE: ("F", Unit("mN", 1e-3)),
    }
    facts = [(shown[key][0], stated_interval(found.interval, shown[key][1])) for key, found in fit.parameters.items()]
    if fit.correlation is not None:
        facts.append(("Correlation of A₀ and λ", f"{fit.correlation:+.3f}"))
    degrees = "1 degree" if fit.dof == 1 else f"{fit.dof} degrees"
    facts.append(("Scatter about the fit", f"{PPM.error(fit.scatter / a0)}, with {degrees} of freedom"))
    facts += _error_model(fit)
    facts.append(
        (
            "u of a fitted area",
            f"{PPM.error(result.u_fitted_area / a0)}: the scatter and the points' own u, in quadrature",
        )
    )
    headline = Headline(f"A = {_EQUATIONS[fit.form]}, {'weighted' if fit.weighted else 'unweighted'}")
    return [headline, Facts([*facts, *tables_read(result).rows]), Notes([n.worded(note) for note in result.notes])]


def fit_data(result: Fitted) -> dict[str, Any]:
    fit, parts, hysteresis = result.fit, result.fit.model.components, result.hysteresis
    intervals = {key: parameter.interval for key, parameter in fit.parameters.items()}
    data = common_data(result) | {"form": fit.form, "weighted": fit.weighted, LAMBDA: None, f"expanded_{LAMBDA}": None}
    for key, found in intervals.items():
        data |= {key: found.value, f"u_{key}": found.u, f"expanded_{key}": found.expanded}
    return data | {
        "parameters": list(intervals),
        "covariance": fit.covariance,
        "coverage_factors": [found.k for found in intervals.values()],
        "effective_degrees_of_freedom": [found.dof for found in intervals.values()],
        "degrees_of_freedom": fit.dof,
        "scatter_m2": fit.scatter,
        "u_fitted_area_m2": result.u_fitted_area,
        "error_model": {
            "relative_scatter": parts.relative,
            "force_scatter_n": parts.in_force * estimate(fit.a0),
            "between_loads": parts.between_loads,
            "between_series": parts.between_series,
        },
        "series": {"names": fit.readings.layout.series_names, "from": fit.readings.layout.series_source},
        "hysteresis": hysteresis and {"value": hysteresis.value, "u": hysteresis.u, "expanded": hysteresis.expanded},
        "points": n.records(
            pressure_pa=fit.pressures, area_m2=fit.areas, residual_m2=fit.residuals, outlier=fit.outliers
        ),
        "notes": result.notes,
    }


def outcome(result: AreaFit) -> Outcome:
    picture = fit_picture(result.fit)
    table = Table(
        [
            n.pressures(result.pressures, "pressure", ".7g"),
            n.areas(result.areas, "area"),
            n.errors("u", result.table.u / result.areas, PPM),
            n.ppm("residual", result.residuals / estimate(result.a0), "+.2f"),
        ],
        caption="The areas as read, and their residuals from the fit.",
    )
    measured = Outcome(
        title=f"{result.name}: fit",
        data=fit_data(result),
        sections=[Section("", [*fit_blocks(result), table, picture])],
        warnings=result.warnings,
        table=table,
        picture=picture,
        documents=result.documents,
    )
    return with_verdict(measured, result.verdict)
