"""What lights up on the section when an input has the focus.

A dimension is found by changing it a little and seeing what moves, so a new key needs nothing here.
"""

from collections.abc import Iterator

import numpy as np

from geometries import Design, InputError
from geometries.design.loading import shifted
from geometries.reading import units
from geometries.shapes.assembly import Assembly
from geometries.shapes.outline import Body, Edge, Region, Tag, polygon
from studies.designer.computing.section import Frame, along, circle, path
from studies.designer.editing.draft import Draft

_NUDGE = 4e-6
"""In metres or radians: more than the distance at which two points are taken for one."""
_MOVED = 5e-9

_TAGS_BY_WORD = {
    "jacket": Tag.JACKET,
    "pressures": Tag.SYSTEM,
    "seal": Tag.SYSTEM,
    "mode": Tag.SYSTEM,
    "bearing": Tag.SUPPORT,
    "friction": Tag.SUPPORT,
    "support": Tag.SUPPORT,
    "load_diameter": Tag.SUPPORT,
    "joint": Tag.BOND,
    "interference": Tag.BOND,
    "clearance": Tag.GAP,
    "cylinder.diameter": Tag.GAP,
    "profile": Tag.GAP,
    "offset": Tag.GAP,
    "tilt": Tag.GAP,
    "operation": Tag.GAP,
}
"""For an input that moves nothing: a word in its key, and the faces that it then concerns."""


def highlight_draft(draft: Draft, key: str, frame: Frame) -> str:
    return highlight(draft.design(), key, frame)


def highlight(design: Design, key: str, frame: Frame) -> str:
    """Shapes to lay over the left half of the section."""
    edges, points = concerned_by(design, key)
    shapes = [circle(frame.placed(np.array([point]), left=True)[0], 6, "lit-point") for point in points]
    if edges:
        shapes.append(path([frame.placed(along(edge), left=True) for edge in edges], "lit-edge"))
    if not shapes and (regions := _regions_of(design, key)):
        shapes.append(path([frame.placed(polygon(region.loop), left=True) for region in regions], "lit-part", True))
    return "".join(shapes)


def concerned_by(design: Design, key: str) -> tuple[list[Edge], list[complex]]:
    """The faces that an input moves or acts on, or else the points that it moves along a face."""
    assembly = design.assembly
    edges: list[Edge] = []
    points: list[complex] = []
    for nudged in _nudged(design, key):
        for body, other in zip(assembly.bodies, nudged.bodies, strict=True):
            if key.startswith(("mounting", body.name)):
                moved_edges, moved_points = _differences(body, other)
                edges += moved_edges
                points += moved_points
    if edges or points:
        return edges, [] if edges else list(dict.fromkeys(points))
    tag = next((tag for word, tag in _TAGS_BY_WORD.items() if word in key), None)
    if tag is None or key.startswith("materials."):
        return [], []
    return [edge for body in _bodies_of(assembly, key) for edge in body.tagged(tag)], []


def _nudged(design: Design, key: str) -> Iterator[Assembly]:
    """The assembly with each length or angle under this key changed a little, in whichever direction is allowed."""
    if any(word in key for word in ("profile", "clearance", "cylinder.diameter", "offset", "tilt", "interference")):
        return
    under_key = [(name, value) for name, value in design.inputs.items() if f"{name}.".startswith(f"{key}.")]
    for name, value in under_key[:4]:
        if value.kind not in (units.LENGTH, units.ANGLE):
            continue
        size = _NUDGE if value.kind == units.LENGTH else 100 * _NUDGE
        for change in (-size, size):
            try:
                yield shifted(design, {name: value + change}).assembly
                break
            except InputError:
                continue


def _differences(body: Body, other: Body) -> tuple[list[Edge], list[complex]]:
    def distance(point: complex) -> float:
        return min(edge.nearest(point)[0] for edge in other.edges)

    corners = np.array([edge.start for edge in other.edges])
    edges = [edge for edge in body.edges if distance(complex(edge.at(0.5))) > _MOVED]
    points = [edge.start for edge in body.edges if np.abs(corners - edge.start).min() > _MOVED]
    return edges, points


def _bodies_of(assembly: Assembly, key: str) -> list[Body]:
    """A part's keys concern that part, the mounting's the fixed part, and the operation's both."""
    if key.startswith("mounting"):
        return [body for body in assembly.bodies if body.name != assembly.floating]
    return [body for body in assembly.bodies if key.startswith((body.name, "operation"))]


def _regions_of(design: Design, key: str) -> list[Region]:
    parts = {"piston": design.piston, "cylinder": design.cylinder, "cylinder.sleeve": design.cylinder.sleeve}
    regions = dict(zip(parts, (region for body in design.assembly.bodies for region in body.regions), strict=False))
    if key.startswith("materials."):
        made_of = {name: f"materials.{part.material}." for name, part in parts.items() if part}
        return [region for name, region in regions.items() if key.startswith(made_of[name])]
    owner = max((name for name in regions if key.startswith(name)), key=len, default=None)
    return [] if owner is None else [regions[owner]]
