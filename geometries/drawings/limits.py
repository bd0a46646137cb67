"""Limits on drawings, well above what one gauge needs. Most are checked before the file is parsed."""

SUFFIXES = (".dxf", ".step", ".stp")
DRAWING_BYTES = 20_000_000

DXF_RECORDS = 50_000
"""Entities of every kind, those in blocks and tables included."""
DXF_POINTS = 200_000
DXF_CURVES = 10_000
"""Lines, arcs and spans of splines, with a block counted each time that it is inserted."""
BLOCK_DEPTH = 20
SPLINE_POINTS = 1000
SPLINE_DEGREE = 25
NEIGHBOURS = 100_000
"""Pairs of lines close enough to be tested for a crossing."""
OUTLINES = 1000
LAYERS = 200
"""Closed outlines, and layers with lines, among which the part is sought."""
CENTRE_LINES = 12
"""Only the longest are tried as the axis."""

STEP_ENTITIES = 200_000
STEP_FACES = 1000
STEP_SOLIDS = 20
STEP_SECONDS = 60

WIDEST_GAP = 10e-6
"""In metres. Loose ends of lines that are closer than this are joined."""
IGNORED_VOLUME = 0.05
"""The share of a solid's volume by which it may differ from a solid of revolution."""
