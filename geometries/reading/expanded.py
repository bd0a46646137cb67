"""Columns of expanded uncertainty, brought to standard uncertainty by their coverage factor."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from geometries.arrays import Array
from geometries.errors import InputError
from geometries.reading.cells import ColumnReader
from geometries.reading.coverage import HIGHEST_FACTOR, LOWEST_FACTOR, split_coverage_factor, with_k_written_out
from geometries.reading.headers import COVERAGE_FACTOR, Expansion, Naming


@dataclass
class Division:
    """The coverage factors of each column of expanded uncertainty, row by row, and what the user must be told."""

    factors: dict[str, Array] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def coverage_factors(
    readers: Sequence[ColumnReader], namings: Sequence[Naming], rows: Array, texts: Sequence[str]
) -> Division:
    """k may stand in the header, in the cells, in a column of its own, or in one of the `texts` round the table.

    `namings` has the header's every column, also a U that is not read because u stands beside it.
    """
    k_column = next((reader.values for reader in readers if reader.heading.column is COVERAGE_FACTOR), None)
    if k_column is not None and np.isnan(k_column).all():  # a note beside the header, such as k | 2
        k_column, texts = None, [*texts, *(f"k {text}" for text in texts if re.fullmatch(r"[0-9.,]+", text))]
    if k_column is not None:
        _check_factors(k_column, rows)
    has_k_column = any(naming.column is COVERAGE_FACTOR for naming in namings)
    noted = _noted_factors(texts)
    expanded = [naming for naming in namings if naming.expansion in (Expansion.BY_CONVENTION, Expansion.STATED)]
    is_called_expanded = any(re.search(r"(?i)expanded|erweitert|élargie|\b95(?:[.,]\d+)? ?%", text) for text in texts)
    division = Division()
    for reader in readers:
        naming = reader.heading.naming
        if not naming.column.uncertainty:
            continue
        # The k in the file belongs to a U of the same quantity, if there is one. That of a density is no mass's.
        has_expanded = any(other.column.kinds[0] == naming.column.kinds[0] for other in expanded)
        is_expanded = naming.expansion != Expansion.STANDARD and (
            naming.expansion != Expansion.UNSAID or not has_expanded
        )
        factors = _own_factors(reader, rows, k_column if is_expanded else None)
        if factors is None and is_expanded and len(noted) == 1:
            factors = np.full(len(rows), noted[0])
            division.warnings.append(f'"{naming.text}" is divided by k = {noted[0]:g}, which a note in the file gives.')
        if factors is not None:
            division.factors[naming.column.name] = factors
        elif naming.expansion == Expansion.STATED:
            raise InputError(
                f'"{naming.text}" is an expanded uncertainty with no coverage factor. Add a column k, or write '
                '"k = 2" in its header.'
            )
        elif naming.expansion == Expansion.BY_CONVENTION:
            division.warnings.append(
                f'"{naming.text}" has no coverage factor, and is taken as a standard uncertainty. If it is expanded, '
                'add a column k or write "k = 2" in its header; if not, write u.'
            )
        elif (has_k_column or noted) and not expanded:
            division.warnings.append(
                f'"{naming.text}" is taken as a standard uncertainty, and the k in the file is not used. If it is '
                'expanded, write "k = 2" in its header.'
            )
        elif is_called_expanded and not expanded:
            division.warnings.append(
                f'"{naming.text}" is taken as a standard uncertainty, though a note in the file speaks of an expanded '
                'one. If it is expanded, write its "k = 2" in the header.'
            )
    return division


def _check_factors(factors: Array, rows: Array) -> None:
    wrong = (factors < LOWEST_FACTOR) | (factors > HIGHEST_FACTOR)
    if wrong.any():
        raise InputError(
            f"row {rows[wrong][0]}, column k: {factors[wrong][0]:g} is no coverage factor, which is from "
            f"{LOWEST_FACTOR:g} to {HIGHEST_FACTOR:g}. Correct it, or rename the column if it holds something else."
        )


def _own_factors(reader: ColumnReader, rows: Array, k_column: Array | None) -> Array | None:
    """From the header, the cells and the column k, which must agree."""
    naming = reader.heading.naming
    sources = [] if k_column is None else [k_column]
    if naming.coverage_factor:
        sources.append(np.full(len(rows), naming.coverage_factor))
    if reader.coverage_factors:
        sources.append(np.array([reader.coverage_factors.get(row, np.nan) for row in rows.tolist()]))
    if not sources:
        return None
    lowest, highest = np.fmin.reduce(sources), np.fmax.reduce(sources)
    unclear = (lowest != highest) & ~np.isnan(reader.values) & (reader.values != 0)
    if unclear.any():
        trouble = "no coverage factor" if np.isnan(lowest[unclear][0]) else "two different coverage factors"
        raise InputError(f'row {rows[unclear][0]}, column "{naming.text}": this has {trouble}. Give it one.')
    return np.nan_to_num(lowest, nan=1.0)


def _noted_factors(texts: Sequence[str]) -> list[float]:
    factors = set()
    for text in texts:
        if re.search("σ|sigma", text) and not re.search(r"[Uu]ncert|\bU\b|\bk\b", text):  # "rejected beyond 3σ"
            continue
        try:
            factors.add(split_coverage_factor(with_k_written_out(text[:1000]))[1])
        except InputError:  # some other k
            continue
    return sorted(factor for factor in factors if factor and factor != 1)
