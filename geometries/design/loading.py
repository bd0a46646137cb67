"""From a file, or the name of a shipped design, to a checked Design."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from geometries.design.fluids import Fluid, Liquid, LiquidTable, built_in_fluid, resolve_fluid
from geometries.design.materials import BUILT_IN_MATERIALS, MATERIAL_SYNONYMS
from geometries.design.parts import Cylinder, Piston
from geometries.design.schema import DesignFile, Mounting, Operation
from geometries.display_units import DisplayUnits, display_units, most_used
from geometries.errors import InputError, wrong_argument
from geometries.reading.documents import Document, Settings, read_document, read_settings
from geometries.reading.fields import fold, quantities_in, suggestion
from geometries.reading.quantities import Quantity
from geometries.remarks import Remark
from geometries.results import Result
from geometries.shapes.assembly import Assembly, assemble

SHIPPED = Path(__file__).parent.parent / "designs"
ORIGINS = ("published", "measured", "inferred", "assumed", "synthetic")

_MATERIAL_KEYS = ("piston.material", "cylinder.material", "cylinder.sleeve.material")
_EITHER = (
    ("cylinder.clearance", "cylinder.diameter"),
    ("mounting.jacket_pressure", "mounting.jacket_ratio"),
    ("mounting.seal_diameter", "mounting.seal"),
    ("mounting.support_diameter", "mounting.support"),
    ("piston.load_diameter", "piston.support"),
)
_RIVALS = dict(_EITHER) | {second: first for first, second in _EITHER}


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
    def written_units(self) -> DisplayUnits:
        """The units of pressure and length that the file uses."""
        pressure_unit = most_used(pressure.unit for pressure in sorted(self.operation.pressures))
        return display_units(pressure_unit, self.piston.diameter.unit)

    @cached_property
    def inputs(self) -> dict[str, Quantity]:
        """Every numerical input by its dotted key. A material that two parts share appears once."""
        names = material_names(self.file)
        used = {name: material for name, material in self.file.materials.items() if name in names}
        parts = {key: getattr(self.file, key) for key in ("piston", "cylinder", "mounting", "operation")}
        inputs = dict(quantities_in(parts | {"materials": used}))
        for key in ("piston", "cylinder", "mounting"):
            if parts[key].bearing != "contact" and "friction" not in parts[key].model_fields_set:
                del inputs[f"{key}.friction"]
        return inputs

    def replace(self, changes: Mapping[str, Any]) -> "Design":
        """A copy with other values under some dotted keys, written as in the file. None removes a key."""
        return _build(_changed(self.document, changes))


def shifted(design: Design, values: Mapping[str, float]) -> Design:
    """A copy with some inputs at other values in SI. Measured form moves with the diameters and is not read again."""
    inputs = design.inputs
    changes = {key: inputs[key].at(value) if key in inputs else value for key, value in values.items()}
    return _build(design.document.changed(changes), design)


def shipped_designs() -> list[str]:
    """The names that `load_design` takes in place of a file."""
    return sorted(path.stem for path in SHIPPED.glob("*.toml"))


def load_design(source: str | os.PathLike[str], changes: Mapping[str, Any] | None = None) -> Design:
    """Read a design file or a shipped design, with `changes` as in `Design.replace`. Raises InputError."""
    path, name = Path(source), str(source).lower()
    if not os.path.isfile(path) and name in shipped_designs():  # noqa: PTH113 (Path.is_file raises on a long name)
        document = replace(read_document(SHIPPED / f"{name}.toml", name), changes_folder=Path.cwd())
    elif not os.path.exists(path) and re.fullmatch(r"[\w-]*", name):  # noqa: PTH110
        raise InputError(f"{source}: there is no such file or shipped design. {suggestion(name, shipped_designs())}")
    else:
        document = read_document(path)
    return _build(_changed(document, changes or {}))


DesignSource = Design | str | os.PathLike[str] | Mapping[str, Any]
"""Whatever a function that takes a design accepts."""


def as_design(source: DesignSource, settings: Settings = None) -> Design:
    """The design that a caller means, with `settings` applied as `--set` applies them."""
    changes = read_settings(settings)
    if isinstance(source, Design):
        return source.replace(changes) if changes else source
    if not isinstance(source, str | os.PathLike):
        raise wrong_argument("design", source, "a Design, a file's path or the name of a shipped design")
    return load_design(source, changes)


def material_names(file: DesignFile) -> set[str]:
    parts = (file.piston, file.cylinder, file.cylinder.sleeve)
    return {part.material for part in parts if part and isinstance(part.material, str)}


def _at(data: Any, key: str) -> Any:
    for name in key.split("."):
        data = data.get(name) if isinstance(data, dict) else None
    return data


def _silently(document: Document, changes: Mapping[str, Any]) -> Document:
    """A change that follows from what the user wrote, and so is not listed among their changes."""
    return replace(document.changed(changes), changes=document.changes)


def _with_built_in_materials(document: Document) -> Document:
    """Built-in materials written into [materials], where they are inputs like any other."""
    own = document.data.get("materials", {})
    for key in _MATERIAL_KEYS:
        name = _at(document.data, key)
        if isinstance(name, str) and isinstance(own, dict) and name.strip().lower() not in own:
            name = MATERIAL_SYNONYMS.get(fold(name), fold(name))
            if name in BUILT_IN_MATERIALS:
                document = _silently(
                    document, {key: name, f"materials.{name}": own.get(name, BUILT_IN_MATERIALS[name])}
                )
    return document


def _changed(document: Document, changes: Mapping[str, Any]) -> Document:
    """Setting a key removes its rival; setting a property of a named material or fluid spells that one out first."""
    for written, value in changes.items():
        key = written.strip().lower()
        document = _with_built_in_materials(document)
        parent = key.rpartition(".")[0]
        name = _at(document.data, parent)
        if isinstance(name, str) and parent in _MATERIAL_KEYS:
            document = _silently(document, {parent: _at(document.data, f"materials.{name.strip().lower()}")})
        elif isinstance(name, str) and parent == "operation.fluid":
            operation = document.parse(DesignFile).operation
            fluid = built_in_fluid(str(operation.fluid), operation.temperature)
            document = _silently(document, {parent: dict(quantities_in(fluid))})
        if key in _RIVALS and value is not None:
            document = _silently(document, {_RIVALS[key]: None})
        document = document.changed({key: value})
    return _with_built_in_materials(document)


def _build(document: Document, like: Design | None = None) -> Design:
    file = document.parse(DesignFile)
    try:
        _check_names(file)
        assembly = assemble(file, document, like.assembly if like else None)
        fluid, passed_over = _fluid(file.operation, document)
    except InputError as error:
        raise error.within(document.label) from None
    warnings = [*assembly.form.warnings, *passed_over]
    if file.mounting.unused and "mode" not in file.mounting.model_fields_set:
        warnings.append(
            f"mounting.{file.mounting.unused[0]} is not used, because mounting.mode is not given and so is simple."
        )
    for key, held in (("piston", file.piston), ("mounting", file.mounting)):
        if "friction" in held.model_fields_set and held.bearing != "contact":
            warnings.append(
                Remark("unused-key", f'{key}.friction is not used, because {key}.bearing is not "contact".')
            )
    return Design(file.name or Path(document.label).stem, file, fluid, assembly, document, tuple(warnings))


def _check_names(file: DesignFile) -> None:
    data, problems = {"piston": vars(file.piston), "cylinder": vars(file.cylinder)}, []
    data["cylinder"] = data["cylinder"] | {"sleeve": vars(file.cylinder.sleeve) if file.cylinder.sleeve else None}
    for key in _MATERIAL_KEYS:
        name = _at(data, key)
        if isinstance(name, str) and name not in file.materials:
            remedy = suggestion(name, BUILT_IN_MATERIALS | file.materials)
            problems.append(f'{key} is "{name}", which is not built in and has no [materials.{name}] table. {remedy}')
    for key, origin in file.provenance.items():
        if not origin.lower().startswith(ORIGINS):
            problems.append(f"provenance.{key} must start with one of: {', '.join(ORIGINS)}.")
    if problems:
        raise InputError(*problems)


def _fluid(operation: Operation, document: Document) -> tuple[Fluid, tuple[str, ...]]:
    fluid, passed_over = resolve_fluid(operation.fluid, operation.temperature, document)
    if isinstance(fluid, LiquidTable) and max(operation.pressures) > fluid.pressure[-1] * (1 + 1e-9):
        raise InputError(
            f"operation.pressures reaches {max(operation.pressures).text}, and {fluid.source} ends at "
            f"{fluid.pressure[-1] / 1e6:g} MPa. Extend the table, or lower the pressures."
        )
    if operation.flow == "rarefied" and isinstance(fluid, Liquid | LiquidTable):
        raise InputError('operation.flow is rarefied, and the fluid is a liquid. Use "viscous", or name a gas.')
    return fluid, passed_over
