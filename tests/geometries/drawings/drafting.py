"""Synthetic parts, and the means to draw them with ezdxf and gmsh. Sections are in millimetres, as r + iz."""

import io
import math
import re
import tempfile
from pathlib import Path

import ezdxf
import numpy as np

from geometries.meshes.gmsh_session import run_gmsh
from geometries.remarks import kind_of
from geometries.shapes.outline import Edge

QUARTER = math.pi / 2


def section(*corners):
    """Each corner is a point, or a point and the turn of the arc that leaves it."""
    points = [complex(corner[0] if isinstance(corner, tuple) else corner) for corner in corners]
    turns = [corner[1] if isinstance(corner, tuple) else 0.0 for corner in corners]
    return [Edge(a, b, turn) for a, b, turn in zip(points, points[1:] + points[:1], turns, strict=True)]


TUBE = section(5, 16, 16 + 36j, 5 + 36j)
ROD = section(0, 5, 5 + 54j, 54j)
CYLINDER = section(8, 15, 16 + 1j, 16 + 36j, 5.5 + 36j, 5 + 35.5j, 5 + 4j, (7 + 4j, -QUARTER), 8 + 3j)
"""With a filleted counterbore below, and two chamfers."""
PISTON = section(0, (4, QUARTER), 5 + 1j, 5 + 46j, (4 + 46j, -QUARTER), 3 + 47j, 3 + 54j, 54j)
"""With a rounded end and a filleted stem."""
HOLLOW = section(3, 5, 5 + 54j, 54j, 50j, (2 + 50j, -QUARTER), 3 + 49j)
CUP = section(5, 16, 16 + 44j, 44j, 36j, 5 + 36j)
SLEEVE = section(16 + 3j, 24 + 3j, 24 + 30j, 16 + 30j)


def placed(edges, factor=1, shift=0):
    return [Edge(edge.start * factor + shift, edge.end * factor + shift, edge.turn) for edge in edges]


def mirrored(edges):
    return [Edge(-edge.start.conjugate(), -edge.end.conjugate(), -edge.turn) for edge in edges]


def upside_down(edges):
    top = max(edge.start.imag for edge in edges)
    return [edge.reversed() for edge in reversed(placed(mirrored(edges), -1, 1j * top))]


def off_axis(edges):
    return [edge for edge in edges if edge.start.real or edge.end.real]


def both_halves(edges):
    return off_axis(edges) + mirrored(off_axis(edges))


def assert_is(drawing, edges, slack=1e-9):
    """The same edges in the same order, arcs as arcs, to `slack` metres."""
    wanted = placed(edges, 1e-3)
    first = min(range(len(drawing.loop)), key=lambda index: abs(drawing.loop[index].start - wanted[0].start))
    found = drawing.loop[first:] + drawing.loop[:first]
    np.testing.assert_allclose([e.start for e in found], [e.start for e in wanted], rtol=0, atol=slack)
    np.testing.assert_allclose([e.turn for e in found], [e.turn for e in wanted], rtol=0, atol=1e4 * slack)


def kinds(drawing):
    return [kind_of(warning) for warning in drawing.warnings]


def xy(point):
    return point.real, point.imag


def add_lines(space, edges, **attributes):
    for edge in edges:
        if edge.turn:
            first, last = (edge.start, edge.end) if edge.turn > 0 else (edge.end, edge.start)
            angles = [np.angle(end - edge.centre, deg=True) for end in (first, last)]
            space.add_arc(xy(edge.centre), abs(first - edge.centre), *angles, dxfattribs=attributes)
        else:
            space.add_line(xy(edge.start), xy(edge.end), dxfattribs=attributes)


def add_polyline(space, edges, **attributes):
    vertices = [(*xy(edge.start), math.tan(edge.turn / 4)) for edge in edges]
    return space.add_lwpolyline(vertices, format="xyb", close=True, dxfattribs=attributes)


def new_dxf(units=4, version="R2010"):
    document = ezdxf.new(version, units=units)
    return document, document.modelspace()


def saved(document):
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


def dxf_of(edges, units=4):
    document, space = new_dxf(units)
    add_lines(space, edges)
    return saved(document)


def add_solid(occ, edges):
    """Turned about z."""
    points = [occ.addPoint(edge.start.real, 0, edge.start.imag) for edge in edges]
    curves = []
    for edge, first, last in zip(edges, points, points[1:] + points[:1], strict=True):
        if edge.turn:
            centre = occ.addPoint(edge.centre.real, 0, edge.centre.imag)
            curves.append(occ.addCircleArc(first, centre, last))
            occ.remove([(0, centre)])
        else:
            curves.append(occ.addLine(first, last))
    face = occ.addPlaneSurface([occ.addCurveLoop(curves)])
    solid = [entity for entity in occ.revolve([(2, face)], 0, 0, 0, 0, 0, 1, 2 * math.pi) if entity[0] == 3]
    occ.remove([(2, face)], recursive=True)
    return solid


def step_of(build):
    """The STEP file of whatever `build(occ)` makes."""

    def write(gmsh, path):
        build(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.write(str(path))

    with tempfile.TemporaryDirectory() as folder:
        run_gmsh(write, Path(folder, "part.step"))
        return Path(folder, "part.step").read_bytes()


def turned_step(edges, about=(1, 0, 0), angle=0.0, shift=(0, 0, 0)):
    def build(occ):
        solid = add_solid(occ, edges)
        occ.rotate(solid, 0, 0, 0, *about, angle)
        occ.translate(solid, *shift)

    return step_of(build)


def declared_in_inches(step):
    """The same numbers, with the unit changed as CAD programs write it."""
    inch = (
        b"( CONVERSION_BASED_UNIT('INCH',#900001) LENGTH_UNIT() NAMED_UNIT(#900002) );\n"
        b"#900001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#900003);\n"
        b"#900002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n#900003 = "
    )
    changed, count = re.subn(rb"(?=\( LENGTH_UNIT\(\) NAMED_UNIT\(\*\) SI_UNIT\(\.MILLI\.)", inch, step)
    assert count == 1
    return changed
