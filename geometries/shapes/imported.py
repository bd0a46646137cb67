"""A user's gmsh .msh file, read for its shape, its regions and its named boundaries."""

import contextlib
import io
import re
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from geometries import limits
from geometries.errors import InputError
from geometries.reading.fields import choose
from geometries.reading.text import decode
from geometries.shapes.contours import arc_turn, chain, merged, moved
from geometries.shapes.outline import TOLERANCE, Edge, Loop, Tag

_NAMES = [tag.value for tag in Tag if tag not in (Tag.BOND, Tag.GROOVE)]


def read_sections(content: bytes, scale: float) -> list[Loop]:
    """The outline of the part, then that of any surface named sleeve, with the lower end at z = 0.

    x is the radius and y the height. The sides of second-order triangles may be arcs.
    """
    mesh = _read(content)
    if abs(mesh.points[:, 2:]).max(initial=0) * scale > TOLERANCE:
        raise InputError("does not lie in the x-y plane. Draw the section with x as the radius and y as the height.")
    points = [complex(x * scale, y * scale) for x, y in mesh.points[:, :2]]
    names = {(int(number), int(dimension)): name for name, (number, dimension) in mesh.field_data.items()}
    groups = mesh.cell_data.get("gmsh:physical")
    if not names or groups is None:
        raise InputError(f"has no named boundaries. Make physical curves named from: {', '.join(_NAMES)}.")
    tags: dict[frozenset[int], Tag] = {}
    sides: dict[bool, list[tuple[int, int, int | None]]] = {False: [], True: []}
    for block, numbers in zip(mesh.cells, groups, strict=True):
        if block.dim > 1 and block.type not in ("triangle", "triangle6", "quad", "quad8", "quad9"):
            raise InputError(f"has {block.type} cells. Mesh the section in two dimensions, to first or second order.")
        for cell, number in zip(block.data.tolist(), numbers.tolist(), strict=True):
            name = names.get((number, block.dim), "")
            if block.dim == 1:
                tag = Tag(choose("has a boundary whose name", name or f"number {number}", _NAMES))
                if tags.setdefault(frozenset(cell[:2]), tag) != tag:
                    raise InputError(f"has a curve named both {tag} and {tags[frozenset(cell[:2])]}. Keep one name.")
            elif block.dim == 2:
                sides[name.lower() == "sleeve"] += _sides(cell, 3 if block.type.startswith("tri") else 4, points)
    if not sides[False]:
        raise InputError("has no cells. Put the surface in a physical group too, so that gmsh saves it.")
    loops = [_boundary(region, points, tags) for region in sides.values() if region]
    lowest = min(edge.start.imag for loop in loops for edge in loop)
    return [moved(loop, lambda point: point - 1j * lowest) for loop in loops]


def _read(content: bytes) -> Any:
    import meshio

    if not content.startswith((b"$MeshFormat\n", b"$MeshFormat\r\n")):  # saved again by an editor
        content = decode(content).encode()
    declared = re.search(rb"\$Nodes\s+([0-9]+)(?: ([0-9]+))?", content)
    if declared and int(declared[2] or declared[1]) > len(content):
        raise InputError("is damaged: it declares more nodes than it can hold. Save it again from gmsh.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "part.msh"
        path.write_bytes(content)
        try:
            with contextlib.redirect_stderr(io.StringIO()):
                return meshio.gmsh.read(path)  # meshio.read would end the process on a bad file
        except Exception as error:  # meshio lets through whatever its parsing happens to raise
            raise InputError(f"is not a gmsh mesh that can be read ({error!r}). Save it again from gmsh.") from None


def _sides(cell: list[int], corners: int, points: list[complex]) -> list[tuple[int, int, int | None]]:
    """A cell's sides, anticlockwise, each as its two ends and any node between them."""
    sides = [(cell[i], cell[(i + 1) % corners], cell[corners + i] if cell[corners:] else None) for i in range(corners)]
    anticlockwise = sum((points[a].conjugate() * points[b]).imag for a, b, _ in sides) > 0
    return sides if anticlockwise else [(b, a, middle) for a, b, middle in sides]


def _boundary(sides: list[tuple[int, int, int | None]], points: list[complex], tags: dict[frozenset[int], Tag]) -> Loop:
    uses = Counter(frozenset(side[:2]) for side in sides)
    edges = []
    for a, b, middle in sides:
        if uses[frozenset((a, b))] == 1:
            turn = 0.0 if middle is None else arc_turn(points[a], points[middle], points[b])
            on_axis = max(abs(points[a].real), abs(points[b].real)) < TOLERANCE
            tag = Tag.AXIS if on_axis else tags.get(frozenset((a, b)), Tag.FREE)
            edges.append(Edge(points[a], points[b], turn if abs(turn) > 1e-6 else 0.0, tag))
    loops = chain(edges)
    if len(loops) > 1:
        raise InputError("has a hole or a loose piece. The section of a part must be one piece with no holes.")
    loop = merged(loops[0])
    if len(loop) > limits.OUTLINE_POINTS:
        raise InputError(f"has over {limits.OUTLINE_POINTS} corners. Mesh its curves more coarsely, to second order.")
    return loop
