"""The loads of a part from a mesh, which brings its own tags: checked, and completed by the mounting's mode."""

from geometries.design.mounting import Mounting
from geometries.errors import InputError
from geometries.shapes.contours import indices_between, vertex_index
from geometries.shapes.notes import Notes
from geometries.shapes.outline import Edge, Loop, Tag, extent, place

_PLACED_BY_NAMES = ("seal_diameter", "seal_height", "seal", "support_diameter", "support", "jacket")
_JACKET_BY_MODE = {"simple": Tag.FREE, "reentrant": Tag.SYSTEM, "controlled-clearance": Tag.JACKET}
_WORKING = (Tag.GAP, Tag.GROOVE)


def load_named(
    name: str, loop: Loop, surface: list[Edge], ends: tuple[complex, complex], mounting: Mounting, notes: Notes
) -> Loop:
    """`surface` is all that the mesh names gap; `ends` are the inlet and the outlet of the engagement on it."""
    floats = name == mounting.floating
    if not floats:
        _check_mounting(name, loop, mounting)
    edges = _in_the_order_of_the_flow(name, loop, surface, floats)
    inlet, outlet = (_position(edges, point, floats) for point in ends)
    surface_end = 1 + max(index for index, edge in enumerate(edges) if _lies_on(edge, surface))
    beyond = edges[surface_end:]
    _check_names_beyond(name, beyond, floats, notes)

    tags = {}
    for index, edge in enumerate(edges[:surface_end]):
        if index < inlet and edge.tag in (Tag.FREE, *_WORKING):
            tags[edge] = Tag.SYSTEM
        elif index >= outlet and edge.tag in _WORKING:
            tags[edge] = Tag.FREE
    jacket = [edge for edge in loop if edge.tag == Tag.JACKET]
    if jacket and mounting.mode == "simple" and ("mode" not in mounting.model_fields_set or floats):
        notes.add("unused-key", f"{name}.mesh has a curve named jacket, which is left open in the simple mode.")
    tags |= dict.fromkeys(jacket, _JACKET_BY_MODE[mounting.mode])
    return tuple(edge.tagged(tags.get(edge, edge.tag)) for edge in loop)


def _check_mounting(name: str, loop: Loop, mounting: Mounting) -> None:
    if placed := mounting.given(*_PLACED_BY_NAMES):
        raise InputError(f"mounting.{placed[0]} cannot be used with {name}.mesh, whose names place it. Remove it.")
    if mounting.mode != "simple" and not any(edge.tag == Tag.JACKET for edge in loop):
        raise InputError(f"mounting.mode is {mounting.mode}, and {name}.mesh has no boundary named jacket. Name one.")


def _lies_on(edge: Edge, surface: list[Edge]) -> bool:
    return edge.is_upright and any(piece.nearest(edge.middle)[0] < 1e-9 for piece in surface)


def _in_the_order_of_the_flow(name: str, loop: Loop, surface: list[Edge], floats: bool) -> list[Edge]:
    """The edges from the upstream end of the working surface, along it, and on round the part.

    The floating part's outline runs with the flow, and the fixed part's against it.
    """
    low, high = (complex(surface[0].start.real, height) for height in extent(surface))
    start, end = (low, high) if name == "piston" else (high, low)
    along = [loop[index] for index in indices_between(loop, start, end)]
    round_the_rest = [loop[index] for index in indices_between(loop, end, start)]
    return along + round_the_rest if floats else along[::-1] + round_the_rest[::-1]


def _position(edges: list[Edge], point: complex, floats: bool) -> int:
    """How many of the edges the flow passes before it comes to a point."""
    return vertex_index(tuple(edge if floats else edge.reversed() for edge in edges), point)


def _check_names_beyond(name: str, edges: list[Edge], floats: bool, notes: Notes) -> None:
    """`edges` run from the working surface's downstream end, round the part, to its upstream end."""
    for edge in edges:
        if edge.tag in _WORKING:
            raise InputError(
                f"{name}.mesh has a curve named {edge.tag} at {place(edge.middle)}, which is no part of the working "
                "surface or of a groove in it. Rename it. A second land, as on a differential piston, is not supported."
            )
    if edges[0].tag == Tag.SYSTEM:
        raise InputError(
            f"{name}.mesh has the curve named system at the outlet of the gap, at {place(edges[0].middle)}. "
            "Is it upside down? y must point up, toward the weights."
        )
    dry = list(edges)
    while dry and dry[-1].tag == Tag.SYSTEM:
        dry.pop()
    if floats and dry and dry[-1].tag != Tag.AXIS:
        raise InputError(
            f"{name}.mesh has no pressure at {place(dry[-1].middle)}. "
            "Name every surface from the axis to the gap system."
        )
    if apart := [edge for edge in dry if edge.tag == Tag.SYSTEM]:
        notes.add(
            "mesh-name",
            lambda units: (
                f"{name}.mesh has a curve named system at {place(apart[0].middle, units)} that no other joins to the "
                "inlet of the gap. It has the system pressure all the same. Is a name missing, or is the mesh upside "
                "down?"
            ),
        )
