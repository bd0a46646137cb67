"""A DXF file as a sheet of strokes: lines and arcs in one plane, each with its layer and its meaning."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np
from scipy import constants

from geometries.arrays import Array
from geometries.drawings.curves import lines_and_arcs
from geometries.drawings.dxf_curves import Piece, pieces
from geometries.drawings.dxf_file import check_blocks, check_curves, open_dxf
from geometries.errors import InputError
from geometries.shapes.outline import Edge

_UNITS = {
    1: constants.inch, 2: constants.foot, 4: 1e-3, 5: 1e-2, 6: 1.0, 8: 1e-6 * constants.inch, 9: constants.mil,
    12: 1e-9, 13: 1e-6, 14: 0.1,
}  # fmt: skip
"""Metres in the unit, for each value of $INSUNITS in which a gauge could be drawn."""
_CENTRE_TYPE = re.compile(r"cent(er|re)|dash_?dot|chain|mitte|strichpunkt|ISO(04|08|10)", re.IGNORECASE)
_DASHED_TYPE = re.compile(r"hidden|dash|dot|phantom|divide|verdeckt|ISO\d\d", re.IGNORECASE)
_CENTRE_LAYER = re.compile(
    r"(.*[\W\d_])?(cent(er|re)[\W_]?(lines?)?|cl|ax[ie]s|achsen?|mittellinien?)([\W\d_]*|\s*\(.*\))", re.IGNORECASE
)
_HIDDEN_LAYER = re.compile(r"\bhidden|verdeckt", re.IGNORECASE)
_FARTHEST = 1e12
_ENDLESS = ("XLINE", "RAY")
_SOME_SHARES = np.array([0, 0.3, 0.6, 1])
_SLOPE = 1e-3
"""A line that leaves the sheet by less than this share of its length looks shorter by under a millionth."""


class Style(Enum):
    VISIBLE = auto()
    CENTRE_LINE = auto()
    DASHED = auto()
    CIRCLE = auto()
    """A whole circle is a hole or an end view, and never part of a turned outline."""
    SWITCHED_OFF = auto()


@dataclass(frozen=True)
class Stroke:
    edge: Edge
    layer: str
    style: Style


@dataclass(frozen=True, eq=False)
class Sheet:
    strokes: tuple[Stroke, ...]
    """In the file's own unit."""
    plane: tuple[int, int]
    """Which two of x, y and z run across the sheet and up it."""
    unit: float | None
    """In metres, if the file states it."""
    dimension_factor: float
    """What its dimensions multiply lengths by: 1, unless the view is drawn to a scale."""
    sloping_layers: frozenset[str]
    """Those with visible lines that leave the plane, and so are seen too short."""


@dataclass(frozen=True)
class _Placed:
    """A piece of an entity, and the matrix that takes rows of (x, y, z, 1) from its block to the drawing."""

    piece: Piece
    matrix: Array
    layer: str
    style: Style
    is_endless: bool = False
    """Its piece then gives only a point and a direction."""

    def at(self, shares: Array) -> Array:
        points = self.piece(shares) if callable(self.piece) else self.piece
        return points @ self.matrix[:3, :3] + self.matrix[3, :3]


def read_sheet(content: bytes) -> Sheet:
    try:
        with np.errstate(all="ignore"):
            # For a file with no header, ezdxf makes one up, in metres.
            return _sheet(open_dxf(content), states_unit=b"$INSUNITS" in content.replace(b"\0", b""))
    except (InputError, ImportError):
        raise
    except Exception as error:  # ezdxf meets a damaged file with errors of many kinds
        reason = " ".join(str(error).split())[:120].rstrip(".") or "it ends too soon"
        raise InputError(f"is damaged, and cannot be read as DXF ({reason}). Export it again.") from None


def _sheet(document: Any, states_unit: bool) -> Sheet:
    placed: list[_Placed] = []
    # Some programs export the whole drawing on a paper sheet, and leave the model empty.
    for name in document.layouts.names_in_taborder():
        layout = document.layouts.get(name)
        check_blocks(layout, document)
        placed = list(_expand(layout, document, np.eye(4), None))
        if not all(item.is_endless for item in placed):
            break
    else:
        raise InputError(
            "holds no lines, arcs, polylines or splines. Hatches, regions and 3D solids are not read from DXF: "
            "export the section's outline, or the solid as STEP."
        )
    samples = [(item, item.at(_SOME_SHARES)) for item in placed if not item.is_endless]
    points = np.concatenate([sample for _, sample in samples])
    plane = _plane(points)
    sloping = frozenset(item.layer for item, at in samples if item.style == Style.VISIBLE and _slopes(at, plane))
    if sloping and _lie_in_one_plane(points):
        raise InputError(
            "is drawn in a plane that is tilted against x, y and z, so its view would be foreshortened. "
            "Export the section as seen square on, in the x-y plane."
        )
    strokes: list[Stroke] = []
    for item in (_reaching_past(points, item) if item.is_endless else item for item in placed):
        strokes += [Stroke(edge, item.layer, item.style) for edge in _flattened(item, plane)]
        check_curves(len(strokes))
    factors = [entity.override().get("dimlfac", 1.0) for entity in layout.query("DIMENSION")]
    unit = _UNITS.get(document.header.get("$INSUNITS", 0)) if states_unit else None
    return Sheet(tuple(strokes), plane, unit, float(np.median(factors)) if factors else 1.0, sloping)


def _expand(
    entities: Iterable[Any], document: Any, matrix: Array, parent: tuple[str, str, bool] | None
) -> Iterator[_Placed]:
    """`parent` is the layer and line type of the insert that holds the entities, and whether it is frozen."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    parent_layer, parent_type, parent_frozen = parent or ("0", "", False)
    for entity in entities:
        if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible", 0):
            continue
        layer = parent_layer if entity.dxf.layer == "0" else entity.dxf.layer
        settings = document.layers.get(layer) if document.layers.has_entry(layer) else None
        inherited = {"BYLAYER": settings.dxf.linetype if settings else "", "BYBLOCK": parent_type}
        line_type = inherited.get(entity.dxf.linetype.upper(), entity.dxf.linetype)
        frozen = parent_frozen or bool(settings and settings.is_frozen())
        if entity.dxftype() == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                placement = np.array(list(copy.matrix44().rows())) @ matrix
                yield from _expand(entity.block(), document, placement, (layer, line_type, frozen))
        else:
            is_off = frozen or bool(settings and settings.is_off())
            style = Style.SWITCHED_OFF if is_off else _style(entity.dxftype(), layer, line_type)
            name = decode_dxf_unicode(settings.dxf.name if settings else layer)
            if entity.dxftype() not in _ENDLESS:
                yield from (_Placed(piece, matrix, name, style) for piece in pieces(entity))
            elif style == Style.CENTRE_LINE:  # any other is a construction line
                start = np.array(entity.dxf.start.xyz)
                yield _Placed(np.array([start, start + entity.dxf.unit_vector.xyz]), matrix, name, style, True)


def _reaching_past(points: Array, endless: _Placed) -> _Placed:
    """The stretch of an endless line that runs beside all the points, and as far again either way."""
    start, further = endless.at(np.array([0.0, 1.0]))
    step = further - start
    along = (points - start) @ step / (step @ step)
    ends = np.array([along.min() - np.ptp(along), along.max() + np.ptp(along)])
    if not np.all(np.abs(ends) < _FARTHEST):
        raise ValueError("an endless line has no direction")
    return replace(endless, piece=start + ends[:, None] * step, matrix=np.eye(4))


def _style(kind: str, layer: str, line_type: str) -> Style:
    if _CENTRE_TYPE.search(line_type) or _CENTRE_LAYER.fullmatch(layer):
        return Style.CENTRE_LINE
    if _DASHED_TYPE.search(line_type) or _HIDDEN_LAYER.search(layer):
        return Style.DASHED
    return Style.CIRCLE if kind == "CIRCLE" else Style.VISIBLE


def _plane(points: Array) -> tuple[int, int]:
    """x and y, unless the section stands in one of the other two planes."""
    if not np.all(np.abs(points) < _FARTHEST):
        raise InputError("is damaged: a coordinate is not a number, or is absurdly large. Export it again.")
    is_flat = np.ptp(points, axis=0) <= 1e-6 * np.ptp(points, axis=0).max()
    if is_flat[2] or not is_flat.any():
        return 0, 1
    return (0, 2) if is_flat[1] else (1, 2)


def _slopes(points: Array, plane: tuple[int, int]) -> bool:
    """Whether a line leaves the sheet, and is not merely seen end on."""
    extent = np.ptp(points, axis=0)
    depth, seen = extent[3 - sum(plane)], extent[list(plane)].max()
    return bool(depth > _SLOPE * seen and seen > _SLOPE * depth)


def _lie_in_one_plane(points: Array) -> bool:
    spreads = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return len(spreads) < 3 or bool(spreads[2] <= 1e-4 * spreads[1])


def _flattened(item: _Placed, plane: tuple[int, int]) -> list[Edge]:
    def on_sheet(shares: Array) -> Array:
        points = item.at(shares)
        return points[:, plane[0]] + 1j * points[:, plane[1]]

    if callable(item.piece):
        return lines_and_arcs(on_sheet)
    start, end = on_sheet(np.array([0.0, 1.0])).tolist()
    return [Edge(start, end)] if start != end else []
