"""The points of an outline at which the elastic field is not smooth."""

import cmath
import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from geometries.shapes.outline import Body, Edge, Tag

_PRESSURES = (Tag.SYSTEM, Tag.JACKET)


@dataclass(frozen=True)
class Corner:
    point: complex
    room: float
    """The distance to the nearest other feature."""
    fineness: float
    """The element size that it needs, as a share of its room."""
    cause: str | None
    """Why the stress here grows without limit as the mesh is refined, if it does."""


def _needs(arriving: Edge, leaving: Edge, bonded: bool) -> tuple[float, str | None]:
    """Elements are smallest where the singularity is strongest."""
    tags = {arriving.tag, leaving.tag}
    turn = cmath.phase(leaving.direction(0) / arriving.direction(1))
    if Tag.AXIS in tags:
        return 1.0, "a point on the axis" if turn < math.pi / 2 - 0.02 else None
    if Tag.SUPPORT in tags and len(tags) == 2 and turn < math.pi / 2 - 0.02:
        return 0.004, "the edge of a support"
    if turn < -0.02:
        return 0.01 if turn < -0.6 else 0.5, "a sharp inside corner"
    if bonded:
        return 0.1, "the end of the joint between core and sleeve"
    if Tag.GAP in tags:  # an end of the engagement, the lip of a groove, or the point that faces one
        return 0.03, None
    if Tag.SUPPORT in tags and len(tags) == 2:  # singular if the face sticks, and a contact may bear here alone
        return 0.07, None
    if len(tags) == 2 and tags & set(_PRESSURES) and turn < 0.5:
        return 0.1, None
    return 1.0, None


def corners(body: Body, gripped: bool = False) -> list[Corner]:
    """One for each vertex of the body. A support that is `gripped` bears shear, and is singular at square edges too."""
    arriving, leaving, ends = {}, {}, defaultdict(list)
    for edge in body.edges:
        ends[edge.start].append(edge)
        ends[edge.end].append(edge)
        if edge.tag != Tag.BOND:
            arriving[edge.end], leaving[edge.start] = edge, edge
    starts, stops = (np.array([getattr(edge, end) for edge in body.edges]) for end in ("start", "end"))
    found = []
    for point, edges in ends.items():
        frame = (point - starts) / (stops - starts)
        distance = np.abs(frame - np.clip(frame.real, 0, 1)) * np.abs(stops - starts)
        room = min(distance[(starts != point) & (stops != point)].min(initial=np.inf), *(edge.length for edge in edges))
        if point in arriving:
            needs = _needs(arriving[point], leaving[point], any(edge.tag == Tag.BOND for edge in edges))
            tags = {arriving[point].tag, leaving[point].tag}
            if gripped and Tag.SUPPORT in tags and len(tags - {Tag.AXIS}) == 2:
                needs = needs[0], "the edge of a support"
        else:
            needs = 0.1, "a corner of the joint between core and sleeve"
        found.append(Corner(point, float(room), *needs))
    return found
