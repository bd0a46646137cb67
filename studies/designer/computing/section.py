"""The live section as SVG: at rest with its loads on the left of the axis, and distorted on the right.

It holds numbers and fixed words alone, never a user's text. Points are r + iz in metres until `Frame` places them.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fem import Solution
from geometries.arrays import Array
from geometries.shapes.assembly import Assembly
from geometries.shapes.outline import Edge, Tag, polygon
from studies.figures.drawing import LOADS
from studies.figures.section import exaggeration
from studies.output import notation as n

WIDTH, HEIGHT = 300, 300
_MARGIN = 16
_MARK_SPACING = 15
_ARROW = np.array([-10, 0, -4 + 2.2j, 0, -4 - 2.2j])
_WEDGE = np.array([0, -7 + 4j, -7 - 4j, 0])


@dataclass(frozen=True)
class Frame:
    """Where the section lies in the picture. The left half is a mirror image."""

    pixels_per_metre: float
    origin: complex

    def placed(self, points: Array, left: bool = False) -> Array:
        outward = -points.real if left else points.real
        return self.origin + self.pixels_per_metre * (outward - 1j * points.imag)


@dataclass(frozen=True)
class SectionPicture:
    shapes: str
    frame: Frame
    caption: str
    legend: list[tuple[str, str]]
    """The name and the colour of each load that the section has."""


def svg(shapes: str, description: str = "") -> str:
    """A picture without a description is left out by screen readers."""
    role = f'role="img" aria-label="{description}"' if description else 'aria-hidden="true"'
    return f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" xmlns="http://www.w3.org/2000/svg" {role}>{shapes}</svg>'


def path(lines: Iterable[Array], kind: str, closed: bool = False, colour: str = "") -> str:
    """Lines of placed points. `kind` is a class of the page's style sheet."""
    end = "Z" if closed else ""
    steps = "".join("M" + " ".join(f"{p.real:.1f},{p.imag:.1f}" for p in line.tolist()) + end for line in lines)
    stroke = f' stroke="{colour}"' if colour else ""
    return f'<path class="{kind}"{stroke} d="{steps}"/>'


def circle(centre: complex, radius: float, kind: str) -> str:
    return f'<circle class="{kind}" cx="{centre.real:.1f}" cy="{centre.imag:.1f}" r="{radius}"/>'


def along(edge: Edge) -> Array:
    return np.array([*edge.points(), edge.end])


def frame_round(left: Array, right: Array) -> Frame:
    """The frame in which these points of the two halves fill the picture."""
    heights = np.concatenate([left.imag, right.imag])
    width = left.real.max() + right.real.max()
    scale = min((WIDTH - 2 * _MARGIN) / width, (HEIGHT - 2 * _MARGIN) / np.ptp(heights))
    across = WIDTH / 2 + scale * (left.real.max() - right.real.max()) / 2
    down = HEIGHT / 2 + scale * (heights.min() + heights.max()) / 2
    return Frame(float(scale), complex(across, down))


def draw_sections(solutions: Sequence[Solution], closes_at: float | None = None) -> list[SectionPicture]:
    """Each at its highest pressure, all with one magnification. `closes_at` is a height to mark."""
    all_fields = [solution.fields() for solution in solutions]
    scale = exaggeration(all_fields)
    factor = f"×{scale.radial:g}"
    if scale.axial != scale.radial:
        factor += f" in r, ×{scale.axial:g} in z"
    pictures = []
    for solution, fields in zip(solutions, all_fields, strict=True):
        assembly = solution.design.assembly
        outlines = _outlines(assembly)
        surfaces = [scale.surface(field) for field in fields]
        frame = frame_round(outlines, np.concatenate([outlines + scale.shift, *surfaces]))
        caption = f"At {n.pressure(solution.highest.pressure, '.4g')}, distortion {factor}"
        pictures.append(
            _picture(assembly, frame, _distorted(assembly, surfaces, scale.shift, frame), caption, closes_at)
        )
    return pictures


def draw_unsolved(assembly: Assembly, closes_at: float | None) -> SectionPicture:
    """At rest on both sides."""
    frame = frame_round(_outlines(assembly), _outlines(assembly))
    return _picture(assembly, frame, _at_rest(assembly, frame, left=False), "No pressure has a result", closes_at)


def _outlines(assembly: Assembly) -> Array:
    return np.concatenate([polygon(body.edges) for body in assembly.bodies])


def _picture(
    assembly: Assembly, frame: Frame, right_half: Iterable[str], caption: str, closes_at: float | None
) -> SectionPicture:
    axis = np.array([complex(frame.origin.real, 2), complex(frame.origin.real, HEIGHT - 2)])
    shapes = [*_at_rest(assembly, frame, left=True), *right_half, path([axis], "axis"), *_loads(assembly, frame)]
    if closes_at is not None:
        place = np.array([complex(assembly.radius, closes_at)])
        shapes += [circle(frame.placed(place, left)[0], 9, "closure") for left in (True, False)]
    present = {edge.tag for body in assembly.bodies for edge in body.edges}
    legend = [(name, style["color"]) for tag, (name, style) in LOADS.items() if tag in present]
    return SectionPicture("".join(shapes), frame, caption, legend)


def _at_rest(assembly: Assembly, frame: Frame, left: bool) -> Iterator[str]:
    regions = [region for body in assembly.bodies for region in body.regions]
    for region, name in zip(regions, ("piston", "cylinder", "sleeve"), strict=False):
        yield path([frame.placed(polygon(region.loop), left)], f"part {name}", closed=True)


def _distorted(assembly: Assembly, surfaces: list[Array], shift: float, frame: Frame) -> Iterator[str]:
    for body, surface in zip(assembly.bodies, surfaces, strict=True):
        yield path([frame.placed(surface)], f"part {body.name}", closed=True)
        outward = shift if body is assembly.cylinder else 0.0
        outlines = [frame.placed(polygon(region.loop) + outward) for region in body.regions]
        yield path(outlines, "undistorted", closed=True)


def _loads(assembly: Assembly, frame: Frame) -> Iterator[str]:
    for tag, (_, style) in LOADS.items():
        edges = [edge for body in assembly.bodies for edge in body.tagged(tag)]
        if not edges:
            continue
        yield path([frame.placed(along(edge), left=True) for edge in edges], "load", colour=style["color"])
        if tag not in (Tag.GAP, Tag.GROOVE):
            marks = [mark for edge in edges for mark in _marks(edge, frame)]
            yield path(marks, "marks", colour=style["color"])


def _marks(edge: Edge, frame: Frame) -> Iterator[Array]:
    """Arrows onto a loaded edge; wedges on a supported one."""
    count = round(edge.length * frame.pixels_per_metre / _MARK_SPACING + 0.25)
    for share in (np.arange(count) + 0.5) / max(count, 1):
        tip = frame.placed(edge.at(np.array([share])), left=True)[0]
        inward = -1j * edge.direction(share)  # the left half is turned half round on the screen
        yield tip + inward * (_WEDGE if edge.tag == Tag.SUPPORT else _ARROW)
