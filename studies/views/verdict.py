"""The verdict on a measurement against the model, for reading and as JSON."""

from dataclasses import replace
from typing import Any

from geometries.design.names import plain_name
from geometries.display_units import Unit
from studies.bench.against import Verdict
from studies.bench.inference import Inference
from studies.output import notation as n
from studies.output.blocks import Facts, Headline, Notes, Outcome, Section
from studies.uncertainty.sources import estimate, standard
from studies.views.fit_figures import curves_picture, slopes_picture
from studies.views.measured import stated


def _implied(found: Inference, symbol: str) -> str:
    value = found.value
    if value is None or found.u_total is None or found.expanded is None:
        return f"no value from {found.span[0].text} to {found.span[1].text} gives the measured {symbol}"
    if not 0 < found.u_total < float("inf"):
        return f"about {value.text}, which the measurement does not fix"
    implied = n.expanded(
        value.number, found.u_total / value.scale, found.expanded / found.u_total, Unit(value.unit, 1.0)
    )
    return f"{implied}; the design has {found.given.text}"


def _data(verdict: Verdict) -> dict[str, Any]:
    curves = verdict.curves
    data: dict[str, Any] = {
        "design": verdict.design.name,
        "quantity": "delta_b" if verdict.symbol == "Δb" else "b",
        "normalised_error": verdict.normalised_error,
        "agrees": verdict.agrees,
        "measured_per_pa": estimate(verdict.measured),
        "u_measured_per_pa": standard(verdict.measured),
        "expanded_measured_per_pa": verdict.expanded_measured,
        "computed_per_pa": estimate(verdict.computed),
        "u_computed_per_pa": standard(verdict.computed),
        "u_model_per_pa": verdict.u_model,
        "expanded_difference_per_pa": verdict.difference.expanded,
        "curves": n.records(
            pressure_pa=curves.pressures,
            measured=curves.measured,
            expanded_measured=curves.expanded_measured,
            computed=curves.computed,
            expanded_computed=curves.expanded_computed,
        ),
    }
    if found := verdict.inference:
        u = None if found.value is None else found.value.u
        data["inferred"] = {
            "key": found.key,
            "value": found.value,
            "u": u,
            "u_total": found.u_total,
            "expanded": found.expanded,
            "unit": found.given.kind.si,
        }
    return data


def with_verdict(outcome: Outcome, verdict: Verdict | None) -> Outcome:
    """A measurement's outcome, led by its comparison with the model if there is one."""
    if verdict is None:
        return outcome
    symbol, unit = verdict.symbol, n.units().coefficient
    facts = [
        ("Design", verdict.design.name),
        (f"Measured {symbol}", stated(verdict.measured, unit, verdict.expanded_measured)),
        (f"Computed {symbol}", stated(verdict.computed, unit, verdict.expanded_computed)),
    ]
    if verdict.u_model:
        facts.append(
            ("Assumptions", f"u = {unit.error(verdict.u_model)}, included above; `pistonfem audit` lists them")
        )
    if found := verdict.inference:
        facts += [("Inferred input", plain_name(found.key)), ("Implied value", _implied(found, symbol))]
    agreement = "Model and measurement agree" if verdict.agrees else "Model and measurement do not agree"
    headline = Headline(f"{agreement}: the normalised error is {verdict.normalised_error:+.2f}, and the limit is 1.")
    picture = curves_picture(verdict)
    measured, *rest = outcome.sections
    return replace(
        outcome,
        data=outcome.data | {"against": _data(verdict)},
        sections=[
            Section("", [headline, Facts(facts), picture, slopes_picture(verdict)]),
            replace(measured, title="Measurement"),
            *rest,
            Section("The model's assumptions", [Notes([n.worded(text) for text in verdict.assumptions])]),
        ],
        picture=picture,
        documents=[*outcome.documents, verdict.design.document],
        status=0 if verdict.agrees else 1,
    )
