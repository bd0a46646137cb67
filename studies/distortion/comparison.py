"""Upright against inverted, or any design against another."""

from collections.abc import Sequence
from dataclasses import dataclass

from fem import Solution, SolveError
from geometries import Design, InputError
from geometries.design.loading import DesignSource, as_design
from geometries.display_units import DisplayUnits
from geometries.reading.documents import Settings
from geometries.remarks import Remark, prefixed
from geometries.results import Result, frozen
from studies.distortion.attempt import attempt, failure_messages

ORIENTATIONS = ("upright", "inverted")
TWO_DESIGNS = ("first", "second")
_ENDS_DIFFER = ("inner_diameter", "outline", "drawing", "profile", "chamfer", "grooves", "head", "stem")
"""Keys of a piston that is not the same either way up."""


@dataclass(frozen=True)
class Comparison(Result):
    """Two solutions. `labels` names them: by their orientations, or as first and second."""

    command = "compare"

    first: Solution
    second: Solution
    labels: tuple[str, str]

    @property
    def solutions(self) -> tuple[Solution, Solution]:
        return self.first, self.second

    @property
    def delta_b(self) -> float:
        """The first's b less the second's: the slope of their area ratio in a cross-float."""
        return self.first.b - self.second.b

    @property
    def delta_b_error(self) -> float:
        """The numerical error of Δb."""
        return self.first.b_error + self.second.b_error

    @property
    def written_units(self) -> DisplayUnits:
        return self.first.written_units

    @property
    def assumptions(self) -> list[str]:
        return merged_remarks(self.labels, self.first.assumptions, self.second.assumptions)

    @property
    def warnings(self) -> list[str]:
        warnings = merged_remarks(self.labels, self.first.warnings, self.second.warnings)
        if sorted(self.first.design.operation.pressures) != sorted(self.second.design.operation.pressures):
            text = "The two designs list different pressures, so Δb is not what a cross-float between them would give."
            warnings.append(Remark("different-pressures", text))
        return frozen(warnings)


def merged_remarks(labels: Sequence[str], first: Sequence[str], second: Sequence[str]) -> list[str]:
    """What holds for both, once; then what holds for one, under its label."""
    shared = [remark for remark in first if remark in second]
    own = [
        prefixed(f"{label.capitalize()}: ", remark)
        for label, remarks in zip(labels, (first, second), strict=True)
        for remark in remarks
        if remark not in shared
    ]
    return shared + own


def turned_over(design: Design) -> Design:
    if design.mounting.floating == "cylinder":
        raise InputError(
            f"{design.document.label}: the cylinder floats, and the piston cannot be turned over, so there is nothing "
            "to compare. Name a second design."
        )
    return design.replace({"piston.orientation": "inverted" if design.piston.orientation == "upright" else "upright"})


def both_ways(design: Design) -> tuple[Design, Design]:
    """Upright, then inverted."""
    return (design, turned_over(design)) if design.piston.orientation == "upright" else (turned_over(design), design)


def _require_two_orientations(design: Design) -> None:
    if design.mounting.floating == "piston" and not design.piston.given(*_ENDS_DIFFER):
        raise InputError(
            f"{design.document.label}: the piston is solid and the same either way up, so there is nothing to compare. "
            "Name a second design, or give piston.inner_diameter and piston.end_thickness."
        )


def attempt_comparison(
    design: DesignSource, other: DesignSource | None, accuracy: str | float, crevice: str | None, settings: Settings
) -> Comparison:
    """As `compare`, but a solution in which the gap closes is kept, with the pressures that did solve."""
    first = as_design(design, settings)
    if other is None:
        _require_two_orientations(first)
        designs, labels = both_ways(first), ORIENTATIONS
    else:
        designs, labels = (first, as_design(other, settings)), TWO_DESIGNS
    return Comparison(attempt(designs[0], accuracy, crevice), attempt(designs[1], accuracy, crevice), labels)


def compare(
    design: DesignSource,
    other: DesignSource | None = None,
    accuracy: str | float = "standard",
    crevice: str | None = None,
    *,
    set: Settings = None,
) -> Comparison:
    """Two designs; or one, upright and then inverted. `set` changes both. Raises SolveError as `solve` does."""
    comparison = attempt_comparison(design, other, accuracy, crevice, set)
    for solution in comparison.solutions:
        if solution.failures:
            raise SolveError("\n".join(failure_messages(solution)), solution)
    return comparison
