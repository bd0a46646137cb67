"""From a file, a dict or the name of a shipped design, to a checked Design."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from geometries.design.changes import changed, from_python
from geometries.design.doubts import note_doubts
from geometries.design.fluids import Fluid, Liquid, LiquidTable, resolve_fluid
from geometries.design.materials import BUILT_IN_MATERIALS, Material
from geometries.design.mounting import Mounting
from geometries.design.parts import Cylinder, Piston
from geometries.design.schema import DesignFile, Operation
from geometries.design.unknown import outside_their_ranges
from geometries.display_units import DisplayUnits, display_units, most_used
from geometries.errors import InputError, wrong_argument
from geometries.reading import units
from geometries.reading.documents import Document, document_from_data, read_document
from geometries.reading.fields import suggestion
from geometries.reading.quantities import Quantity
from geometries.reading.settings import Settings, read_settings
from geometries.results import FrozenDict, Result
from geometries.shapes.assembly import Assembly, assemble
from geometries.shapes.notes import Notes
from geometries.shapes.outline import TOLERANCE, Tag

SHIPPED = Path(__file__).resolve().parent.parent / "designs"
ORIGINS = ("published", "measured", "inferred", "assumed", "synthetic")


@dataclass(frozen=True, eq=False)
class Design(Result):
    """An assembly, its mounting and its operation: checked, frozen and in SI.

    `piston`, `cylinder`, `mounting` and `operation` have the keys of the design file as attributes.
    """

    command = "show"

    name: str
    file: DesignFile = field(repr=False)
    fluid: Fluid = field(repr=False)
    assembly: Assembly = field(repr=False)
    document: Document = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)

    @property
    def piston(self) -> Piston:
        return self.file.piston

    @property
    def cylinder(self) -> Cylinder:
        return self.file.cylinder

    @property
    def mounting(self) -> Mounting:
        return self.file.mounting

    @property
    def operation(self) -> Operation:
        return self.file.operation

    @property
    def materials(self) -> dict[str, Material]:
        """The material of the "piston", the "cylinder" and any "sleeve"."""
        shapes = self.file.shapes.items()
        return FrozenDict({key.removeprefix("cylinder."): self.file.material_of(shape) for key, shape in shapes})

    @property
    def written_units(self) -> DisplayUnits:
        """The units of pressure and length that the file uses."""
        return _written_units(self.file)

    @cached_property
    def inputs(self) -> dict[str, Quantity]:
        """Every numerical input by its dotted key. A material that two parts share appears once."""
        return FrozenDict(self.file.inputs())

    def replace(self, changes: Mapping[str, Any]) -> "Design":
        """A copy with other values under some dotted keys. None removes a key.

        A value is text with its unit, as in the file, or a number in SI; a list may be a tuple or an array.
        """
        return _with_changes(self.document, changes, like=self)


DesignSource = Design | str | os.PathLike[str] | Mapping[str, Any]
"""Whatever a function that takes a design accepts."""


def shipped_designs() -> list[str]:
    """The names that `load_design` takes in place of a file."""
    return sorted(path.stem for path in SHIPPED.glob("*.toml"))


def load_design(source: DesignSource, changes: Mapping[str, Any] | None = None) -> Design:
    """Read a design file, a shipped design, or a dict that is nested like a file. Raises InputError.

    `changes` are as in `Design.replace`. In a dict, as there, a number may be in SI.
    """
    if isinstance(source, Design):
        return source if changes is None else source.replace(changes)
    return _with_changes(_document(source), {} if changes is None else changes)


def as_design(source: DesignSource, settings: Settings = None) -> Design:
    """The design that a caller means, with `settings` applied: a dict of changes, or texts as `--set` takes them."""
    changes = read_settings(settings)
    if not changes or isinstance(settings, Mapping):
        return load_design(source, changes or None)
    # Text is read as a file is: a number in it needs its unit.
    return _build(changed(source.document if isinstance(source, Design) else _document(source), changes))


def design_from_document(document: Document) -> Design:
    return _build(changed(document, {}))


def at_pressures(design: Design, pressures: Iterable[float]) -> Design:
    """The design at other pressures, in SI. A list of jacket pressures is read off at the new ones."""
    values = list(pressures)
    changes: dict[str, Any] = {"operation.pressures": values}
    if isinstance(design.mounting.jacket_pressure, tuple):
        changes["mounting.jacket_pressure"] = [design.mounting.listed_jacket_at(pressure) for pressure in values]
    return design.replace(changes)


def shifted(design: Design, values: Mapping[str, float]) -> Design:
    """A copy with some inputs at other values in SI. Measured form moves with the diameters and is not read again."""
    inputs = design.inputs
    changes = {key: inputs[key].at(value) if key in inputs else value for key, value in values.items()}
    document = design.document.changed(changes)
    return _build(document, like=design, keeps_form=True)


def _document(source: object) -> Document:
    if isinstance(source, Mapping):
        return _document_of_dict(source)
    if not isinstance(source, str | os.PathLike) or not isinstance(os.fspath(source), str):
        raise wrong_argument("design", source, "a Design, a file's path, the name of a shipped design or a dict")
    path, name = Path(source), str(source).lower()
    if not os.path.isfile(path) and name in shipped_designs():  # noqa: PTH113 (Path.is_file raises on a long name)
        return replace(read_document(SHIPPED / f"{name}.toml", name), changes_folder=Path.cwd())
    if not os.path.exists(path) and re.fullmatch(r"[\w-]*", name):  # noqa: PTH110
        raise InputError(f"{source}: there is no such file or shipped design. {suggestion(name, shipped_designs())}")
    if "\n" in name:
        raise InputError("The design is text of several lines. Give the path of its file, or a dict from tomllib.")
    return read_document(path)


def _document_of_dict(tables: Mapping[str, Any]) -> Document:
    """The files that it names lie in the working folder."""
    label = "design"
    try:
        return document_from_data(from_python(_nested(tables), {}), Path.cwd(), label)
    except InputError as error:
        raise error.within(label) from None


def _nested(tables: Mapping[str, Any]) -> dict[str, Any]:
    """With each dotted key, as `replace` takes them, put in its table."""
    dotted = [key for key in tables if isinstance(key, str) and "." in key]
    plain = {key: value for key, value in tables.items() if key not in dotted}
    if not dotted:
        return plain
    return dict(document_from_data(plain, Path.cwd()).changed({key: tables[key] for key in dotted}).data)


def _with_changes(document: Document, changes: Mapping[str, Any], like: Design | None = None) -> Design:
    try:
        changes = from_python(changes, document.data)
    except InputError as error:
        raise error.within(document.label) from None
    try:
        return _build(changed(document, changes), like)
    except InputError as error:
        raise InputError(*(problem + _whole_table_hint(problem, changes) for problem in error.problems)) from None


def _whole_table_hint(problem: str, changes: Mapping[str, Any]) -> str:
    for key, value in changes.items():
        if value and isinstance(value, dict) and re.search(rf": {re.escape(key)}\.\w+ is missing", problem):
            return f' The change replaced the whole of {key}: to change one key, write "{key}.{next(iter(value))}".'
    return ""


def _written_units(file: DesignFile) -> DisplayUnits:
    pressure_unit = most_used(pressure.unit for pressure in sorted(file.operation.pressures))
    return display_units(pressure_unit and units.without_reference(pressure_unit), file.piston.diameter.unit)


def _build(document: Document, like: Design | None = None, keeps_form: bool = False) -> Design:
    """`like` is the design that this one was changed from."""
    file = document.parse(DesignFile)
    notes = Notes(_written_units(file))
    form = like.assembly.form if like and keeps_form else None
    try:
        _check_names(file)
        assembly = assemble(file, document, notes, form=form)
        fluid = _fluid(file.operation, document, notes)
    except InputError as error:
        raise error.within(document.label) from None
    note_doubts(file, document, document.folder == SHIPPED, notes)
    _note_idle_load_diameter(file, document, assembly, notes)
    if file.unknown:
        for sentence in outside_their_ranges(file.unknown, file.inputs()):
            notes.add("outside-unknown", sentence)
    return Design(
        name=file.name or Path(document.label).stem,
        file=file,
        fluid=fluid,
        assembly=assembly,
        document=document,
        warnings=tuple(notes.remarks),
    )


def _note_idle_load_diameter(file: DesignFile, document: Document, assembly: Assembly, notes: Notes) -> None:
    """A piston that a change turns over, as a comparison does, keeps the key for its upright position."""
    changed_keys = {key for key, _ in document.changes}
    was_turned_over = "piston.orientation" in changed_keys and "piston.load_diameter" not in changed_keys
    if not file.piston.load_diameter or file.piston.orientation != "inverted" or was_turned_over:
        return
    if min(edge.end.real for edge in assembly.piston.tagged(Tag.SUPPORT)) > TOLERANCE:
        notes.add("unused-key", "piston.load_diameter is not used, because the inverted piston is held on its rim.")


def _check_names(file: DesignFile) -> None:
    problems = []
    for key, shape in file.shapes.items():
        if isinstance(name := shape.material, str) and name not in file.materials:
            remedy = suggestion(name, BUILT_IN_MATERIALS | file.materials)
            problems.append(
                f'{key}.material is "{name}", which is not built in and has no [materials.{name}] table. {remedy}'
            )
    for key, origin in file.provenance.items():
        if not origin.lower().startswith(ORIGINS):
            problems.append(f"provenance.{key} must start with one of: {', '.join(ORIGINS)}.")
    if problems:
        raise InputError(*problems)


def _fluid(operation: Operation, document: Document, notes: Notes) -> Fluid:
    fluid, passed_over = resolve_fluid(operation.fluid, operation.temperature, document)
    notes.remarks += passed_over
    if isinstance(fluid, LiquidTable) and max(operation.pressures) > fluid.pressure[-1] * (1 + 1e-9):
        raise InputError(
            f"operation.pressures reaches {max(operation.pressures).text}, and {fluid.source} ends at "
            f"{notes.written_units.pressure.text(fluid.pressure[-1])}. Extend the table, or lower the pressures."
        )
    if operation.flow == "rarefied" and isinstance(fluid, Liquid | LiquidTable):
        raise InputError('operation.flow is rarefied, and the fluid is a liquid. Use "viscous", or name a gas.')
    return fluid
