"""Warnings and assumptions: plain strings for a caller, with a kind that code can test."""

from collections.abc import Callable, Iterable
from typing import Self

from geometries.display_units import STANDARD_UNITS, DisplayUnits


class Remark(str):
    """A sentence for the reader of a result, in the standard units.

    `kind` is a short fixed name such as "rarefaction"; test that, and never the wording. `in_written_units` is the
    same sentence in the units of the user's own file. Where the remark reports an effect of known size, `b_effect` is
    the change of b in 1/Pa, `area_effect` the relative change of area and `fall_rate_effect` that of the fall rate, so
    that a view can set it beside the uncertainty. A remark with none of them is always shown.
    """

    kind: str
    in_written_units: str
    b_effect: float | None
    area_effect: float | None
    fall_rate_effect: float | None
    _wording: Callable[[DisplayUnits], str] | None

    def __new__(
        cls,
        kind: str,
        wording: str | Callable[[DisplayUnits], str],
        written_units: DisplayUnits = STANDARD_UNITS,
        *,
        b_effect: float | None = None,
        area_effect: float | None = None,
        fall_rate_effect: float | None = None,
    ) -> Self:
        """`wording` is the sentence, or a function that writes it in given units.

        The function is kept, and so is all that it refers to: let it refer to numbers, and not to a solved model.
        """
        self = super().__new__(cls, wording if isinstance(wording, str) else wording(STANDARD_UNITS))
        self.kind = kind
        self.b_effect, self.area_effect, self.fall_rate_effect = b_effect, area_effect, fall_rate_effect
        self.in_written_units = wording if isinstance(wording, str) else wording(written_units)
        self._wording = None if isinstance(wording, str) else wording
        return self

    def in_units(self, units: DisplayUnits) -> str | None:
        """The sentence in any units. None if it has no units to change, or has been pickled."""
        return self._wording(units) if self._wording else None

    def __getstate__(self) -> dict[str, object]:
        """A function that is defined inside another does not pickle."""
        return vars(self) | {"_wording": None}

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.kind, str(self)


def kind_of(remark: str) -> str:
    """The kind of a remark; a plain string has none."""
    return remark.kind if isinstance(remark, Remark) else ""


def prefixed(prefix: str, remark: str) -> str:
    """The same remark, led by what it concerns, such as "Inverted: "."""
    if not isinstance(remark, Remark):
        return prefix + remark
    longer = Remark(remark.kind, prefix + remark)
    vars(longer).update(vars(remark), in_written_units=prefix + remark.in_written_units)
    if wording := remark._wording:
        longer._wording = lambda units: prefix + wording(units)
    return longer


def split_by_size(warnings: Iterable[str], u_b: float, u_area: float) -> tuple[list[str], list[str]]:
    """The warnings that matter, and those whose effect lies within the stated standard uncertainties.

    `u_b` is in 1/Pa, and `u_area` is relative. A warning of unknown size always matters, and so does one by which the
    fall rate is wrong by a factor of two. A view that shows fall rates notes a lesser effect on them beside its table.
    """
    matter: list[str] = []
    covered: list[str] = []
    for warning in warnings:
        is_covered = isinstance(warning, Remark) and _is_covered(warning, u_b, u_area)
        (covered if is_covered else matter).append(warning)
    return matter, covered


def _is_covered(warning: Remark, u_b: float, u_area: float) -> bool:
    if not 0.5 < 1 + (warning.fall_rate_effect or 0.0) < 2:
        return False
    effects = [(warning.b_effect, u_b), (warning.area_effect, u_area)]
    within = [abs(effect) <= u for effect, u in effects if effect is not None]
    return bool(within) and all(within)
