"""A drawing of either format, as a source of candidate outlines."""

import re
from dataclasses import dataclass
from functools import lru_cache

from geometries.display_units import DisplayUnits, display_units
from geometries.drawings import limits
from geometries.drawings.dxf import Sheet, read_sheet
from geometries.drawings.dxf_file import BINARY_MARK
from geometries.drawings.sheet import Findings, find_outlines
from geometries.drawings.step import Solids, read_solids
from geometries.errors import InputError
from geometries.reading import units

_INCH = units.LENGTH.units["in"]


def units_to_show(unit: float) -> DisplayUnits:
    """Messages about a drawing in inches are in inches."""
    return display_units(length="in" if abs(unit / _INCH - 1) < 1e-9 else "mm")


@dataclass(frozen=True)
class DxfSource:
    sheet: Sheet

    @property
    def unit(self) -> float | None:
        return self.sheet.unit

    @property
    def upright(self) -> str:
        """The direction that is plainly up, in this kind of file."""
        return "xyz"[self.sheet.plane[1]]

    def findings(self, unit: float, layer: str | None, together: bool = False) -> Findings:
        return find_outlines(self.sheet, unit, layer, together, units_to_show(unit))


@dataclass(frozen=True)
class StepSource:
    solids: Solids
    upright = "z"

    @property
    def unit(self) -> float | None:
        return min(self.solids.units, default=None)

    def findings(self, unit: float, layer: str | None, together: bool = False) -> Findings:
        factor = unit / (self.unit or 1e-3)
        if abs(factor - 1) > 1e-9 and len(self.solids.units) > 1:
            raise InputError("states several units, so drawing_unit cannot replace them. Export the part alone.")
        found = self.solids.candidates
        if layer is not None:
            found = tuple(one for one in found if layer.casefold() in (name.casefold() for name in one.names))
            if not found:
                listed = ", ".join(one.label for one in self.solids.candidates)
                raise InputError(
                    f'has no solid "{layer}", which drawing_layer names. Give the number or name of one of: {listed}.'
                )
        return Findings(tuple(one.scaled(factor) for one in found))


Source = DxfSource | StepSource


@lru_cache(maxsize=8)
def open_source(content: bytes) -> Source:
    """The format is told from the content, whatever the file is called."""
    if len(content) > limits.DRAWING_BYTES:
        raise InputError(f"is over the limit of {limits.DRAWING_BYTES / 1e6:g} MB. Export the part alone.")
    head = content[:10_000].replace(b"\0", b"")  # without the zeros of UTF-16
    if content.startswith(BINARY_MARK) or re.search(rb"0[ \t]*[\r\n]+\s*SECTION\s", head):
        return DxfSource(read_sheet(content))
    if b"ISO-10303-21" in head:
        return StepSource(read_solids(content))
    if not head.strip():
        raise InputError("is empty. Export or copy it again.")
    if re.match(rb"AC10\d\d", head):
        raise InputError("is a DWG file. Save it as DXF.")
    raise InputError("is neither a DXF nor a STEP file. Export the section as DXF, or the solid as STEP, not zipped.")
