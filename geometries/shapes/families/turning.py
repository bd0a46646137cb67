"""What piston and cylinder share: chamfers, and cylindrical surfaces with steps and grooves turned in them."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from geometries.design.features import Chamfer, Groove
from geometries.errors import InputError
from geometries.shapes.outline import SNAP, TOLERANCE, length_text


@dataclass(frozen=True)
class Band:
    """A stretch of a cylindrical surface at one radius. `key` is that of the step or groove that gives it."""

    low: float
    high: float
    radius: float
    key: str = ""


def refuse(problems: list[str]) -> None:
    if problems:
        raise InputError(*problems)


def chamfer_extent(chamfer: Chamfer | None) -> complex:
    """Its extent in r and in z."""
    return chamfer.length * complex(math.tan(chamfer.angle or math.pi / 4), 1) if chamfer else 0j


def groove_bands(key: str, grooves: Sequence[Groove], low: float, high: float) -> list[Band]:
    """Grooves that must lie apart, and clear of the ends of a surface that runs from `low` to `high`."""
    bands = [
        Band(min(groove.heights), max(groove.heights), groove.diameter / 2, f"{key}.{index}")
        for index, groove in enumerate(grooves)
    ]
    reached = low
    for band in sorted(bands, key=lambda band: band.low):
        if not (reached + TOLERANCE < band.low < band.high < high - TOLERANCE):
            raise InputError(
                f"{band.key}.heights must be two heights between {length_text(low)} and {length_text(high)}, "
                "clear of those ends and of any other groove. They count from the part's lower end."
            )
        reached = band.high
    return bands


def depth_problems(groove: Band, surface: float, limit: float, what_limits: str) -> list[str]:
    """A groove's floor lies between the radius of its `surface` and the `limit` at which it would cut through."""
    if not min(surface, limit) < groove.radius < max(surface, limit):
        return [
            f"{groove.key}.diameter is {length_text(2 * groove.radius)}. It is the diameter of the groove's floor: "
            f"give one between the surface ({length_text(2 * surface)}) and {what_limits} ({length_text(2 * limit)})."
        ]
    if abs(groove.radius - surface) < SNAP * (1 - 1e-6):
        return [
            f"{groove.key}.diameter makes a groove under {SNAP * 1e6:g} µm deep, which would resist the flow. "
            "Give so slight a hollow as a profile."
        ]
    return []


def surface_points(surface: Band, bands: Sequence[Band]) -> list[complex]:
    """Points up a surface that has these bands turned in it. A later band is cut through an earlier one."""
    heights = sorted({surface.low, surface.high, *(end for band in bands for end in (band.low, band.high))})
    points = []
    for low, high in itertools.pairwise(heights):
        radius = radius_at((low + high) / 2, surface, bands)
        points += [complex(radius, low), complex(radius, high)]
    return points


def radius_at(height: float, surface: Band, bands: Sequence[Band]) -> float:
    return next((band.radius for band in reversed(bands) if band.low < height < band.high), surface.radius)
