"""Studies of one design's distortion: against another design, under refinement, its stresses, and its jacket."""
