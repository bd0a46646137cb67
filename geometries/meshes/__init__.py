"""Outlines to graded triangle meshes."""
