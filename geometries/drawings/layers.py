"""The strokes of a sheet, sorted into layers of connected figures."""

import cmath
import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometries.arrays import Array
from geometries.drawings.dxf import Sheet, Stroke, Style
from geometries.drawings.faces import enclosing
from geometries.drawings.limits import WIDEST_GAP
from geometries.drawings.loops import box
from geometries.drawings.network import connect, figures, middle
from geometries.shapes.outline import Edge

_ANNOTATION = re.compile(
    r"(?<![a-z])(dims?|dimensions?|hatch\w*|te?xt|notes?|title\w*|frame|border|defpoints|anno\w*|construction"
    r"|bema(ss|ß)ung|schraffur|rahmen|schriftfeld)(?![a-z])",
    re.IGNORECASE,
)
_FEWEST_HATCH_LINES = 4


def is_annotation(layer: str) -> bool:
    """Whether a layer's name says that it holds dimensions, hatching, text or a frame."""
    return bool(_ANNOTATION.search(layer))


@dataclass(frozen=True, eq=False)
class Layer:
    """The visible lines of one layer, or of several taken together, in metres."""

    names: tuple[str, ...]
    figures: list[list[Edge]]
    gaps: tuple[tuple[complex, float], ...]

    @property
    def label(self) -> str:
        quoted = ", ".join(f'"{name}"' for name in self.names)
        return f"layer {quoted}" if len(self.names) == 1 else f"layers {quoted}"

    @cached_property
    def closed(self) -> dict[int, list[Edge]]:
        """For each figure that encloses something, by its number, the edges that do."""
        return {number: edges for number, figure in enumerate(self.figures) if (edges := enclosing(figure))}

    @cached_property
    def boxes(self) -> dict[int, tuple[complex, complex]]:
        return {number: box(edges) for number, edges in self.closed.items()}

    @cached_property
    def middles(self) -> Array:
        """The middle of each edge."""
        return np.array([middle(edge) for figure in self.figures for edge in figure], dtype=complex)

    @cached_property
    def marks(self) -> Array:
        """One point of each closed figure."""
        return np.array([middle(edges[0]) for edges in self.closed.values()], dtype=complex)

    @cached_property
    def widest_gaps(self) -> list[float]:
        """For each figure, the most by which its lines missed one another."""
        gap_at = dict(sorted(self.gaps, key=lambda gap: gap[1]))
        return [max(gap_at.get(end, 0.0) for e in figure for end in (e.start, e.end)) for figure in self.figures]

    @cached_property
    def samples(self) -> list[Array]:
        """For each figure, the ends and middles of its edges."""
        return [np.array([(edge.start, middle(edge), edge.end) for edge in figure]) for figure in self.figures]

    def loose_ends(self) -> list[complex]:
        meeting = Counter(end for figure in self.figures for edge in figure for end in (edge.start, edge.end))
        return [point for point, count in meeting.items() if count == 1]


def in_metres(sheet: Sheet, unit: float) -> list[Stroke]:
    def scaled(edge: Edge) -> Edge:
        return Edge(edge.start * unit, edge.end * unit, edge.turn)

    return [Stroke(scaled(stroke.edge), stroke.layer, stroke.style) for stroke in sheet.strokes]


def layer_of(strokes: list[Stroke], names: tuple[str, ...], any_style: bool = False) -> Layer:
    """With `any_style`, a layer that has no visible line gives those that are dashed or switched off."""
    own = [stroke for stroke in strokes if stroke.layer in names]
    edges = [stroke.edge for stroke in own if stroke.style == Style.VISIBLE]
    if any_style and not edges:
        edges = [stroke.edge for stroke in own if stroke.style != Style.CIRCLE]
    network = connect(_without_hatching(edges), WIDEST_GAP)
    return Layer(names, figures(network.edges), network.gaps)


def _without_hatching(edges: list[Edge]) -> list[Edge]:
    """Hatching that was saved as lines: many parallel and oblique, which end on the sides of other lines."""
    families, others = defaultdict(list), []
    for edge in edges:
        degrees = round(math.degrees(cmath.phase(edge.end - edge.start))) % 180
        if edge.turn or degrees % 90 == 0:
            others.append(edge)
        else:
            families[degrees].append(edge)
    if not others:
        return edges
    starts, ends = np.array([edge.start for edge in others]), np.array([edge.end for edge in others])
    lengths, is_line = np.abs(ends - starts), np.array([not edge.turn for edge in others])

    def on_a_side(point: complex) -> bool:
        place = (point - starts) / (ends - starts) * lengths
        between_ends = (place.real > WIDEST_GAP) & (place.real < lengths - WIDEST_GAP)
        return bool(np.any(is_line & between_ends & (np.abs(place.imag) <= WIDEST_GAP)))

    hatching: set[Edge] = set()
    for family in families.values():
        ending = [edge for edge in family if on_a_side(edge.start) or on_a_side(edge.end)]
        if len(ending) >= _FEWEST_HATCH_LINES and _evenly_spaced(ending):
            hatching.update(ending)
    return [edge for edge in edges if edge not in hatching]


def _evenly_spaced(lines: list[Edge]) -> bool:
    """Whether most are as far from their neighbours as the rest, which the chamfers of a part are not."""
    steps = np.diff(np.sort([(line.start / lines[0].direction(0)).imag for line in lines]))
    steps = steps[steps > WIDEST_GAP]
    if len(steps) < _FEWEST_HATCH_LINES - 1:
        return False
    usual = np.sort(steps)[len(steps) // 2]
    return bool(np.mean(np.abs(steps - usual) < 0.02 * usual) > 0.7) or len(lines) > 20
