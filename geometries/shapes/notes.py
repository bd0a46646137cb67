"""Warnings gathered while the parts are put together."""

from collections.abc import Callable
from dataclasses import dataclass, field

from geometries.display_units import DisplayUnits
from geometries.remarks import Remark


@dataclass
class Notes:
    """`written_units` are those of the user's file, in which each warning is also worded."""

    written_units: DisplayUnits
    remarks: list[str] = field(default_factory=list)

    def add(self, kind: str, wording: str | Callable[[DisplayUnits], str]) -> None:
        remark = Remark(kind, wording, self.written_units)
        if remark not in self.remarks:
            self.remarks.append(remark)
