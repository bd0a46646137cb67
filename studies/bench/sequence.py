"""How a run was laid out: which readings share a load or a series, and which way the pressure was going."""

import unicodedata
from dataclasses import dataclass

import numpy as np

from geometries.arrays import Array
from geometries.reading.headers import Column
from geometries.reading.tables import Table
from geometries.results import Frozen

SERIES = Column("series", (), ("cycle", "run", "series no", "series number"), required=False)
DIRECTION = Column("direction", (), ("up/down",), required=False)

_UP = ("up", "u", "ascending", "asc", "increasing", "inc", "rising", "↑", "+")
_DOWN = ("down", "d", "descending", "desc", "decreasing", "dec", "falling", "↓", "-", "−")
_MOST_SERIES = 100


@dataclass(frozen=True, eq=False)
class Layout(Frozen):
    """For each reading, the number of its load (from the lowest up) and of its series."""

    loads: Array
    series: Array
    series_names: tuple[str, ...]
    series_source: str
    """"column", or how the order of the loads gave them: "passes", or "cycles" of a pass up and a pass down."""
    descending: Array | None = None
    series_column_unused: bool = False
    """Whether the table has such a column, which only numbers its rows or its loads."""

    @property
    def counts(self) -> Array:
        """The number of readings at each load."""
        return np.bincount(self.loads)

    def means(self, values: Array) -> Array:
        """By load. `values` has a row for each reading."""
        sums = np.zeros((len(self.counts), *values.shape[1:]))
        np.add.at(sums, self.loads, values)
        return (sums.T / self.counts).T

    def members(self) -> list[Array]:
        """The places of the readings of each load."""
        return np.split(np.argsort(self.loads, kind="stable"), np.cumsum(self.counts)[:-1])


def pressure_groups(pressures: Array, within: float = 0.01) -> list[Array]:
    """The places of readings at one nominal pressure: those within 1 % of the lowest among them."""
    groups: list[list[int]] = []
    for index in np.argsort(pressures, kind="stable").tolist():
        if not groups or pressures[index] > (1 + within) * pressures[groups[-1][0]]:
            groups.append([])
        groups[-1].append(index)
    return [np.array(group) for group in groups]


def _visits(loads: Array) -> list[list[int]]:
    """The places of readings that follow one another at one load."""
    return [part.tolist() for part in np.split(np.arange(len(loads)), np.flatnonzero(np.diff(loads)) + 1)]


def _passes(loads: Array) -> list[list[int]]:
    """A pass ends where a load comes up again, or where a long climb or descent turns."""
    visits = _visits(loads)
    usual_repeats = int(np.percentile([len(visit) for visit in visits], 25))
    load_count = loads.max() + 1
    passes: list[list[int]] = [[]]
    seen: list[int] = []
    for before, visit in zip([[], *visits], visits, strict=False):
        load = int(loads[visit[0]])
        is_long = len(seen) >= max(4, 0.6 * load_count) and abs(np.sign(np.diff(seen)).sum()) == len(seen) - 1
        turns = is_long and (load - seen[-1]) * (seen[-1] - seen[0]) < 0
        if load in seen or turns:
            # At the turn of 1 2 3 3 2 1, the second 3 belongs to the way down.
            carried = before[len(before) // 2 :] if len(before) >= 2 * usual_repeats else []
            del passes[-1][len(passes[-1]) - len(carried) :]
            passes.append(carried)
            seen = [seen[-1]] if carried else []
        passes[-1] += visit
        seen.append(load)
    # A point or two measured again is no series of its own.
    whole = passes[:1]
    for readings in passes[1:]:
        if len(set(loads[readings])) < min(3, load_count):
            whole[-1] += readings
        else:
            whole.append(readings)
    return whole


def _series_from_order(loads: Array) -> tuple[Array, str]:
    passes = _passes(loads)
    numbers = np.repeat(np.arange(len(passes)), [len(readings) for readings in passes])
    steps = [np.sign(np.diff(loads[readings])) for readings in passes]
    ways = np.array([np.sign(step.sum()) if abs(step.sum()) >= 0.6 * abs(step).sum() else 0 for step in steps])
    # The way up and the way down may share their errors. Taken together they are safe whether they do or not.
    if len(passes) >= 4 and len(passes) % 2 == 0 and (ways[::2] * ways[1::2] < 0).all():
        return numbers // 2, "cycles"
    return numbers, "passes"


def _labels(table: Table, column: str) -> list[str]:
    """An empty cell continues the label above it, as on a sheet that names each block once."""
    labels: list[str] = []
    for cell in table[column]:
        labels.append(cell or (labels[-1] if labels else ""))
    table.require(np.array([bool(label) for label in labels]), column, "is empty. Fill it in, or remove the column.")
    return labels


def _descending(table: Table) -> Array:
    words = [unicodedata.normalize("NFKC", label).casefold().rstrip(".") for label in _labels(table, DIRECTION.name)]
    table.require(np.isin(words, _UP + _DOWN), DIRECTION.name, 'is not a direction. Write "up" or "down".')
    return np.isin(words, _DOWN)


def _only_counts(labels: list[str], loads: Array) -> bool:
    """Whether a column such as "run" numbers the rows, or the loads, and so tells nothing of series."""
    names = {label.casefold() for label in labels}
    pairs = {(label.casefold(), load) for label, load in zip(labels, loads.tolist(), strict=True)}
    return len(names) == len(labels) or len(names) == len(pairs) == loads.max() + 1 > 1


def layout_of(pressures: Array, table: Table | None = None, within: float = 0.01) -> Layout:
    """From the table's columns `series` and `direction`, where it has them; else from the order of the loads."""
    loads = np.zeros(len(pressures), int)
    for number, group in enumerate(pressure_groups(pressures, within)):
        loads[group] = number
    labels = _labels(table, SERIES.name) if table is not None and SERIES.name in table else []
    only_counts = bool(labels) and _only_counts(labels, loads)
    if labels and not only_counts:
        first_spelling = {label.casefold(): label for label in reversed(labels)}
        numbers = {label: number for number, label in enumerate(dict.fromkeys(map(str.casefold, labels)))}
        series, source = np.array([numbers[label.casefold()] for label in labels]), "column"
        names = [first_spelling[label] for label in numbers]
    else:
        series, source = _series_from_order(loads)
        names = [str(number + 1) for number in range(series.max() + 1)]
    if len(names) > _MOST_SERIES:  # neighbours taken together are series too, and keep the analysis quick
        together = -(-len(names) // _MOST_SERIES)
        series = series // together
        names = [f"{names[i]} to {names[i : i + together][-1]}" for i in range(0, len(names), together)]
    descending = _descending(table) if table is not None and DIRECTION.name in table else None
    return Layout(loads, series, tuple(names), source, descending, only_counts)
