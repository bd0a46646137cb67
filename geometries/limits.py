"""Limits on input, well above real use. Past one, input is refused before any large allocation."""

TOML_BYTES = 1_000_000
TABLE_BYTES = 200_000_000
MESH_BYTES = 50_000_000
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 200
LINE_CHARACTERS = 100_000
WORKBOOK_CELLS = 10_000_000
QUANTITY_CHARACTERS = 120
OUTLINE_POINTS = 1000
FEATURES = 50
"""Steps, or grooves, on one surface."""
PRESSURES = 1000
READINGS = 5000
ASPECT_RATIO = 500
"""A part's greatest extent over its mean thickness."""
SHORTEST_EDGE = 1e-6
"""In metres. Anything smaller is a form error, and belongs in a profile."""
TRIANGLES = 30_000
"""In one part's mesh."""
