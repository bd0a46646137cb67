"""Everything that a design's report states."""

from dataclasses import dataclass, field

from fem import Solution, solve
from geometries import Design, InputError
from geometries.design.loading import DesignSource, as_design
from geometries.reading.documents import Settings
from geometries.results import Result
from studies.distortion.comparison import Comparison, turned_over
from studies.form.ladder import Ladder, area_ladder
from studies.uncertainty import montecarlo
from studies.uncertainty.budget import Budget, budget, uncertain_inputs


@dataclass(frozen=True, eq=False)
class Report(Result):
    command = "report"

    solution: Solution
    comparison: Comparison | None = field(repr=False)
    budget: Budget | None = field(repr=False)
    monte_carlo: montecarlo.MonteCarlo | None = field(repr=False)
    ladder: Ladder | None = field(repr=False)
    summary: bool

    @property
    def design(self) -> Design:
        return self.solution.design


def report(
    design: DesignSource,
    other: DesignSource | None = None,
    *,
    orientations: bool = False,
    summary: bool = False,
    set: Settings = None,
    accuracy: str | float = "standard",
    monte_carlo: int = 0,
    seed: int = 1,
    workers: int | None = 1,
) -> Report:
    """The results of a design with their uncertainty. `write_report` lays them out as HTML or PDF."""
    if other is not None and orientations:
        raise InputError("--orientations and OTHER both name a second design. Give one of them.")
    design = as_design(design, set)
    other = turned_over(design) if orientations else None if other is None else as_design(other, set)
    solution, both, found, run, ladder = solve(design, accuracy), None, None, None, None
    if other:
        turned = design.piston.orientation != other.piston.orientation and design.document.text == other.document.text
        labels = (design.piston.orientation, other.piston.orientation) if turned else ("first", "second")
        both = Comparison(solution, solve(other, accuracy), labels)
    if monte_carlo or design.file.unknown or any(value.u for value in uncertain_inputs(design).values()):
        found = budget(design, accuracy)
        run = montecarlo.monte_carlo(found, monte_carlo, seed, workers) if monte_carlo else None
    if not design.assembly.form.is_perfect:
        ladder = area_ladder(design, accuracy=accuracy)
    return Report(solution, both, found, run, ladder, summary)


def write_report(*given, **options):  # type: ignore[no-untyped-def]
    """It is in studies.views.verbs."""
    from importlib import import_module

    return import_module("studies.views.verbs").write_report(*given, **options)
