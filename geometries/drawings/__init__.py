"""From a DXF or STEP file to the outline of one part. `parts.read_drawing` is the way in."""
