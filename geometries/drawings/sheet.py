"""Every way of reading the figures of a sheet as the section of a turned part."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geometries.arrays import Array
from geometries.display_units import DisplayUnits
from geometries.drawings import limits
from geometries.drawings.candidates import Candidate, Evidence
from geometries.drawings.dxf import Sheet, Stroke, Style
from geometries.drawings.faces import outlines_beside_axis
from geometries.drawings.layers import Layer, in_metres, is_annotation, layer_of
from geometries.drawings.limits import WIDEST_GAP
from geometries.drawings.loops import box, inside, same_shape, tidied
from geometries.drawings.network import EXACT, Neighbourhood, middle
from geometries.drawings.sheet_axes import SheetAxis, drawn_axes, mirror_axes
from geometries.errors import InputError
from geometries.reading.fields import suggestion
from geometries.remarks import Remark
from geometries.shapes.contours import moved
from geometries.shapes.outline import Loop


@dataclass(frozen=True)
class Findings:
    candidates: tuple[Candidate, ...]
    loose_ends: tuple[complex, ...] = ()
    """Where lines stop without meeting another, on the sheet, in metres: the two that are closest come first."""


@dataclass(frozen=True, eq=False)
class _Half:
    """An outline on one side of an axis."""

    loop: Loop
    side: int
    figure: int
    is_cut: bool
    """Whether it reaches the axis, and its figure goes on beyond."""


@lru_cache(maxsize=32)
def find_outlines(sheet: Sheet, unit: float, wanted: str | None, together: bool, shown: DisplayUnits) -> Findings:
    """The outlines on the `wanted` layer; or on each layer; or, if `together`, on all the layers taken as one."""
    strokes = in_metres(sheet, unit)
    layers = _layers(strokes, wanted, together)
    axes = drawn_axes(stroke.edge for stroke in strokes if stroke.style == Style.CENTRE_LINE)
    _check_outlines(layers)
    all_boxes = np.array([corners for layer in layers for corners in layer.boxes.values()]).reshape(-1, 2)
    candidates = []
    for layer in layers:
        frames = {number for number in layer.closed if _is_frame(layer, number, all_boxes)}
        unused = np.concatenate([layer.middles, _other_lines(strokes, layer, wanted)])
        for axis in [*axes, *mirror_axes(layer.boxes)]:
            for half, twin in _paired(_halves(layer, axis)):
                if twin or axis.evidence == Evidence.CENTRE_LINE or not (half.is_cut or axis.figures):
                    is_decoration = half.figure in frames or is_annotation(layer.names[0])
                    candidates.append(_candidate(sheet, layer, axis, half, twin, unused, is_decoration, shown))
    ends = [point for layer in layers if not is_annotation(layer.names[0]) for point in layer.loose_ends()]
    return Findings(tuple(candidates), _closest_pair(ends))


def _layers(strokes: list[Stroke], wanted: str | None, together: bool) -> list[Layer]:
    names = list(dict.fromkeys(stroke.layer for stroke in strokes))
    if wanted is not None:
        matching = tuple(name for name in names if name.casefold() == wanted.casefold())
        if not matching:
            raise InputError(
                f'has no lines on the layer "{wanted}" that drawing_layer names. {suggestion(wanted, names)}'
            )
        return [layer_of(strokes, matching, any_style=True)]
    visible = list(dict.fromkeys(stroke.layer for stroke in strokes if stroke.style == Style.VISIBLE))
    if len(visible) > limits.LAYERS:
        raise InputError(f"has lines on over {limits.LAYERS} layers, which is the limit. Name one with drawing_layer.")
    if together:
        drawn = tuple(name for name in visible if not is_annotation(name))
        return [layer_of(strokes, drawn)] if len(drawn) > 1 else []
    return [layer_of(strokes, (name,)) for name in visible]


def _check_outlines(layers: list[Layer]) -> None:
    """By Euler's formula, a figure encloses one more face than it has edges beyond its vertices."""
    count = 0
    for figure in (figure for layer in layers for figure in layer.figures):
        count += len(figure) - len({end for edge in figure for end in (edge.start, edge.end)}) + 1
    if count > limits.OUTLINES:
        raise InputError(
            f"has {count} closed outlines, over the limit of {limits.OUTLINES}. "
            "Put the part's on a layer of its own, and name it with drawing_layer."
        )


def _other_lines(strokes: list[Stroke], layer: Layer, wanted: str | None) -> Array:
    """The middles of the lines that are not the layer's own, and could show a hollow or a hole in its outline."""

    def counts(stroke: Stroke) -> bool:
        if is_annotation(stroke.layer):
            return False
        if stroke.style == Style.VISIBLE:
            return wanted is None and stroke.layer not in layer.names
        return stroke.style in (Style.DASHED, Style.CIRCLE)

    return np.array([middle(stroke.edge) for stroke in strokes if counts(stroke)], dtype=complex)


def _is_frame(layer: Layer, number: int, all_boxes: Array) -> bool:
    """Whether a figure is a rectangle round another, with whatever hangs on it."""
    low, high = layer.boxes[number]
    corners = (low, high, complex(low.real, high.imag), complex(high.real, low.imag))
    margins = np.concatenate([all_boxes[:, :1] - low, high - all_boxes[:, 1:]], axis=1)
    if not np.any(np.minimum(margins.real, margins.imag).min(axis=1) > WIDEST_GAP):
        return False
    ends = [end for edge in layer.closed[number] for end in (edge.start, edge.end)]
    return all(any(abs(end - corner) <= WIDEST_GAP for end in ends) for corner in corners)


def _halves(layer: Layer, axis: SheetAxis) -> list[_Half]:
    halves = []
    for number in axis.figures or range(len(layer.figures)):
        edges = layer.figures[number]
        samples = axis.section(layer.samples[number])
        radii, heights = samples.real, samples.imag
        if heights.max() < axis.span[0] or heights.min() > axis.span[1]:
            continue
        sides = [side for side in (1, -1) if (side * radii).max() > WIDEST_GAP]
        if number not in layer.closed and len(sides) == 1 and np.abs(radii).min() > WIDEST_GAP:
            continue
        found = {side: outlines_beside_axis(axis.section_edges(edges, side), WIDEST_GAP) for side in sides}
        for side, loops in found.items():
            halves += [_Half(loop, side, number, bool(found.get(-side)) and not box(loop)[0].real) for loop in loops]
    return halves


def _paired(halves: list[_Half]) -> Iterator[tuple[_Half, _Half | None]]:
    """Each outline once, with its mirror image if that is drawn too."""
    left: Neighbourhood[_Half] = Neighbourhood(3 * WIDEST_GAP)
    for half in halves:
        if half.side < 0:
            left.add(box(half.loop)[1], half)
    mirrored = set()
    for half in halves:
        if half.side > 0:
            near = left.near(box(half.loop)[1])
            twin = next((other for other in near if same_shape(half.loop, other.loop, 2 * WIDEST_GAP)), None)
            mirrored.add(twin)
            yield half, twin
    yield from ((half, None) for half in halves if half.side < 0 and half not in mirrored)


def _candidate(
    sheet: Sheet,
    layer: Layer,
    axis: SheetAxis,
    half: _Half,
    twin: _Half | None,
    unused: Array,
    is_decoration: bool,
    shown: DisplayUnits,
) -> Candidate:
    numbers = {half.figure, twin.figure} if twin else {half.figure}
    gap = max(layer.widest_gaps[number] for number in numbers)
    loop = half.loop
    if twin:
        # A diameter is the distance between the two halves, even if the centre line is a little off their middle.
        shift = (box(twin.loop)[1].real - box(loop)[1].real) / 2
        loop = moved(loop, lambda point: point + shift if point.real else point)

    notes = []
    if gap > 20 * EXACT * WIDEST_GAP:
        notes.append(
            Remark(
                "drawing-gaps",
                lambda units: f"has lines that miss by up to {units.gap.text(gap, '.3g')}. They were joined.",
                shown,
            )
        )
    if len(layer.names) > 1:
        notes.append(Remark("drawing-choice", f"has no outline on one layer, so {layer.label} were read as one."))
    if sheet.sloping_layers.intersection(layer.names):
        wording = (
            f"has lines on {layer.label} that do not lie flat on the sheet. They were read as they are seen, "
            "which is shorter than they are: check the part's length."
        )
        notes.append(Remark("drawing-scale", wording))
    if axis.evidence == Evidence.SYMMETRY:
        wording = "has no centre line, and was read as a full section about its line of symmetry."
        notes.append(Remark("drawing-axis", wording))
    if half.is_cut and not twin:
        wording = "is not the same on both sides of its centre line, and one side alone was read."
        notes.append(Remark("drawing-axis", wording))
    if inside(loop, axis.section(unused, half.side), 2 * WIDEST_GAP).any():
        wording = (
            "has lines inside the outline, which were passed over: all of it is taken as material. "
            "If they show a hollow, draw that in section, in unbroken lines."
        )
        notes.append(Remark("drawing-lines-inside", wording))
    fault = None
    enclosed = np.array(list(layer.closed))[inside(loop, axis.section(layer.marks, half.side), 2 * WIDEST_GAP)]
    if set(enclosed.tolist()) - numbers:
        fault = (
            f"has a second outline inside the part's, on {layer.label}. A section cannot have a closed void: "
            "remove it, or move it to another layer."
        )
    return Candidate(
        loop=tidied(loop, max(2 * gap, EXACT * WIDEST_GAP)),
        axis=axis.in_space(sheet.plane),
        evidence=axis.evidence,
        label=layer.label,
        names=layer.names,
        figures=frozenset((layer.label, number) for number in numbers),
        is_decoration=is_decoration,
        precision=gap,
        notes=tuple(notes),
        fault=fault,
    )


def _closest_pair(points: list[complex]) -> tuple[complex, ...]:
    """The likeliest two sides of a break in an outline."""
    ends = np.array(points[:1000], dtype=complex)
    if len(ends) < 2:
        return tuple(points)
    distances = np.abs(ends[:, None] - ends) + np.diag(np.full(len(ends), np.inf))
    return tuple(ends[list(np.unravel_index(distances.argmin(), distances.shape))].tolist())
