"""The design as text. Nothing here solves or draws."""
