"""A set of weights as its certificate lists it, and loads written as its pieces."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geometries import InputError
from geometries.arrays import Array
from geometries.reading import units
from geometries.reading.documents import Document
from geometries.reading.fields import suggestion
from geometries.reading.tables import Table
from geometries.remarks import Remark
from studies.bench.certificates import read_certificate
from studies.bench.equation import true_mass
from studies.bench.files import BenchFile, Gauge
from studies.bench.inputs import Inputs
from studies.uncertainty.sources import Source, Uncertain

_RANGE = re.compile(r"(?P<prefix>.*?)(?P<first>[0-9]{1,4})\s*(?:-|\.\.|to)\s*(?P=prefix)?(?P<last>[0-9]{1,4})")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}.*|[0-9]{1,2}-(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)")


def _plain(text: str) -> str:
    """In small letters, with one kind of dash and no full-width characters."""
    return re.sub("[‐-―−]", "-", unicodedata.normalize("NFKC", text).casefold())


def _folded(name: str) -> str:
    """Spaces count only between digits, so that "1 2" is not taken for the piece 12."""
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(_plain(name).split()))


@dataclass(frozen=True)
class MassSet:
    """`convention` is "true" or "conventional". `places` finds a piece by its name, in any letter case."""

    table: Table
    places: dict[str, int]
    convention: str
    masses: Array
    u: Array
    warnings: list[str]

    def _listed(self, part: str) -> list[str]:
        """Commas and semicolons set pieces apart too, unless they are in a piece's name."""
        return [part] if _folded(part) in self.places else re.split("[,;]", part)

    def _named(self, item: str) -> list[str]:
        """A piece's own name wins over a range that is spelt alike."""
        found = _RANGE.fullmatch(item)
        if _folded(item) in self.places or not found:
            return [item]
        first, last = sorted((int(found["first"]), int(found["last"])))
        width = len(found["first"]) if found["first"].startswith("0") else 1
        return [f"{found['prefix']}{number:0{width}}" for number in range(first, last + 1)]

    def pieces(self, load: str) -> list[int]:
        """The places of the pieces in a load such as "piston + bell + 1-4 + 7"."""
        load = " ".join(load.split())
        if _folded(load) not in self.places and _DATE.fullmatch(_plain(load).strip()):
            raise InputError(
                f'"{load}" is a date, which a spreadsheet makes of a range such as 1-4. Format the column as text, '
                "and type the load again."
            )
        items = [item.strip() for part in _plain(load).split("+") for item in self._listed(part)]
        if not all(items):
            raise InputError(f'"{load}" has an empty place. Write the pieces like "piston + bell + 1-4 + 7".')
        places: list[int] = []
        for name in (name for item in items for name in self._named(item)):
            if _folded(name) not in self.places:
                known = [piece.casefold() for piece in self.table["piece"]]
                raise InputError(f'"{name}" is not a piece of {self.table.source}. {suggestion(name, known)}')
            if self.places[_folded(name)] in places:
                raise InputError(f'"{load}" names the piece "{name}" twice. Name each piece once.')
            places.append(self.places[_folded(name)])
        return places


def _read_mass_set(document: Document, name: str, side: str, gauge: Gauge) -> MassSet:
    certificate = read_certificate(document, name, side, gauge.masses)
    table, masses, warnings = certificate.table, certificate.masses, list(certificate.warnings)
    names = [_folded(piece) for piece in table["piece"]]
    table.require(
        np.array([bool(piece) and "+" not in piece for piece in names]), "piece", 'needs a name, without a "+".'
    )
    table.require(
        np.array([names.count(piece) == 1 for piece in names]), "piece", "is the name of two pieces. Rename one."
    )
    if "density" in table:
        is_metal = (table["density"] >= 1000) & (table["density"] <= 25000)
        table.require(is_metal, "density", "must be from 1000 to 25000 kg/m³. Check it, and the header's unit.")
    elif gauge.mass_density is None or "u(density)" in table:
        raise InputError(
            f"{name}: there is no column named density. Add one, or give {side}.mass_density with its uncertainty."
        )
    if "u(density)" in table:
        table.require(table["u(density)"] >= 0, "u(density)", "cannot be negative.")
    u = 0 * masses
    if "u" in table:
        u = table["u"] * (masses if table.kinds["u"] == units.FRACTION else 1)
        table.require(
            (u >= 0) & (u < 0.1 * masses),
            "u",
            "is negative, or over 10 % of the mass. Name its unit in the header: u (mg).",
        )
    elif gauge.mass_uncertainty is None:
        warnings.append(Remark("no-uncertainty", f"{name} gives the masses no uncertainty. Add columns U (mg) and k."))
    places = {piece: place for place, piece in enumerate(names)}
    return MassSet(table, places, certificate.convention, masses, u, warnings)


def read_mass_sets(file: BenchFile, document: Document) -> dict[str, MassSet]:
    """By the side that each is used on."""
    sets: dict[str, MassSet] = {}
    first_spelling: dict[Path, str] = {}
    for side, gauge in file.gauges.items():
        if gauge.mass_set:  # one file is one set, however its path is written
            name = first_spelling.setdefault(document.path(gauge.mass_set).absolute(), gauge.mass_set)
            sets[side] = _read_mass_set(document, name, side, gauge)
    return sets


class Weights:
    """The mass sets of a measurement as uncertain numbers.

    The error of a piece is u (√r E + √(1 − r) e), where E is common to its set and e is its own. The E of two sets are
    correlated so that a piece of one and a piece of the other have the stated correlation. Pieces that are listed with
    the same density are of one material, and share its error.
    """

    def __init__(self, sets: Mapping[str, MassSet], inputs: Inputs) -> None:
        from GTC import set_correlation, ureal

        self.sets, self._inputs = sets, inputs
        # Two gauges may be loaded from one set. Its errors then belong to the first of them.
        first_user = {mass_set.table.source: side for side, mass_set in list(sets.items())[::-1]}
        self._owners = {side: first_user[mass_set.table.source] for side, mass_set in sets.items()}
        self._within = {
            side: inputs.plain(f"{side}.mass_correlation", 1.0) for side in dict.fromkeys(self._owners.values())
        }
        self._common = {side: ureal(0.0, 1.0, independent=False) for side in self._within}
        for side, number in self._common.items():
            inputs.add(Source(f"{side}.mass_set", number))
        if len(self._common) == 2 and (between := inputs.plain("mass_set_correlation", 0.0)):
            most = math.sqrt(math.prod(self._within.values()))
            if between > most:
                raise InputError(
                    f"mass_set_correlation is {between:g}, and cannot exceed the correlation within the sets, "
                    f"{most:.3g}. Lower it, or raise mass_correlation."
                )
            set_correlation(between / most, *self._common.values())

    def piece(self, side: str, place: int) -> tuple[Uncertain, Uncertain]:
        """Its true mass and its density."""
        mass_set, owner, inputs = self.sets[side], self._owners[side], self._inputs
        table, within = mass_set.table, self._within[owner]
        error = math.sqrt(within) * self._common[owner]
        if within < 1:
            own = inputs.shared_error(f"{owner}.mass_set.{place}", 1.0, group=f"{owner}.mass_set.pieces")
            error += math.sqrt(1 - within) * own
        mass = float(mass_set.masses[place]) + float(mass_set.u[place]) * error
        density = float(table["density"][place]) if "density" in table else inputs.value(f"{side}.mass_density", {})
        if "u(density)" in table:
            of_material = inputs.shared_error(
                f"{owner}.mass_set.density {density}", 1.0, group=f"{owner}.mass_set.densities"
            )
            density += float(table["u(density)"][place]) * of_material
        return true_mass(mass, density) if mass_set.convention == "conventional" else mass, density
