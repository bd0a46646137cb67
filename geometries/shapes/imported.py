"""A user's gmsh mesh, read for its shape, its regions and its named boundaries."""

import difflib
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import lru_cache

from geometries import limits
from geometries.errors import InputError
from geometries.meshes.msh_file import CellType, MshFile, read_msh
from geometries.reading.fields import fold
from geometries.shapes.contours import arc_turn, chain, merged, moved
from geometries.shapes.healing import HEALING_TOLERANCE
from geometries.shapes.outline import Edge, Loop, Tag, place

_TAGS: dict[str, Tag] = {tag.value: tag for tag in Tag if tag != Tag.BOND}
_NAMES_IN_USE = "gap, system, jacket and support"

Ends = frozenset[int]
"""The numbers of the two nodes at the ends of a side."""


@dataclass(frozen=True)
class _Side:
    """One side of a cell, which lies on its left. `through` is a node on the way, if the cell is curved."""

    start: int
    end: int
    through: int | None


@lru_cache(maxsize=4)
def read_sections(content: bytes, scale: float) -> tuple[tuple[Loop, ...], tuple[str, ...]]:
    """The outline of the part, then that of any surface named sleeve; and what was passed over.

    x is the radius and y the height, and the lower end is put at z = 0. The sides of curved cells become arcs.
    """
    mesh = read_msh(content)
    points = _points_in_the_plane(mesh, scale)
    regions = _regions(mesh, points)
    boundaries = [_boundary_sides(sides) for sides in regions]
    tags, passed_over = _curve_tags(mesh, points)
    passed_over += _check_curves_on_the_surface(tags, boundaries, regions, points)
    passed_over += _about_surfaces(mesh) + _about_points(mesh)
    loops = [_loop(sides, points, tags) for sides in boundaries]
    lowest = min(edge.start.imag for loop in loops for edge in loop)
    # A part that stands on y = 0 but for rounding keeps its heights, to which other keys refer.
    drop = lowest if abs(lowest) >= HEALING_TOLERANCE else 0.0
    return tuple(moved(loop, lambda point: point - 1j * drop) for loop in loops), tuple(passed_over)


def _points_in_the_plane(mesh: MshFile, scale: float) -> dict[int, complex]:
    """The nodes of curves and surfaces. Loose points, such as the centres of arcs, do not count."""
    used = {node for cells in mesh.cells if cells.type.dimension for nodes in cells.nodes for node in nodes}
    if not used <= mesh.points.keys():
        raise InputError("has cells whose nodes it does not list. Save it again from gmsh.")
    depths = [mesh.points[node][2] for node in used]
    if depths and (max(depths) - min(depths)) * scale > HEALING_TOLERANCE:
        raise InputError("does not lie in the x-y plane. Draw the section with x as the radius and y as the height.")
    return {node: complex(*mesh.points[node][:2]) * scale for node in used}


def _names(mesh: MshFile, dimension: int, groups: frozenset[int]) -> set[str]:
    return {mesh.names.get((dimension, group), f"number {group}") for group in groups}


def _regions(mesh: MshFile, points: dict[int, complex]) -> list[list[_Side]]:
    """The sides of the part's cells, then those of the sleeve's. A cell counts once, however many groups it is in."""
    cells_by_corners, in_sleeve = {}, set()
    for cells in mesh.cells:
        if cells.type.dimension != 2:
            continue
        is_sleeve = "sleeve" in map(fold, _names(mesh, 2, cells.groups))
        for nodes in cells.nodes:
            corners = frozenset(nodes[: cells.type.corners])
            cells_by_corners[corners] = _sides(nodes, cells.type, points)
            if is_sleeve:
                in_sleeve.add(corners)
    part = [side for corners, sides in cells_by_corners.items() if corners not in in_sleeve for side in sides]
    sleeve = [side for corners, sides in cells_by_corners.items() if corners in in_sleeve for side in sides]
    if not part:
        which = "no cells but the sleeve's" if sleeve else "no cells"
        raise InputError(f"has {which}. Put every surface in a physical group too, so that gmsh saves it.")
    return [part, sleeve] if sleeve else [part]


def _about_surfaces(mesh: MshFile) -> list[str]:
    """A sentence for surfaces that gmsh did not save, and for those whose names suggest a second material."""
    sentences = []
    if mesh.surfaces_left_out:
        numbers = ", ".join(map(str, sorted(mesh.surfaces_left_out)[:8]))
        sentences.append(
            f"was saved without the cells of its surface {numbers}, which is therefore no part of the section. "
            "If it belongs to the part, put it in a physical group, so that gmsh saves it."
        )
    names_by_cell: dict[tuple[int, ...], set[str]] = defaultdict(set)
    for cells in mesh.cells:
        if cells.type.dimension == 2:
            names = _names(mesh, 2, cells.groups)
            for nodes in cells.nodes:
                names_by_cell[tuple(sorted(nodes))] |= names
    pieces = {frozenset(names) for names in names_by_cell.values() if "sleeve" not in map(fold, names)}
    if len(pieces) > 1:
        differing = sorted(frozenset.union(*pieces) - frozenset.intersection(*pieces))
        listed = ", ".join(f'"{name[:80]}"' for name in differing[:8])
        sentences.append(
            f"has surfaces named {listed}, and all are taken as one material. "
            'Only a surface named "sleeve" has its own.'
        )
    return sentences


def _about_points(mesh: MshFile) -> list[str]:
    return [
        f'has a point named "{name[:80]}", which is not used. Only named curves place a seal, a load or a support.'
        for (dimension, _), name in mesh.names.items()
        if dimension == 0
    ]


def _sides(nodes: list[int], cell_type: CellType, points: dict[int, complex]) -> list[_Side]:
    """A cell's sides, anticlockwise."""
    corners, within_each = cell_type.corners, cell_type.order - 1
    sides = []
    for index in range(corners):
        through = nodes[corners + index * within_each + within_each // 2] if within_each else None
        sides.append(_Side(nodes[index], nodes[(index + 1) % corners], through))
    origin = points[nodes[0]]
    twice_area = sum(((points[side.start] - origin).conjugate() * (points[side.end] - origin)).imag for side in sides)
    return sides if twice_area > 0 else [_Side(side.end, side.start, side.through) for side in sides]


def _ends(side: _Side) -> Ends:
    return frozenset((side.start, side.end))


def _boundary_sides(sides: list[_Side]) -> list[_Side]:
    uses = Counter(map(_ends, sides))
    return [side for side in sides if uses[_ends(side)] == 1]


def _middle(ends: Ends, points: dict[int, complex]) -> complex:
    return sum(points[node] for node in ends) / len(ends)


def _curve_tags(mesh: MshFile, points: dict[int, complex]) -> tuple[dict[Ends, Tag], list[str]]:
    """The tag of each named side, and a sentence for each name that means nothing here."""
    names_by_side: dict[Ends, set[str]] = defaultdict(set)
    for cells in mesh.cells:
        if cells.type.dimension == 1:
            for nodes in cells.nodes:
                names_by_side[frozenset(nodes[:2])] |= _names(mesh, 1, cells.groups)
    if not any(names_by_side.values()):
        if any(dimension == 1 for dimension, _ in mesh.names):
            raise InputError(
                "has names, and no cell carries one, as in format 2 with Mesh.SaveAll. "
                "Save it again from gmsh in format 4.1, or without that option."
            )
        raise InputError(f"has no named boundaries. Make physical curves named {_NAMES_IN_USE}.")
    tags, strangers, left_free = {}, set(), set()
    for ends, names in names_by_side.items():
        known = sorted({_TAGS[fold(name)] for name in names if fold(name) in _TAGS})
        if len(known) > 1:
            raise InputError(
                f"has a curve named both {known[0]} and {known[1]}, at {place(_middle(ends, points))}. Keep one name."
            )
        unknown = {name for name in names if fold(name) not in _TAGS}
        strangers |= unknown
        if known:
            tags[ends] = known[0]
        else:
            left_free |= unknown
    return tags, [_about_unknown_name(name, name in left_free) for name in sorted(strangers)]


def _about_unknown_name(name: str, is_left_free: bool) -> str:
    """Refuses a name that looks like a slip for one that carries a load."""
    shown = name[:80]
    if not is_left_free:
        return f'has curves named "{shown}", which is not a known name. Their other names are used.'
    loaded = [known for known in _TAGS if known not in (Tag.FREE, Tag.AXIS)]
    alike = difflib.get_close_matches(fold(shown), loaded, n=1, cutoff=0.75)
    if meant := alike or [known for known in loaded if known in fold(name) and known != Tag.GROOVE]:
        raise InputError(
            f'has curves named "{shown}", which is not a known name. Did you mean "{meant[0]}"? '
            'If they carry no load, name them "free".'
        )
    return (
        f'has curves named "{shown}", which are left free unless they have a known name too. '
        f"Only those named {_NAMES_IN_USE} carry a load."
    )


def _check_curves_on_the_surface(
    tags: dict[Ends, Tag], boundaries: list[list[_Side]], regions: list[list[_Side]], points: dict[int, complex]
) -> list[str]:
    """Refuse a name that could act on nothing. Returns a sentence for each that lies harmlessly on the axis."""
    uses = Counter(_ends(side) for sides in boundaries for side in sides)
    in_the_body = {_ends(side) for sides in regions for side in sides}
    on_the_axis = set()
    for ends, tag in tags.items():
        where = f"has a curve named {tag} at {place(_middle(ends, points))}"
        if ends not in in_the_body:
            raise InputError(
                f"{where} that bounds none of its cells. Put every surface of the part in a physical group, "
                "so that gmsh saves it, or take the curve out of its group."
            )
        if uses[ends] != 1 and tag != Tag.FREE:
            raise InputError(f"{where}, inside the body, where nothing can act on it. Name only curves on the outside.")
        is_on_axis = _is_on_axis(ends, points)
        if tag == Tag.AXIS and not is_on_axis:
            raise InputError(f"{where}, off the axis. Draw the section with x as the radius, counted from the axis.")
        if is_on_axis and tag not in (Tag.AXIS, Tag.FREE):
            on_the_axis.add(tag)
    return [f"has a curve named {tag} on the axis, where it acts on nothing." for tag in sorted(on_the_axis)]


def _is_on_axis(ends: Ends, points: dict[int, complex]) -> bool:
    return all(abs(points[node].real) < HEALING_TOLERANCE for node in ends)


def _loop(sides: list[_Side], points: dict[int, complex], tags: dict[Ends, Tag]) -> Loop:
    edges = []
    for side in sides:
        start, end = points[side.start], points[side.end]
        if start == end:
            continue
        through = start if side.through is None else points[side.through]
        turn = 0.0 if through in (start, end) else arc_turn(start, through, end)
        tag = Tag.AXIS if _is_on_axis(_ends(side), points) else tags.get(_ends(side), Tag.FREE)
        edges.append(Edge(start, end, turn if abs(turn) > 1e-6 else 0.0, tag))
    try:
        loops = chain(edges)
    except InputError as error:
        raise InputError(f"{error} Surfaces that touch must share their curves: use Coherence in gmsh.") from None
    if len(loops) != 1:
        raise InputError("has a hole or a loose piece. The section of a part must be one piece with no holes.")
    loop = merged(loops[0])
    if len(loop) > 10 * limits.OUTLINE_POINTS:
        raise InputError(f"has over {limits.OUTLINE_POINTS} corners. Mesh its curves more coarsely, to second order.")
    return loop
