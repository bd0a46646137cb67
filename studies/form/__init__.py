"""Measured form: traces linked into a bird cage, and the undistorted area that follows from it."""
