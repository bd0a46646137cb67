"""The pressure that a loaded gauge generates, with its budget."""

from dataclasses import dataclass

from geometries import InputError
from geometries.reading.documents import Document, Settings
from geometries.results import Result
from studies.bench.files import PressureFile
from studies.bench.session import Session
from studies.form.descriptions import FileName, read_description
from studies.uncertainty.sources import (
    Term,
    Uncertain,
    estimate,
    terms,
)


@dataclass(frozen=True)
class Generated(Result):
    """`pressure` is at the device, beyond any head and differential cell."""

    command = "pressure"

    session: Session
    at_gauge: Uncertain
    pressure: Uncertain
    air_density: float

    @property
    def budget(self) -> list[Term]:
        return terms(self.pressure, self.session.sources.values())


def pressure(file: FileName, *, set: Settings = None) -> Generated:
    """The pressure that a loaded gauge generates, with its budget."""
    return _generate(read_description(file, set))


def _generate(document: Document) -> Generated:
    file = document.parse(PressureFile)
    try:
        session = Session(file, document)
        at_gauge, around = session.generated("gauge", file.gauge, {}), session.surroundings({}, "gauge")
    except InputError as error:
        raise error.within(document.label) from None
    rise = session.value("device_height", {}) - session.value("gauge.height", {})
    return Generated(
        session, at_gauge, around.carried_up(at_gauge, rise) + session.value("site.cell", {}), estimate(around.air)
    )
