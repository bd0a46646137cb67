"""The greatest stresses in each part."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fem import Solution, solve
from fem.solid.stress import Peak
from geometries import Design
from geometries.design.loading import DesignSource
from geometries.errors import InputError
from geometries.reading.documents import Settings
from geometries.reading.options import read_option
from geometries.reading.units import PRESSURE
from geometries.results import Result


@dataclass(frozen=True)
class Stress:
    """The peak of one kind of stress (largest principal or von Mises) in the piston, cylinder, core or sleeve."""

    part: str
    kind: str
    peak: Peak

    @property
    def converges(self) -> bool:
        """False where the peak lies on a sharp corner, and so grows without limit as the mesh is refined."""
        return self.peak.corner is None

    @property
    def value(self) -> float:
        """In Pa. Where the peak does not converge, the greatest stress away from the sharp corners."""
        return (self.peak.clear or self.peak).value

    @property
    def r(self) -> float:
        return (self.peak.clear or self.peak).point.real

    @property
    def z(self) -> float:
        return (self.peak.clear or self.peak).point.imag


@dataclass(frozen=True, eq=False)
class Stresses(Result):
    """The peaks at one system pressure."""

    command = "stresses"

    solution: Solution = field(repr=False)
    pressure: float
    peaks: list[Stress]

    @property
    def design(self) -> Design:
        return self.solution.design

    @property
    def warnings(self) -> Sequence[str]:
        return self.solution.warnings


def peaks_of(solution: Solution, pressure: float | None = None) -> list[Stress]:
    """At one of the solved pressures (the highest). A solution without any has none."""
    peaks = []
    for stressed in solution.fields(pressure) if solution.points else ():
        body = stressed.mesh.body
        parts = ("core", "sleeve") if len(body.regions) > 1 else (body.name,)
        for region, part in enumerate(parts):
            peaks.append(Stress(part, "largest principal", stressed.peak(stressed.principal, region)))
            peaks.append(Stress(part, "von Mises", stressed.peak(stressed.von_mises, region)))
    return peaks


def stresses(
    source: Solution | DesignSource,
    pressure: float | str | None = None,
    accuracy: str | float = "standard",
    *,
    set: Settings = None,
) -> Stresses:
    """The greatest stresses in each part of a solution or a design, at one of its pressures (the highest)."""
    if isinstance(source, Solution) and set:
        raise InputError("set changes a design, and this one is solved already. Pass solution.design in its place.")
    solution = source if isinstance(source, Solution) else solve(source, accuracy, set=set)
    point = solution.point_at(None if pressure is None else read_option("pressure", pressure, PRESSURE))
    return Stresses(solution, point.pressure, peaks_of(solution, point.pressure))
