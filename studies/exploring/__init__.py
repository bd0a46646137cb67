"""Changing a design's keys: over a grid, or until a result has a wanted value."""
