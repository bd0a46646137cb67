"""One module for each command: its result as text, tables, figures and JSON.

A view computes nothing. It has a function `outcome(result)`, and is found by the name in `result.command`.
"""

from dataclasses import replace
from importlib import import_module

from geometries.errors import wrong_argument
from geometries.results import Result
from studies.output.blocks import Outcome
from studies.output.notation import chosen_units, showing, worded

Presentable = Result | Outcome


def outcome_of(result: Presentable, si: bool = False, unit: str | None = None) -> Outcome:
    """A result laid out in the units of its inputs, or in MPa and mm with `si`. `unit` is that of coefficients."""
    if isinstance(result, Outcome):
        return result
    if not isinstance(result, Result):
        raise wrong_argument("result", result, 'what a pistonfem function returned, such as solve("pg39")')
    units = chosen_units(result.written_units, si, unit)
    with showing(units):
        outcome = import_module(f"studies.views.{result.command}").outcome(result)
        every_warning = [*outcome.errors, *outcome.warnings, *outcome.covered_warnings]
        return replace(
            outcome,
            data=outcome.data | {"warnings": every_warning},
            errors=[worded(error) for error in outcome.errors],
            warnings=[worded(warning) for warning in outcome.warnings],
            covered_warnings=[worded(warning) for warning in outcome.covered_warnings],
            units=units,
        )
