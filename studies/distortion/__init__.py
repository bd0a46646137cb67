"""Solving a design and presenting the result: alone, against another, under refinement, or with its jacket."""
