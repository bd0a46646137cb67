"""The nodes, cells and physical names of a gmsh .msh file: formats 2, 4.0 and 4.1, as text or binary.

meshio keeps one name for each cell and fails on files written with Mesh.SaveAll, and gmsh itself can end the process
on a damaged file.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from geometries.arrays import Array
from geometries.errors import InputError
from geometries.reading.text import decode


@dataclass(frozen=True)
class CellType:
    dimension: int
    corners: int
    order: int
    nodes: int


_CELL_TYPES = {
    15: CellType(0, 1, 1, 1),
    1: CellType(1, 2, 1, 2), 8: CellType(1, 2, 2, 3), 26: CellType(1, 2, 3, 4), 27: CellType(1, 2, 4, 5),
    28: CellType(1, 2, 5, 6),
    2: CellType(2, 3, 1, 3), 9: CellType(2, 3, 2, 6), 20: CellType(2, 3, 3, 9), 21: CellType(2, 3, 3, 10),
    22: CellType(2, 3, 4, 12), 23: CellType(2, 3, 4, 15), 24: CellType(2, 3, 5, 15), 25: CellType(2, 3, 5, 21),
    3: CellType(2, 4, 1, 4), 16: CellType(2, 4, 2, 8), 10: CellType(2, 4, 2, 9), 39: CellType(2, 4, 3, 12),
    36: CellType(2, 4, 3, 16), 40: CellType(2, 4, 4, 16), 37: CellType(2, 4, 4, 25),
}  # fmt: skip
"""By gmsh's number for each. A cell lists its corners, then the nodes within each side in turn, then any others."""


@dataclass(frozen=True)
class Cells:
    """Cells of one type that belong to the same physical groups. Each row has the numbers of one cell's nodes."""

    type: CellType
    groups: frozenset[int]
    nodes: list[list[int]]
    entity: int = 0
    """The number of their point, curve or surface, in format 4."""


@dataclass(frozen=True)
class MshFile:
    points: dict[int, list[float]]
    """x, y and z by the node's number."""
    cells: list[Cells]
    names: dict[tuple[int, int], str]
    """By dimension and group."""
    surfaces_left_out: frozenset[int]
    """The numbers of the model's surfaces that have no cells in the file. Format 2 does not tell."""


def read_msh(content: bytes) -> MshFile:
    if not content.startswith((b"$MeshFormat\n", b"$MeshFormat\r\n")):  # saved again by an editor
        content = decode(content).encode()
    try:
        return _read(content)
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError) as error:
        raise InputError(f"is not a gmsh mesh that can be read ({error}). Save it again from gmsh.") from None


class _Numbers:
    """The numbers of one section, taken in turn. A layout has a letter for each: i(nt), s(ize) or d(ouble)."""

    def __init__(self, content: bytes, binary_types: dict[str, str] | None) -> None:
        self.content, self.binary_types, self.position = content, binary_types, 0
        self.values = None if binary_types else np.array(content.split(), dtype=float)

    def rows(self, count: float, layout: str) -> Array:
        if not 0 <= count <= len(self.content):
            raise ValueError("it declares more than it holds")
        count = int(count)
        if self.values is not None:
            start, self.position = self.position, self.position + count * len(layout)
            if self.position > len(self.values):
                raise ValueError("it declares more than it holds")
            return self.values[start : self.position].reshape(count, len(layout))
        assert self.binary_types is not None
        record = np.dtype([("", self.binary_types[letter]) for letter in layout])
        records = np.frombuffer(self.content, record, count, self.position)
        self.position += records.nbytes
        return np.column_stack([records[name] for name in record.names or ()]).astype(float)

    def whole(self, layout: str) -> list[int]:
        return [int(value) for value in self.rows(1, layout)[0]]

    def listed(self) -> list[int]:
        """Integers that are led by their count."""
        return [int(value) for value in self.rows(self.whole("s")[0], "i")[:, 0]]


def _section(content: bytes, name: str) -> bytes | None:
    start = re.search(rb"^[ \t]*\$%b[ \t]*\r?\n" % name.encode(), content, re.MULTILINE)
    if start is None:
        return None
    end = content.find(b"$End" + name.encode(), start.end())
    if end < 0:
        raise ValueError(f"its {name} section does not end")
    return content[start.end() : end]


def _required(content: bytes, name: str) -> bytes:
    if (section := _section(content, name)) is None:
        raise ValueError(f"it has no {name} section")
    return section


def _read(content: bytes) -> MshFile:
    header, _, byte_order_mark = _required(content, "MeshFormat").partition(b"\n")
    version, is_binary, size = (float(word) for word in header.split())
    if not 2 <= version < 4.2 or 3 <= version < 4:
        raise ValueError(f"its format is {version:g}, and formats 2 and 4 are known")
    if _section(content, "PartitionedEntities") is not None:
        raise InputError("is partitioned, which hides its names. Save it again from gmsh, in one partition.")
    order = ">" if byte_order_mark.startswith(b"\0") else "<"
    types = {"i": f"{order}i4", "s": f"{order}u{4 if size == 4 else 8}", "d": f"{order}f8"} if is_binary else None
    if _section(content, "ParametricNodes") is not None:
        raise InputError("was saved in format 2 with Mesh.SaveParametric. Save it again from gmsh, in format 4.1.")
    nodes, elements = _required(content, "Nodes"), _required(content, "Elements")
    left_out: set[int] = set()
    if version < 3:
        points, cells = _nodes_2(nodes, types), _cells_2(elements, types)
    else:
        is_4_0 = version < 4.1
        entities = _section(content, "Entities")
        groups = _groups_of_entities(_Numbers(entities, types), is_4_0) if entities else {}
        points = _nodes_4(_Numbers(nodes, types), is_4_0)
        cells = _cells_4(_Numbers(elements, types), groups, is_4_0)
        left_out = {entity for dimension, entity in groups if dimension == 2}
        left_out -= {block.entity for block in cells if block.type.dimension == 2 and block.nodes}
    named = re.findall(rb'(\d+)\s+-?(\d+)\s+"([^"\n]*)"', _section(content, "PhysicalNames") or b"")
    names = {(int(dimension), int(group)): name.decode(errors="replace") for dimension, group, name in named}
    return MshFile(points, cells, names, frozenset(left_out))


def _cell_type(number: int) -> CellType:
    if number not in _CELL_TYPES:
        raise InputError(
            f"has cells of gmsh's type {number}, which are solid or of a very high order. "
            "Mesh the section in two dimensions, to first or second order."
        )
    return _CELL_TYPES[number]


def _by_number(numbers: Array, coordinates: Array) -> dict[int, list[float]]:
    if not (np.isfinite(numbers).all() and np.abs(coordinates).max(initial=0) < 1e12):
        raise ValueError("a node is not at a finite place")
    return dict(zip(numbers.astype(np.int64).tolist(), coordinates.tolist(), strict=True))


def _nodes_2(section: bytes, types: dict[str, str] | None) -> dict[int, list[float]]:
    count, _, rest = section.lstrip().partition(b"\n")
    rows = _Numbers(rest, types).rows(int(count), "iddd")
    return _by_number(rows[:, 0], rows[:, 1:])


def _cells_2(section: bytes, types: dict[str, str] | None) -> list[Cells]:
    """Format 2 lists a cell once for each of its groups. A negative group only reverses the cell."""
    count, _, rest = section.lstrip().partition(b"\n")
    numbers, found = _Numbers(rest, types), defaultdict(list)
    remaining = int(count)
    while remaining > 0:
        if types:
            type_number, in_block, tag_count = numbers.whole("iii")
        else:
            (_, type_number, tag_count), in_block = numbers.whole("iii"), 1
        if in_block < 1 or not 0 <= tag_count < 100:
            raise ValueError("a cell is damaged")
        cell_type, first_tag = _cell_type(type_number), 1 if types else 0
        for row in numbers.rows(in_block, "i" * (first_tag + tag_count + cell_type.nodes)).tolist():
            group = abs(int(row[first_tag])) if tag_count else 0
            found[cell_type, group].append([int(node) for node in row[first_tag + tag_count :]])
        remaining -= in_block
    return [Cells(cell_type, frozenset({group} - {0}), nodes) for (cell_type, group), nodes in found.items()]


def _groups_of_entities(numbers: _Numbers, is_4_0: bool) -> dict[tuple[int, int], frozenset[int]]:
    """The physical groups of each point, curve and surface, by its dimension and number."""
    groups = {}
    for dimension, count in enumerate(numbers.whole("ssss")):
        for _ in range(count):
            (entity,) = numbers.whole("i")
            numbers.rows(1, "ddd" if dimension == 0 and not is_4_0 else "dddddd")  # its place, or the box round it
            groups[dimension, entity] = frozenset(abs(group) for group in numbers.listed())
            if dimension > 0:
                numbers.listed()  # its boundary
    return groups


def _block_header(numbers: _Numbers, is_4_0: bool) -> tuple[int, int, int, int]:
    """The dimension and number of the block's entity, what kind of block it is, and its length."""
    first, second, kind, count = numbers.whole("iiis")
    return (second, first, kind, count) if is_4_0 else (first, second, kind, count)


def _nodes_4(numbers: _Numbers, is_4_0: bool) -> dict[int, list[float]]:
    points: dict[int, list[float]] = {}
    for _ in range(numbers.whole("ss" if is_4_0 else "ssss")[0]):
        dimension, _entity, has_parameters, count = _block_header(numbers, is_4_0)
        layout = "ddd" + "d" * (min(dimension, 3) if has_parameters else 0)
        if is_4_0:
            rows = numbers.rows(count, "i" + layout)
            points |= _by_number(rows[:, 0], rows[:, 1:4])
        else:
            node_numbers = numbers.rows(count, "s")[:, 0]
            points |= _by_number(node_numbers, numbers.rows(count, layout)[:, :3])
    return points


def _cells_4(numbers: _Numbers, groups: dict[tuple[int, int], frozenset[int]], is_4_0: bool) -> list[Cells]:
    cells = []
    for _ in range(numbers.whole("ss" if is_4_0 else "ssss")[0]):
        dimension, entity, type_number, count = _block_header(numbers, is_4_0)
        cell_type = _cell_type(type_number)
        rows = numbers.rows(count, ("i" if is_4_0 else "s") * (1 + cell_type.nodes))
        nodes = [[int(node) for node in row] for row in rows[:, 1:].tolist()]
        cells.append(Cells(cell_type, groups.get((dimension, entity), frozenset()), nodes, entity))
    return cells
