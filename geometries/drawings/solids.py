"""The sections of the solids in a STEP file, cut by gmsh's OpenCASCADE kernel. Lengths are in millimetres here."""

import math
import pickle
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import ModuleType

import numpy as np

from geometries.arrays import Array
from geometries.drawings import limits
from geometries.drawings.candidates import Axis, Candidate, Evidence
from geometries.drawings.curves import lines_and_arcs
from geometries.drawings.faces import outlines_beside_axis
from geometries.drawings.loops import inside, tidied, turned_volume
from geometries.drawings.network import connect, figures, middle
from geometries.drawings.solid_axis import curve_points, find_axis
from geometries.drawings.step import DAMAGED, check_solids
from geometries.errors import InputError, SetupError
from geometries.meshes.gmsh_session import run_gmsh
from geometries.remarks import Remark
from geometries.shapes.outline import Edge, Loop

_ANGLES = [0.4 + number * math.pi * (math.sqrt(5) - 1) / 2 for number in range(12)]
"""The planes that are cut. No two are alike in any regular pattern of holes, and none is on a face's seam."""
_REACH = 2e-5
_NOISE = 2e-8
"""The widest gap between the curves of a section, and the scatter of their points, as shares of the solid's size."""
_NO_SOLID = "holds surfaces that enclose no solid. Export the part as a solid, or knit its surfaces into one."


@dataclass(frozen=True)
class _Section:
    """What a half plane from the axis cuts."""

    loops: list[Loop]
    volume: float


def answer(source: str, reply: str) -> None:
    """The work of the separate process: the candidates, or the error for the user, are pickled into `reply`."""
    result: tuple[Candidate, ...] | Exception
    try:
        result = run_gmsh(cut_solids, source)
    except (InputError, SetupError) as error:
        result = error
    Path(reply).write_bytes(pickle.dumps(result))


def cut_solids(gmsh: ModuleType, source: str) -> tuple[Candidate, ...]:
    """A candidate for each solid of the file, in metres."""
    occ = gmsh.model.occ
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    occ.importShapes(source, highestDimOnly=False)
    if not occ.getEntities(2):
        raise InputError(DAMAGED)
    if not occ.getEntities(3):
        occ.healShapes(fixDegenerated=False, fixSmallEdges=False, fixSmallFaces=False, tolerance=1e-4)
    solids = [tag for _, tag in occ.getEntities(3)]
    if not solids:
        raise InputError(_NO_SOLID)
    check_solids(len(solids))
    occ.synchronize()
    names = [gmsh.model.getEntityName(3, solid).rpartition("/")[2].partition(" & ")[0].strip() for solid in solids]
    return tuple(
        _candidate(gmsh, solid, number, name).scaled(1e-3)
        for number, (solid, name) in enumerate(zip(solids, names, strict=True), 1)
    )


def _candidate(gmsh: ModuleType, solid: int, number: int, name: str) -> Candidate:
    axis, is_turned = find_axis(gmsh, solid)
    corners = np.reshape(gmsh.model.occ.getBoundingBox(3, solid), (2, 3))
    size = float(np.linalg.norm(corners[1] - corners[0]))
    height = float(corners.mean(axis=0) @ axis.direction)
    volume = abs(gmsh.model.occ.getMass(3, solid))

    sections: list[_Section] = []
    for angle in _ANGLES:
        sections += _cut(gmsh, solid, axis, angle, height, size)
        if is_turned and abs(sections[-1].volume - volume) < 0.01 * volume:
            sections = sections[-1:]
            break
    usual = _usual(sections)
    share = _ignored_share(usual, sections, volume) if volume else 1.0

    fault, notes = None, []
    if not usual.loops or (is_turned and share > 0.01):
        fault = _NO_SOLID
    elif share > limits.IGNORED_VOLUME:
        fault = (
            f"is not a solid of revolution: {100 * share:.3g} % of its volume would be ignored, over the limit of "
            f"{100 * limits.IGNORED_VOLUME:g} %. Export it without its holes, flats and slots, or give an outline."
        )
    elif len(usual.loops) > 1:
        fault = "has a closed void inside it, or a section in several pieces. A part must be one piece with no void."
    elif not is_turned:
        amount = f"{100 * share:.2g} %" if share >= 1e-4 else "less than 0.01 %"
        wording = (
            f"is not quite a solid of revolution: its holes, flats or lugs, {amount} of its volume, were ignored. "
            "Their effect on the distortion is in no result or uncertainty."
        )
        notes.append(Remark("drawing-not-turned", wording))
    has_name = bool(name) and not name.startswith("Open CASCADE") and name.upper() not in ("SOLID", "COMPOUND")
    return Candidate(
        loop=tidied(max(usual.loops, key=turned_volume), _NOISE * size) if usual.loops else (),
        axis=axis,
        evidence=Evidence.SOLID,
        label=f'solid {number} ("{name}")' if has_name else f"solid {number}",
        names=(name, str(number)) if has_name else (str(number),),
        notes=tuple(notes),
        fault=fault,
    )


def _cut(gmsh: ModuleType, solid: int, axis: Axis, angle: float, height: float, size: float) -> list[_Section]:
    """The two halves of the section in one plane through the axis."""
    occ, up, foot = gmsh.model.occ, np.array(axis.direction), np.array(axis.foot)
    first = np.cross(up, np.eye(3)[np.abs(up).argmin()])
    outward = (math.cos(angle) * first + math.sin(angle) * np.cross(up, first)) / np.linalg.norm(first)
    square = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    corners = [occ.addPoint(*(foot + 2 * size * r * outward + (height + size * z) * up)) for r, z in square]
    sides = [occ.addLine(corners[index - 1], corners[index]) for index in range(4)]
    plane = occ.addPlaneSurface([occ.addCurveLoop(sides)])
    cut, _ = occ.intersect([(2, plane)], [(3, solid)], removeTool=False)
    occ.synchronize()

    def in_plane(curve: int, shares: Array) -> Array:
        points = curve_points(gmsh, curve, shares) - foot
        return points @ outward + 1j * (points @ up)

    edges: list[Edge] = []
    faces = [entity for entity in cut if entity[0] == 2]
    for _, curve in gmsh.model.getBoundary(faces, combined=True, oriented=False):
        edges += lines_and_arcs(partial(in_plane, curve))
    occ.remove(cut, recursive=True)
    right = connect(edges, _REACH * size).edges
    left = [Edge(-edge.start.conjugate(), -edge.end.conjugate(), -edge.turn) for edge in right]
    return [_section(half, _REACH * size) for half in (right, left)]


def _section(edges: Iterable[Edge], reach: float) -> _Section:
    loops = [loop for figure in figures(edges) for loop in outlines_beside_axis(figure, reach)]
    volume = 0.0
    for loop in loops:
        outermost = np.array([max((middle(edge) for edge in loop), key=lambda point: point.real)])
        is_void = any(inside(other, outermost, 0.0)[0] for other in loops if other is not loop)
        volume += -turned_volume(loop) if is_void else turned_volume(loop)
    return _Section(loops, volume)


def _usual(sections: list[_Section]) -> _Section:
    """The section that recurs most: the one that misses every hole and flat. If none recurs, the middle one."""
    by_volume = sorted((section for section in sections if section.loops), key=lambda section: -section.volume)
    if not by_volume:
        return sections[0]

    def recurrences(section: _Section) -> int:
        return sum(abs(other.volume - section.volume) <= 1e-7 * section.volume for other in by_volume)

    commonest = max(by_volume, key=recurrences)
    # The two halves of one plane are alike in any symmetric part, so twice is no recurrence.
    return commonest if recurrences(commonest) > 2 else by_volume[len(by_volume) // 2]


def _ignored_share(usual: _Section, sections: list[_Section], volume: float) -> float:
    """The volume that the turned section adds to the solid plus that which it leaves out, over the solid's.

    Their difference is exact. Where there are both, the lesser is estimated from the sections that were cut.
    """
    excess = np.array([section.volume - usual.volume for section in sections])
    lesser = min(np.maximum(excess, 0).mean(), np.maximum(-excess, 0).mean())
    return float(abs(usual.volume - volume) + 2 * lesser) / volume
