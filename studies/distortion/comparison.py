"""Upright against inverted, or any design against another."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from fem import Solution, solve
from geometries import Design, InputError

if TYPE_CHECKING:
    pass


@dataclass(frozen=True)
class Comparison:
    first: Solution
    second: Solution
    labels: tuple[str, str]

    @property
    def delta_b(self) -> float:
        """The first's b less the second's: the slope of their area ratio in a cross-float."""
        return self.first.b - self.second.b


def turned_over(design: Design) -> Design:
    return design.replace({"piston.orientation": "inverted" if design.piston.orientation == "upright" else "upright"})


def both_ways(design: Design) -> tuple[Design, Design]:
    """Upright, then inverted."""
    return (design, turned_over(design)) if design.piston.orientation == "upright" else (turned_over(design), design)


def pair(design: Design, other: Design | None) -> tuple[Design, Design, tuple[str, str]]:
    """The two designs to compare, and a short name for each."""
    if other:
        return design, other, ("first", "second")
    piston = design.piston
    if not (piston.inner_diameter or piston.outline or piston.profile or piston.chamfer):
        raise InputError(
            f"{design.document.label}: the piston is solid and the same either way up, so there is nothing to compare. "
            "Name a second design, or give piston.inner_diameter and piston.end_thickness."
        )
    return *both_ways(design), ("upright", "inverted")


def compare(design: Design, other: Design | None = None, accuracy: str | float = "standard") -> Comparison:
    """Two designs; or one, upright and then inverted."""
    first, second, labels = pair(design, other)
    return Comparison(solve(first, accuracy), solve(second, accuracy), labels)
