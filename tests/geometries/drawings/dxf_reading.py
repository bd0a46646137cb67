"""What the tests of DXF files share."""

import pytest

from geometries.drawings.parts import read_drawing
from geometries.errors import InputError
from geometries.shapes.outline import Edge
from tests.geometries.drawings.drafting import (
    CUP,
    CYLINDER,
    HOLLOW,
    PISTON,
    add_lines,
    both_halves,
    new_dxf,
    placed,
    saved,
)

PARTS = {
    "solid": (PISTON, "piston"),
    "hollow": (HOLLOW, "piston"),
    "two walls": (CYLINDER, "cylinder"),
    "cup": (CUP, "cylinder"),
}


def read(source, part="cylinder", **options):
    content = source if isinstance(source, bytes) else saved(source)
    return read_drawing(content, "part.dxf", part, **{"radius": 5e-3} | options)


def refused(source, part="cylinder", **options):
    with pytest.raises(InputError, match=r"\.drawing \(part.dxf\) ") as caught:
        read(source, part, **options)
    return str(caught.value)


def full_section(edges, factor=1, shift=0, seen_edges=False, centre_line=True):
    document, space = new_dxf()
    lines = both_halves(edges)
    if seen_edges:
        inner = [edge.start for edge in edges if 0 < edge.start.real < 9 and edge.start not in (2 + 50j, 3 + 49j)]
        lines += [Edge(-point.conjugate(), point) for point in inner]
    add_lines(space, placed(lines, factor, shift))
    if centre_line:
        add_lines(space, placed([Edge(-5j, 60j)], factor, shift), linetype="CENTER")
    return document
