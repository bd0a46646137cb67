"""What the assembly is: design file, Design, tagged outlines, meshes."""

from geometries.design.loading import Design, load_design, shipped_designs
from geometries.errors import InputError

__all__ = ["Design", "InputError", "load_design", "shipped_designs"]
