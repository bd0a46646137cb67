"""From the keys and tables of measured form to the Form of an assembly."""

import cmath
from collections.abc import Sequence

import numpy as np

from geometries.arrays import Array
from geometries.design.parts import Part
from geometries.design.schema import DesignFile
from geometries.display_units import DisplayUnits
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.documents import Document
from geometries.reading.headers import Column
from geometries.reading.tables import Table
from geometries.shapes.engagement import Engagement, Span
from geometries.shapes.form import ANGLE, HEIGHT, PERFECT, SAME_HEIGHT, Form, Surface, check_room
from geometries.shapes.healing import HEALING_TOLERANCE
from geometries.shapes.layout import Layout
from geometries.shapes.notes import Notes
from geometries.shapes.outline import length_text

_COLUMNS = (
    HEIGHT,
    ANGLE,
    Column("deviation", (units.LENGTH,), ("dr", "Δr"), required=False),
    Column("radius", (units.LENGTH,), ("r",), required=False),
    Column("diameter", (units.LENGTH,), ("d",), required=False),
)
_LARGEST_DEVIATION = 50e-6


def assembled_form(
    file: DesignFile, document: Document, layout: Layout, clearance: float, notes: Notes, like: Form | None
) -> Form:
    """`like` lends the surfaces that it read from tables, so that a table of radii moves with a changed diameter."""
    engagement, placing, piston = layout.engagement, layout.placing, file.piston
    if like and isinstance(piston.profile, str):
        flank = like.as_measured[0]
    else:
        flank = _read_surface("piston", piston, engagement.radius, clearance, layout.piston_grooves, document, notes)
    if like and isinstance(file.cylinder.profile, str):
        bore = like.as_measured[1]
    else:
        bore_radius = engagement.radius + clearance
        bore = _read_surface("cylinder", file.cylinder, bore_radius, clearance, layout.bore_grooves, document, notes)
    placed = flank if flank is PERFECT else flank.placed(placing.lift, placing.length, placing.inverted)
    _check_cover("piston", piston, placed, engagement, notes)
    _check_cover("cylinder", file.cylinder, bore, engagement, notes)
    form = Form(
        piston=placed,
        bore=bore,
        offset=cmath.rect(piston.offset or 0.0, piston.offset_direction or 0.0),
        tilt=cmath.rect(piston.tilt or 0.0, piston.tilt_direction or 0.0),
        as_measured=(flank, bore),
        grooves=engagement.grooves,
    )
    if not form.is_perfect:
        check_room(form, clearance, engagement.low, engagement.high)
    return form


def _read_surface(
    name: str, part: Part, radius: float, clearance: float, grooves: Sequence[Span], document: Document, notes: Notes
) -> Surface:
    """A part's profile in its own frame, without any points that lie in its grooves."""
    if part.profile is None:
        return PERFECT
    if not isinstance(part.profile, str):
        heights, deviation = np.array(sorted(part.profile)).T
        if np.any(np.diff(heights) <= SAME_HEIGHT):
            raise InputError(f"{name}.profile has a height twice. Give one deviation for each height.")
        used = _on_the_lands(name, heights, deviation, grooves, notes)
        return Surface(heights[used], np.zeros(1), deviation[None, used])
    table = document.table(part.profile, _COLUMNS)
    notes.remarks += table.warnings
    given = [column for column in ("deviation", "radius", "diameter") if column in table]
    if len(given) != 1:
        raise InputError(f"{table.source}: a profile needs one, and only one, column of deviation, radius or diameter.")
    values = table[given[0]]
    deviation = {"deviation": values, "radius": values - radius, "diameter": values / 2 - radius}[given[0]]
    used = _on_the_lands(name, table["height"], deviation, grooves, notes)
    complaint = f"lies over 50 µm from the {name}'s nominal radius. Check the unit, and radius against diameter."
    table.require(~used | (np.abs(deviation) <= _LARGEST_DEVIATION), given[0], complaint)
    surface = _gridded(table, deviation, used)
    if given[0] != "deviation" and (offset := max(deviation[used].min(), -deviation[used].max())) > clearance:
        notes.add(
            "profile-size",
            lambda shown: (
                f"{name}.profile puts every radius at least {shown.gap.text(offset, '.4g')} from the one that the "
                "keys give, which is more than the clearance. The table is used; correct whichever is wrong."
            ),
        )
    if "angle" not in table and _zigzags(table["height"][used], deviation[used]):
        notes.add(
            "profile-order",
            f"{table.source}: the heights turn back, as if the table held several traces. They were sorted into one "
            "profile, which zigzags between them. Give one trace, or each its angle.",
        )
    return surface


def _zigzags(heights: Array, deviation: Array) -> bool:
    """Whether the rows make a rougher surface in order of height than as they stand. Shuffled ones do the opposite."""
    as_written, by_height = (np.abs(np.diff(values)).sum() for values in (deviation, deviation[np.argsort(heights)]))
    return bool(by_height > 1.2 * as_written)


def _on_the_lands(name: str, heights: Array, deviation: Array, grooves: Sequence[Span], notes: Notes) -> Array:
    """Which points lie outside the part's grooves. At a groove's very lip, a probe may have dropped in already."""
    used = np.ones(len(heights), dtype=bool)
    for low, high in grooves:
        from_nearer_lip = np.minimum(heights - low, high - heights)
        has_dropped_in = (from_nearer_lip > -SAME_HEIGHT) & (np.abs(deviation) > _LARGEST_DEVIATION)
        used &= ~((from_nearer_lip > SAME_HEIGHT) | has_dropped_in)
    if used.sum() < 2 <= len(used):
        raise InputError(f"{name}.profile has fewer than two points outside its grooves. Measure the lands.")
    if not used.all():
        notes.add("profile-in-groove", f"{name}.profile is not used at {(~used).sum()} of its points, in a groove.")
    return used


def _gridded(table: Table, deviation: Array, used: Array) -> Surface:
    """The `used` rows as a grid. Generatrices measured at different heights are put on those that all of them span."""
    turns = table["angle"] / (2 * np.pi) if "angle" in table else np.zeros(len(deviation))
    table.require(np.abs(turns) <= 1 + 1e-6, "angle", "is more than a full turn. Check the unit.")
    deviation = deviation[used]
    angles, row = np.unique(np.round(turns[used], 9), return_inverse=True)
    heights, column = np.unique(np.round(table["height"][used], 10), return_inverse=True)
    cell = row * len(heights) + column
    order = np.argsort(cell, kind="stable")
    is_new = np.ones(len(used), dtype=bool)
    is_new[np.flatnonzero(used)[order[1:]]] = np.diff(cell[order]) > 0
    table.require(is_new, "height", "repeats an earlier row's place. Keep one; a bird cage needs an angle column.")
    counts = np.bincount(row)
    if not len(counts) or counts.min() < 2 or len(angles) * len(heights) > 4 * max(len(cell), 1_000_000):
        raise InputError(
            f"{table.source}: each angle needs two heights or more, on about the same grid. "
            "Join separate traces with `pistonfem link`."
        )
    if len(cell) == len(angles) * len(heights):
        grid = deviation[order].reshape(len(angles), -1)
    else:
        lines = np.split(order, np.cumsum(counts)[:-1])
        kept = slice(max(column[line[0]] for line in lines), min(column[line[-1]] for line in lines) + 1)
        grid = np.array([np.interp(heights[kept], heights[column[line]], deviation[line]) for line in lines])
        heights = heights[kept]
        if len(heights) < 2:
            raise InputError(
                f"{table.source}: the generatrices have no stretch of height in common. Check the heights."
            )
    return _round_the_circle(table, heights, angles, grid)


def _round_the_circle(table: Table, heights: Array, turns: Array, grid: Array) -> Surface:
    """0 and 360 degrees are one generatrix, measured twice."""
    angles, same = np.unique(np.round(turns % 1, 9) % 1, return_inverse=True)
    total = np.zeros((len(angles), len(heights)))
    np.add.at(total, same, grid)
    if len(angles) > 1 and np.diff(angles, append=angles[0] + 1).max() > 0.5 + 1e-6:
        raise InputError(f"{table.source}: the angles leave over half of the circle unmeasured. Check their unit.")
    return Surface(heights, 2 * np.pi * angles, total / np.bincount(same)[:, None])


def _check_cover(name: str, part: Part, surface: Surface, engagement: Engagement, notes: Notes) -> None:
    """Refuse a profile that leaves part of the engagement unknown, or warn if the user allows it."""
    start, end = float(surface.heights[0]), float(surface.heights[-1])
    if start <= engagement.low + HEALING_TOLERANCE and end >= engagement.high - HEALING_TOLERANCE:
        return

    def shortfall(units: DisplayUnits) -> str:
        return (
            f"{name}.profile covers z = {units.length.number(round(start, 12))} to {length_text(end, units)} of the "
            f"assembly, and the engagement runs from {units.length.number(round(engagement.low, 12))} to "
            f"{length_text(engagement.high, units)}."
        )

    if not part.extrapolate_profile:
        remedy = f"Extend it, or set {name}.extrapolate_profile = true to hold its end values."
        raise InputError(f"{shortfall(notes.written_units)} {remedy}")
    notes.add("profile-extrapolated", lambda units: f"{shortfall(units)} Its end values are held over the rest.")
