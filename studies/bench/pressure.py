"""The pressure that a loaded gauge generates, with its budget."""

from dataclasses import dataclass, field

from geometries import InputError
from geometries.errors import about
from geometries.reading.documents import Document, Settings
from studies.bench.files import PressureFile
from studies.bench.inputs import Row
from studies.bench.masses import read_mass_sets
from studies.bench.session import Session
from studies.form.descriptions import FileName, Measurement, read_description, table_warnings
from studies.uncertainty.sources import Term, Uncertain, estimate, standard


@dataclass(frozen=True, eq=False)
class Generated(Measurement):
    """`pressure` is at the device, beyond any head and differential cell. It and `at_gauge` are GTC numbers."""

    command = "pressure"

    mode: str
    pressure: Uncertain
    at_gauge: Uncertain
    air_density: float
    budget: list[Term] = field(repr=False)
    exact: list[str] = field(repr=False)
    """The keys that have no uncertainty."""
    unused: list[str] = field(repr=False)
    notes: list[str] = field(repr=False)

    @property
    def expanded_pressure(self) -> float:
        """With k = 2."""
        return 2 * standard(self.pressure)


def _as_gtc(value: Uncertain) -> Uncertain:
    """A GTC number, also where no input has an uncertainty."""
    from GTC import constant

    return value + constant(0.0)


def _generate(document: Document) -> Generated:
    file = document.parse(PressureFile)
    sets = read_mass_sets(file, document)
    row: Row = {}
    if file.gauge.load is not None:
        with about("gauge.load:"):
            row["gauge.load"] = sets["gauge"].pieces(file.gauge.load)
    session = Session(file, document, sets, [row])
    inputs, around = session.inputs, session.surroundings("gauge", row)
    at_gauge, _ = session.generated("gauge", row, around)
    rise = inputs.value("device_height", row) - inputs.value("gauge.height", row)
    at_device = around.carried_up(at_gauge, rise) + inputs.value("site.cell", row)
    return Generated(
        name=file.name or document.label,
        documents=(document,),
        tables=tuple(document.tables),
        units=file.written_units(),
        warnings=list(dict.fromkeys([*table_warnings(document.tables), *session.warnings])),
        mode=file.site.mode,
        pressure=_as_gtc(at_device),
        at_gauge=_as_gtc(at_gauge),
        air_density=estimate(around.air),
        budget=inputs.budget(at_device),
        exact=inputs.exact,
        unused=session.unused,
        notes=session.notes,
    )


def pressure(file: FileName, *, set: Settings = None) -> Generated:
    """The pressure that a loaded gauge generates, with its budget. `set` changes keys of the description."""
    document = read_description(file, PressureFile, set)
    try:
        return _generate(document)
    except InputError as error:
        raise error.within(document.label) from None
