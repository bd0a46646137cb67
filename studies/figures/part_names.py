"""The names of the parts, written on a distorted section."""

import numpy as np

from fem.solid.stress import Field
from geometries.arrays import Array
from geometries.shapes.outline import Tag
from geometries.shapes.places import crossings, height_of
from studies.figures.frame import Frame
from studies.figures.magnifying import Exaggeration

_BRIGHTNESS = np.array([0.3, 0.59, 0.11])
"""How much red, green and blue each add to what the eye sees."""


def name_parts(frame: Frame, field: Field, scale: Exaggeration, colours: Array) -> None:
    """In the middle of each wall, beside the longest land: in white where the metal is drawn dark.

    `colours` has the red, green and blue of each of the field's points.
    """
    body = field.mesh.body
    land = max(body.tagged(Tag.GAP), key=lambda edge: edge.length)
    height = (land.start.imag + land.end.imag) / 2
    for index, (name, region) in enumerate(zip((body.name, "sleeve"), body.regions, strict=False)):
        radii = np.unique([point.real for point in crossings(region.loop, height_of, height)])
        if len(radii) < 2:
            continue
        middle = np.array([complex(radii[-2:].mean(), height)])
        nearest = np.where(field.regions == index, np.abs(field.points - middle), np.inf).argmin()
        is_dark = colours[nearest, :3] @ _BRIGHTNESS < 0.5
        (x,), (y,) = frame.xy(scale.placed(field, middle, field.displacement[nearest]))
        frame.ax.text(
            x, y, name, color="white" if is_dark else "black", fontsize="x-small", ha="center", va="center_baseline",
            rotation=0 if frame.lying else 90, rotation_mode="anchor",
        )  # fmt: skip
