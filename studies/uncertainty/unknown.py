"""The budget's rows for the choices under `[unknown]`: a range of a quantity, or a list of cases."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fem import Solution, SolveError
from fem.surrogate import Lost
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.unknown import check_unknown
from geometries.reading.quantities import Quantity, read_range
from geometries.remarks import Remark
from studies.uncertainty.assumptions import is_stated
from studies.uncertainty.cases import NoResult, change_with, lambda_place
from studies.uncertainty.effects import RANGE_NODES, AlongRange, BetweenCases
from studies.uncertainty.keys import Value, is_range, range_kind, read_values
from studies.uncertainty.sources import Source, error_source

_FRICTIONS = ("mounting.friction", "piston.friction", "cylinder.friction")


@dataclass(frozen=True)
class Choice:
    """`values` are those to solve at. `implied` are further changes without which the key would do nothing."""

    key: str
    values: list[Value]
    middle: Quantity | None
    """The middle of a range, with the range's standard deviation; None for a list."""
    implied: dict[str, Any]

    def source(self) -> Source:
        return error_source(self.key, 1.0 if self.middle is None else self.middle.u, self.middle, "rectangular")

    def effect(self, solution: Solution) -> AlongRange | BetweenCases:
        """By solving again, since a range is wide and its effect seldom straight."""
        changes = [self._change_at(solution, value) for value in self.values]
        if self.middle is None:
            return BetweenCases(changes, leading=lambda_place(solution))
        return AlongRange(np.array(changes))

    def _change_at(self, solution: Solution, value: Value) -> Array:
        change = change_with(solution, {self.key: value} | self.implied)
        if not isinstance(change, NoResult):
            return change
        error = InputError if change.reason == Lost.IMPOSSIBLE else SolveError
        case = value.text if isinstance(value, Quantity) else value
        raise error(
            f"{solution.design.document.label}: unknown.{self.key} includes {case}, which "
            f"{change.wording(solution.design.written_units)}. Narrow it."
        )


def _contact_for(design: Design, key: str) -> dict[str, str]:
    """Only a contact has friction, so a range of friction makes an unstated bearing one."""
    if key not in _FRICTIONS:
        return {}
    table = key.removesuffix(".friction")
    bearing, kind = f"{table}.bearing", getattr(design, table).bearing
    if table not in ("mounting", design.mounting.floating):
        raise InputError(f"has no effect, since the {table} does not carry the weights. Use mounting.friction.")
    if kind == "contact":
        return {}
    if is_stated(design, bearing) and bearing not in design.file.unknown:
        raise InputError(f'has no effect, since {bearing} is "{kind}". Make that "contact", or remove the range.')
    return {bearing: "contact"}


def _read_choice(design: Design, key: str, written: str) -> Choice:
    if key in design.inputs and design.inputs[key].u:
        raise InputError("has an uncertainty as well, which would count twice. Keep one of the two.")
    choice = Choice(key, values=[], middle=None, implied=_contact_for(design, key))
    if not is_range(written):
        cases = read_values(design, key, written)
        if len(cases) < 2:
            raise InputError(
                f'"{written}" is not a range. Write both ends, as in "40 mm..60 mm", or list the cases, as in '
                '"soft; contact".'
            )
        return replace(choice, values=cases)
    low, high = sorted(read_range(written, range_kind(design, key, written)))
    return replace(
        choice,
        values=[low.at(low + node * (high - low)) for node in RANGE_NODES],
        middle=Quantity((low + high) / 2, low.kind, low.unit, u=(high - low) / 12**0.5, rectangular=True),
    )


def unknown_choices(design: Design) -> list[Choice]:
    check_unknown(design)
    label, choices = design.document.label, []
    for key, written in design.file.unknown.items():
        try:
            choices.append(_read_choice(design, key, written))
        except InputError as error:
            named = (text if label in text else f"{label}: unknown.{key} {text}" for text in error.problems)
            raise InputError(*named) from None
    return choices


def choice_warning(choice: Choice, effect: AlongRange | BetweenCases, solution: Solution) -> Remark | None:
    """Where the row is not what its entry suggests."""
    design, key = solution.design, choice.key
    if bearing := next(iter(choice.implied), None):
        return Remark(
            "implied-contact",
            f"The range of {key} is solved with a contact, while the result itself is not. The difference "
            f'counts as uncertainty. State {bearing} = "contact" to be rid of it.',
        )
    changes = np.array(effect.changes)[:, lambda_place(solution)]
    nearest = max(changes.min(), -changes.max())
    misses_the_result = nearest > max(0.01 * np.ptp(changes), solution.highest.lambda_error)
    if choice.middle is not None and key not in design.inputs and misses_the_result:
        return Remark(
            "outside-unknown",
            f"{key} is not stated, so the result is solved with its default, which lies outside its range under "
            f'[unknown]. The difference counts as uncertainty. State it, as in {key} = "{choice.middle.text}".',
        )
    return None
