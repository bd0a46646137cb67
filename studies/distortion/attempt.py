"""Solving as far as possible: the pressures that have a result are kept, and the others are explained."""

from fem import Solution, SolveError, solve
from fem.failure_messages import describe
from geometries.design.loading import DesignSource
from geometries.remarks import prefixed


def attempt(design: DesignSource, accuracy: str | float = "standard", crevice: str | None = None) -> Solution:
    """The solution. Where the gap closes at some pressures it has `failures`, and its b is nan."""
    try:
        return solve(design, accuracy, crevice)
    except SolveError as error:
        if error.partial is None:
            raise
        return error.partial


def failure_messages(solution: Solution) -> list[str]:
    """For each pressure that has no result: why, and what to do about it."""
    design = solution.design
    return [prefixed(f"{design.document.label}: ", describe(failure, design)) for failure in solution.failures]
