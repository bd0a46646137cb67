"""A part's bare section, whichever way it was given: by dimensions, by an outline, by a drawing or by a mesh."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from geometries import limits
from geometries.design.features import Corner, Outline
from geometries.design.parts import Cylinder, Part, Piston, Shape
from geometries.drawings.limits import DRAWING_BYTES
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.documents import Document
from geometries.shapes import sleeves
from geometries.shapes.checks import check_edges, check_loop, check_proportions
from geometries.shapes.contours import Vertex, draw, moved
from geometries.shapes.families.cylinder import core_outline, sleeve_outline
from geometries.shapes.families.piston import piston_outline
from geometries.shapes.healing import HEALING_TOLERANCE, heal, sharing_edges
from geometries.shapes.imported import read_sections
from geometries.shapes.notes import Notes
from geometries.shapes.outline import SNAP, Loop, extent, length_text, polygon
from geometries.shapes.working_surface import Fit, at_radius

if TYPE_CHECKING:
    from geometries.drawings.parts import Drawing

_FEATURES_THAT_MAY_MEET = {
    "piston": ("grooves", "head", "stem"),
    "cylinder": ("grooves", "outer_grooves", "steps", "lower_face_groove", "upper_face_groove"),
}


@dataclass(frozen=True)
class Sections:
    """Both parts in their own frames, with the working surfaces at the piston's radius."""

    piston: Loop
    cylinder: list[Loop]
    """The core, then any sleeve."""


def both_sections(piston: Piston, cylinder: Cylinder, clearance: float, document: Document, notes: Notes) -> Sections:
    """Raises the faults of both parts at once."""
    reader = _Reader(document, Fit(piston.diameter / 2, clearance), notes)
    problems: list[str] = []
    try:
        piston_loop = reader.piston(piston)
    except InputError as error:
        problems += error.problems
    try:
        cylinder_loops = reader.cylinder(cylinder)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*problems)
    return Sections(piston_loop, cylinder_loops)


def source_key(name: str, shape: Shape) -> str:
    """The key that gives a part's shape, with its file: what a complaint about the shape begins with."""
    if shape.drawing:
        return f"{name}.drawing ({shape.drawing})"
    if mesh := getattr(shape, "mesh", None):
        return f"{name}.mesh ({mesh})"
    return f"{name}.outline" if shape.outline else name


@contextmanager
def _blaming(key: str) -> Iterator[None]:
    """A complaint that names no key of its own is led by this one."""
    try:
        yield
    except InputError as error:
        named = ("piston.", "cylinder.")
        raise InputError(*(text if text.startswith(named) else f"{key} {text}" for text in error.problems)) from None


@dataclass
class _Reader:
    document: Document
    fit: Fit
    notes: Notes

    def piston(self, piston: Piston) -> Loop:
        if piston.length:
            with _blaming("piston"):
                return _checked_family("piston", piston, piston_outline(piston))
        key = source_key("piston", piston)
        with _blaming(key):
            drawn = self._as_drawn("piston", piston)
            if len(drawn) > 1:
                raise InputError("has a surface named sleeve, and a piston is of one material. Rename it.")
            (healed,) = _healed(tuple(drawn), ())
            _check_foot([healed])
            return _checked(at_radius("piston", key, drawn[0], healed, self.fit, self.notes))

    def cylinder(self, cylinder: Cylinder) -> list[Loop]:
        loops = self._by_dimensions(cylinder) if cylinder.length else self._drawn_cylinder(cylinder)
        return sleeves.joined(loops[0], loops[1], cylinder.sleeve, self.notes) if cylinder.sleeve else loops

    def _by_dimensions(self, cylinder: Cylinder) -> list[Loop]:
        with _blaming("cylinder"):
            core = _checked_family("cylinder", cylinder, core_outline(cylinder, self.fit.radius))
        if not cylinder.sleeve:
            return [core]
        with _blaming(source_key("cylinder.sleeve", cylinder.sleeve)):
            if cylinder.sleeve.outer_diameter:
                return [core, _checked_family("cylinder", cylinder, sleeve_outline(cylinder))]
            drawn = self._drawn_sleeve(cylinder, core)
            (sleeve,) = _healed((drawn,), core)
            if not cylinder.sleeve.drawing:
                _check_foot([core, sleeve])
            return _from_the_lower_end([*sharing_edges(core, _checked(sleeve))])

    def _drawn_cylinder(self, cylinder: Cylinder) -> list[Loop]:
        key = source_key("cylinder", cylinder)
        with _blaming(key):
            drawn = self._as_drawn("cylinder", cylinder)
        sleeve_key = key
        if cylinder.sleeve and not cylinder.mesh:
            sleeve_key = source_key("cylinder.sleeve", cylinder.sleeve)
            with _blaming(sleeve_key):
                drawn.append(self._drawn_sleeve(cylinder, drawn[0]))
        if len(drawn) == 2 and not cylinder.sleeve:
            raise InputError(f"{key} has a surface named sleeve. Add a [cylinder.sleeve] table with its material.")
        if len(drawn) == 1 and cylinder.sleeve:
            raise InputError(f"{key} has no surface named sleeve. Name one, or remove the [cylinder.sleeve] table.")
        with _blaming(key):
            loops = list(_healed(tuple(drawn), ()))
            if cylinder.sleeve and cylinder.sleeve.drawing:
                loops = _from_the_lower_end(loops)
            _check_foot(loops)
            core = _checked(at_radius("cylinder", key, drawn[0], loops[0], self.fit, self.notes))
        with _blaming(sleeve_key):
            return [core, *map(_checked, loops[1:])]

    def _as_drawn(self, name: str, part: Part) -> list[Loop]:
        """The loops of an outline, a drawing or a mesh, before healing."""
        if part.outline:
            return [_through_points(part.outline)]
        if part.drawing:
            return [self._drawing(name, part).loop]
        assert part.mesh and part.mesh_unit
        content = self.document.attachment(part.mesh, limits.MESH_BYTES)
        loops, passed_over = read_sections(content, units.LENGTH.units[part.mesh_unit])
        for text in passed_over:
            self.notes.add("mesh-name", f"{source_key(name, part)} {text}")
        return list(loops)

    def _drawn_sleeve(self, cylinder: Cylinder, core: Loop) -> Loop:
        sleeve = cylinder.sleeve
        assert sleeve is not None
        if sleeve.outline:
            drawn = _through_points(sleeve.outline)
        else:
            from geometries.drawings.parts import Drawing

            around = self._drawing("cylinder", cylinder) if cylinder.drawing else Drawing(core)
            drawn = self._drawing("sleeve", sleeve, around).loop
        return sleeves.shrunk_onto(core, drawn, sleeve.interference or 0.0)

    def _drawing(self, name: str, shape: Shape, core: "Drawing | None" = None) -> "Drawing":
        from geometries.drawings.parts import read_drawing  # slow to load, and most designs have no drawing

        assert shape.drawing is not None
        drawing = read_drawing(
            self.document.attachment(shape.drawing, DRAWING_BYTES),
            shape.drawing,
            name,
            up=shape.drawing_up,
            unit=shape.drawing_unit,
            layer=shape.drawing_layer,
            radius=None if core else self.fit.radius,
            core=core,
        )
        self.fit.precision = max(self.fit.precision, drawing.precision)
        self.notes.remarks += [remark for remark in drawing.warnings if remark not in self.notes.remarks]
        return drawing


def _through_points(outline: Outline) -> Loop:
    vertices = []
    for item in outline:
        if isinstance(item, Corner):
            through = complex(*item.through) if item.through else None
            vertices.append(Vertex(complex(item.r, item.z), item.fillet, through))
        else:
            vertices.append(Vertex(complex(*item)))
    if abs(vertices[-1].point - vertices[0].point) < HEALING_TOLERANCE:  # the first point again, to close the outline
        vertices[-1] = Vertex(vertices[0].point, vertices[-1].fillet, vertices[-1].through)
    # Two typed points this near each other are a step that the user means, and healing would lose it unannounced.
    check_edges(draw([vertex.point for vertex in vertices]))
    return draw(vertices)


def _healed(loops: tuple[Loop, ...], exact: Loop) -> tuple[Loop, ...]:
    healed = heal(loops, exact)
    for loop in healed:
        if len(loop) > 2 * limits.OUTLINE_POINTS:  # each point of an outline may have a fillet
            raise InputError(f"has over {2 * limits.OUTLINE_POINTS} edges. Leave out its finest details.")
    return tuple(healed)


_checked = lru_cache(maxsize=8)(check_loop)


def _checked_family(name: str, part: Part, loop: Loop) -> Loop:
    """Each dimension was checked on its own. What remains is that two features may run into each other."""
    if part.given(*_FEATURES_THAT_MAY_MEET[name]):
        return check_loop(loop, "Two of its features run into each other: make one smaller.")
    check_edges(loop)
    check_proportions(loop)
    return loop


def _check_foot(loops: list[Loop]) -> None:
    lowest = min(polygon(loop).imag.min() for loop in loops)
    if abs(lowest) > SNAP:
        raise InputError(f"has its lower end at z = {length_text(lowest)}. Count z from the lower end.")


def _from_the_lower_end(loops: list[Loop]) -> list[Loop]:
    """A sleeve's drawing may reach below its core."""
    lowest = min(extent(loop)[0] for loop in loops)
    return [moved(loop, lambda point: point - 1j * lowest) for loop in loops] if lowest < -SNAP else loops
