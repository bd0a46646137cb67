"""The design file: its keys, the built-in materials and fluids, and loading."""
