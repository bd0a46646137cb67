"""Opening a DXF file with ezdxf, within the limits."""

import io
import logging
import re
from collections.abc import Iterable
from typing import Any

from geometries.drawings import limits
from geometries.errors import InputError
from geometries.reading.text import decode

BINARY_MARK = b"AutoCAD Binary DXF"

_RECORD = re.compile(rb"\n *0\r?\n[A-Z3]")
_POINT = re.compile(rb"\n *1[01]\r?\n *[-+.\d]+\r?\n *2[01]\r?\n")
_BINARY_RECORD = re.compile(rb"\0(?:LINE|ARC|CIRCLE|ELLIPSE|SPLINE|VERTEX|LWPOLYLINE|INSERT|POINT|M?TEXT|HATCH)\0")
_BINARY_POINT = re.compile(rb"\n\0.{8}\x14\0", re.DOTALL)
_TRIM = "Save the part's section alone in a new file."

# With no handler at all, Python would print ezdxf's complaints about a file on the terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def open_dxf(content: bytes) -> Any:
    """The ezdxf document. Nothing is repaired, since a repair may drop a line or change a number."""
    binary = content.startswith(BINARY_MARK)
    _check_count(_BINARY_RECORD if binary else _RECORD, content, limits.DXF_RECORDS, "entities")
    _check_count(_BINARY_POINT if binary else _POINT, content, limits.DXF_POINTS, "points")
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    if binary:
        return Drawing.load(binary_tags_loader(content))
    text = _text(content).strip()
    if not re.search(r"\n\s*EOF\b", text[-1000:]):
        raise InputError("is cut short: it does not end with EOF. Export or copy it again.")
    return Drawing.read(io.StringIO(re.sub(r"[ \t]+\n", "\n", text) + "\n"))


def _text(content: bytes) -> str:
    """Older files are in the code page that their header names, and newer ones in UTF-8."""
    from ezdxf.tools.codepage import toencoding

    page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", content[:100_000])
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        if page:
            content = content.decode(toencoding(page[1].decode()), "replace").encode()
    try:
        return decode(content)
    except InputError:
        raise InputError("is damaged: it holds bytes that are not text. Export it again.") from None


def _check_count(pattern: re.Pattern[bytes], content: bytes, limit: int, what: str) -> None:
    for count, _ in enumerate(pattern.finditer(content), 1):
        if count > limit:
            raise InputError(f"has over {limit} {what}, which is the limit. {_TRIM}")


def check_curves(count: int) -> None:
    if count > limits.DXF_CURVES:
        raise InputError(
            f"has over {limits.DXF_CURVES} lines and arcs, counting each copy of a block, which is the limit. {_TRIM}"
        )


def _spline_size(spline: Any) -> int:
    points = max(spline.control_point_count(), spline.fit_point_count())
    if points > limits.SPLINE_POINTS or spline.dxf.degree > limits.SPLINE_DEGREE:
        raise InputError(
            f"has a spline of {points} points and degree {spline.dxf.degree}; the limits are {limits.SPLINE_POINTS} "
            f"and {limits.SPLINE_DEGREE}. Simplify it, or export it as arcs."
        )
    return points


def check_blocks(entities: Iterable[Any], document: Any) -> None:
    """Count what the blocks would expand to, without expanding them."""
    sizes: dict[str, int] = {}

    def count(members: Iterable[Any], within: tuple[str, ...]) -> int:
        total = 0
        for entity in members:
            kind = entity.dxftype()
            if kind == "INSERT":
                copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
                total += copies * max(block_size(entity.dxf.name, within), 1)
            elif kind in ("LWPOLYLINE", "POLYLINE"):
                total += len(entity)
            elif kind == "SPLINE":
                total += _spline_size(entity)
            elif within or kind in ("LINE", "ARC", "CIRCLE", "ELLIPSE"):
                total += 1
            check_curves(total)
        return total

    def block_size(name: str, within: tuple[str, ...]) -> int:
        if name in within or len(within) >= limits.BLOCK_DEPTH:
            raise InputError(
                f'has the block "{name}" inside itself, or nested over {limits.BLOCK_DEPTH} deep. Explode the blocks.'
            )
        if name not in sizes:
            block = document.blocks.get(name)
            if block is None:
                raise InputError(f'inserts the block "{name}", and does not hold it. Export it again, with its blocks.')
            sizes[name] = count(block, (*within, name))
        return sizes[name]

    count(entities, ())
