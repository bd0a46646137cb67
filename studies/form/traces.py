"""What a dimensional laboratory delivers for one part: a few diameters, and roundness and straightness traces."""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from geometries import InputError
from geometries.arrays import Array
from geometries.reading import units
from geometries.reading.documents import FORMAT, Document
from geometries.reading.fields import Expansion, Measured, Model, Temperature
from geometries.reading.headers import Column
from geometries.reading.quantities import Quantity
from geometries.reading.tables import Table
from geometries.results import Frozen
from geometries.shapes.form import ANGLE, HEIGHT

TURN = 2 * np.pi
_MOST_TRACES = 100
_ANGLE = Column(ANGLE.name, ANGLE.kinds, ANGLE.aliases)
_TRACE = (HEIGHT, _ANGLE, Column("deviation", (units.LENGTH,), ("dr", "Δr")))
_DIAMETERS = (HEIGHT, _ANGLE, Column("diameter", (units.LENGTH,), ("d",)))
_Scatter = Annotated[Quantity, Measured(units.LENGTH, "0.1 nm", "10 µm", "Did you mean nm?", uncertainty=True)]


class LinkFile(Model):
    format: int = FORMAT
    name: str | None = Field(None, max_length=200)
    diameters: str = Field(description="the file of a table of height, angle and diameter.")
    roundness: str = Field(description="the file of a table of height, angle and deviation, one height to a trace.")
    straightness: str = Field(description="the file of a table of angle, height and deviation, one angle to a trace.")
    measuring_temperature: Temperature = Field(
        description='the temperature of the part when measured, such as "20 °C".'
    )
    reference_temperature: Temperature = Field(
        description='the temperature for which the cage is wanted, such as "23 °C".'
    )
    expansion: Expansion | None = None
    diameter_uncertainty: _Scatter | None = None
    roundness_uncertainty: _Scatter | None = None
    straightness_uncertainty: _Scatter | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.expansion is None and abs(self.reference_temperature - self.measuring_temperature) > 1e-9:
            raise InputError(
                ".expansion is missing, and the two temperatures differ. Add the linear coefficient, "
                'such as "4.5e-6/K".'
            )
        if 0 < len(self.given("diameter_uncertainty", "roundness_uncertainty", "straightness_uncertainty")) < 3:
            raise InputError(
                ".diameter_uncertainty, roundness_uncertainty and straightness_uncertainty weight one another. "
                "Give all three, or none."
            )
        return self


@dataclass(frozen=True, eq=False)
class Trace(Frozen):
    """At one height (`place`) against angle, or at one angle against height. Outward from the axis is positive."""

    place: float
    along: Array
    deviation: Array


@dataclass(frozen=True, eq=False)
class Survey(Frozen):
    file: LinkFile
    document: Document
    diameters: Table
    circles: list[Trace]
    lines: list[Trace]


def _traces(table: Table, place: str, along: str) -> list[Trace]:
    table.require(np.abs(table["angle"]) <= TURN * (1 + 1e-6), "angle", "is more than a full turn. Check the unit.")
    table.require(np.abs(table["deviation"]) < 1e-3, "deviation", "is over 1 mm. Check the unit.")
    columns: dict[str, Array] = {
        "height": np.round(table["height"], 10),
        "angle": np.round(table["angle"] / TURN, 9) % 1 * TURN,
    }
    places, number = np.unique(columns[place], return_inverse=True)
    if len(places) > _MOST_TRACES or np.bincount(number).min() < 4:
        raise InputError(
            f"{table.source}: all rows of one trace must have the same {place}; "
            f"give 4 rows or more to each of at most {_MOST_TRACES} traces."
        )
    traces = []
    for index, where in enumerate(places):
        points, same = np.unique(columns[along][number == index], return_inverse=True)
        traces.append(
            Trace(float(where), points, np.bincount(same, table["deviation"][number == index]) / np.bincount(same))
        )
    return traces


def read_survey(document: Document) -> Survey:
    file = document.parse(LinkFile)
    try:
        diameters = document.table(file.diameters, _DIAMETERS)
        round_, straight = (document.table(name, _TRACE) for name in (file.roundness, file.straightness))
        circles, lines = _traces(round_, "height", "angle"), _traces(straight, "angle", "height")
        low, high = max(line.along[0] for line in lines) - 1e-9, min(line.along[-1] for line in lines) + 1e-9
        reach = (
            f"lies beyond the straightness traces ({low * 1e3:.4g} to {high * 1e3:.4g} mm). Extend them, "
            "or remove the row."
        )
        for table in (diameters, round_):
            table.require((table["height"] >= low) & (table["height"] <= high), "height", reach)
        typical = np.median(diameters["diameter"])
        diameters.require(
            np.abs(diameters["diameter"] - typical) < min(100e-6, typical),
            "diameter",
            "is over 0.1 mm from the others. Check it.",
        )
        for circle in circles:
            if np.diff(circle.along, append=circle.along[0] + TURN).max() > TURN / 4 + 1e-6:
                raise InputError(
                    f"{round_.source}: the trace at {circle.place * 1e3:g} mm does not go all the way round. "
                    "Check the angles' unit."
                )
    except InputError as error:
        raise error.within(document.label) from None
    return Survey(file, document, diameters, circles, lines)
