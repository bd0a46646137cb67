"""Synthetic designs from outlines in millimetres, and what their tags come to."""

from fem import solve
from geometries import load_design
from geometries.remarks import kind_of
from geometries.shapes.outline import Tag

ROD = [[0, 0], [5, 0], [5, 54], [0, 54]]
TUBE = [[5, 0], [16, 0], [16, 36], [5, 36]]
CORE = [[5, 0], [9, 0], [9, 36], [5, 36]]
RING = [[9, 0], [16, 0], [16, 36], [9, 36]]


def tables(piston=ROD, cylinder=TUBE, sleeve=None, **mounting):
    """A 10 mm oil unit, as a dict."""
    parts = {
        "piston": {"diameter": "10 mm", "material": "carbide", "outline_unit": "mm", "outline": piston},
        "cylinder": {"clearance": "500 nm", "material": "carbide", "outline_unit": "mm", "outline": cylinder},
    }
    if sleeve:
        parts["cylinder"]["sleeve"] = {"material": "steel", "outline_unit": "mm", "outline": sleeve}
    return parts | {"mounting": mounting, "operation": {"fluid": "sebacate", "pressures": ["10 MPa", "30 MPa"]}}


def sketched(piston=ROD, cylinder=TUBE, sleeve=None, changes=None, **mounting):
    return load_design(tables(piston, cylinder, sleeve, **mounting), changes)


def groove(diameter, low, high):
    return {"diameter": f"{diameter} mm", "heights": [f"{low} mm", f"{high} mm"]}


def b_of(design):
    """In 1e-6/MPa."""
    return solve(design).b * 1e12


def tagged_length(body, tag):
    """In millimetres."""
    return sum(edge.length for edge in body.tagged(tag)) * 1e3


def tagged_lengths(design):
    return [tagged_length(body, tag) for body in design.assembly.bodies for tag in Tag]


def told(design, kind):
    """The design's warnings of one kind, as one text."""
    return " ".join(warning for warning in design.warnings if kind_of(warning) == kind)
