"""The verdict on a measurement against the model, for reading, as a plot and as JSON."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from studies.bench.against import Verdict
from studies.figures.style import finish, look, single
from studies.output import notation as n
from studies.output.blocks import Facts, Headline, Notes, Outcome, Section
from studies.uncertainty.sources import (
    coverage_factor,
    estimate,
    standard,
)
from studies.views.fit import stated

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _plot_verdict(verdict: Verdict, ax: Axes) -> Axes:
    for index, number in enumerate((verdict.measured, verdict.computed)):
        half = coverage_factor(number) * standard(number) / n.COEFFICIENT_SCALE
        ax.errorbar(
            estimate(number) / n.COEFFICIENT_SCALE,
            -index,
            xerr=half,
            marker="os"[index],
            color=look(index)["color"],
            capsize=4,
        )
    ax.set_yticks([0, -1], ["measured", "computed"])
    ax.set_ylim(-1.6, 0.6)
    return finish(ax, (verdict.symbol, n.COEFFICIENT), ("", ""))


def with_verdict(outcome: Outcome, verdict: Verdict) -> Outcome:
    """A measurement's outcome, led by its comparison with the model."""
    symbol, found, warnings = verdict.symbol, verdict.inference, list(verdict.warnings)
    facts = [
        ("Design", verdict.design.name),
        (f"Measured {symbol}", stated(verdict.measured)),
        (f"Computed {symbol}", stated(verdict.computed)),
    ]
    key = "delta_b" if symbol == "Δb" else "b"
    data: dict[str, Any] = {
        "design": verdict.design.name,
        "quantity": key,
        "normalised_error": verdict.normalised_error,
        "agrees": verdict.agrees,
    }
    for name, number in (("measured", verdict.measured), ("computed", verdict.computed)):
        data |= {f"{name}_per_pa": estimate(number), f"u_{name}_per_pa": standard(number)}
    if coverage_factor(verdict.measured) * standard(verdict.measured) > abs(estimate(verdict.computed)) > 0:
        warnings.append(
            f"The measurement's expanded uncertainty exceeds the computed {symbol} itself, so agreement says little."
        )
    if found:
        value = found.value
        data["inferred"] = {
            "key": found.key,
            "value": value,
            "u": None if value is None else value.u,
            "unit": found.given.kind.si,
        }
        implied = f"no value from {found.span[0].text} to {found.span[1].text} gives the measured {symbol}"
        if value is not None:
            implied = (
                f"{n.expanded(value.number, value.u / value.scale, 2, value.unit)}; the design has {found.given.text}"
            )
        facts += [("Inferred input", found.key), ("Implied value", implied)]
    agreement = "Model and measurement agree" if verdict.agrees else "Model and measurement do not agree"
    picture = single(
        f"Measured and computed {symbol}, with their expanded uncertainties.", partial(_plot_verdict, verdict), 0.22
    )
    first = Section(
        "",
        [
            Headline(f"{agreement}: the normalised error is {verdict.normalised_error:+.2f}, and the limit is 1."),
            Facts(facts),
            picture,
        ],
    )
    measured, *rest = outcome.sections
    return replace(
        outcome,
        data=outcome.data | {"against": data},
        sections=[
            first,
            replace(measured, title="Measurement"),
            *rest,
            Section("The model's assumptions", [Notes(verdict.assumptions)]),
        ],
        warnings=[*outcome.warnings, *warnings],
        documents=[*outcome.documents, verdict.design.document],
        status=0 if verdict.agrees else 1,
    )
