"""Changing a design's keys, with what follows from each change."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from geometries.design.fluids import built_in_fluid
from geometries.design.materials import BUILT_IN_MATERIALS, MATERIAL_KEYS, MATERIAL_SYNONYMS
from geometries.design.schema import DesignFile, Operation
from geometries.design.si_numbers import value_at, with_units
from geometries.errors import InputError, wrong_argument
from geometries.reading.documents import Document
from geometries.reading.fields import fold, quantities_in

_JACKET_LEVEL = ("mounting.jacket_pressure", "mounting.jacket_ratio")
_EITHER = (
    ("cylinder.clearance", "cylinder.diameter"),
    ("mounting.seal_diameter", "mounting.seal"),
    ("mounting.support_diameter", "mounting.support"),
    ("piston.load_diameter", "piston.support"),
    ("cylinder.load_diameter", "cylinder.support"),
    _JACKET_LEVEL,
)
RIVALS = dict(_EITHER) | {second: first for first, second in _EITHER}
"""For a key, the other one that says the same thing. Setting either removes the other."""

_SHAPES = ("piston", "cylinder", "cylinder.sleeve")


def from_python(changes: Mapping[str, Any], present: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a caller's changes, in which plain numbers are taken as SI. `present` is the design as it stands."""
    if not isinstance(changes, Mapping):
        raise wrong_argument("changes", changes, 'a dict of dotted keys, such as {"cylinder.length": "40 mm"}')
    for key in changes:
        if not isinstance(key, str):
            raise wrong_argument("A key of the changes", key, 'text with dots, such as "cylinder.length"')
    with_unit = frozenset(shape for shape in _SHAPES if _after(changes, present, f"{shape}.outline_unit"))
    return {key: with_units(_tidy(key), value, present, with_unit) for key, value in changes.items()}


def _tidy(key: str) -> str:
    return key.strip().lower()


def _after(changes: Mapping[str, Any], present: Mapping[str, Any], key: str) -> Any:
    """The value that a key will have once the changes are made."""
    value = value_at(present, key)
    for changed_key, new in changes.items():
        if _tidy(changed_key) == key:
            value = new
        elif key.startswith(f"{_tidy(changed_key)}."):
            value = value_at(new, key.removeprefix(f"{_tidy(changed_key)}."))
    return value


def changed(document: Document, changes: Mapping[str, Any]) -> Document:
    """Setting a key removes its rival; setting a property of a named material or fluid spells that one out first."""
    original = document
    document = _with_built_in_materials(document)
    keys = {_tidy(key) for key, value in changes.items() if value is not None}
    for written, value in changes.items():
        key = _tidy(written)
        document = _spelt_out(document, key.rpartition(".")[0])
        if value is not None and key in RIVALS and not _adds_to_its_rival(key, keys, document):
            document = _silently(document, {RIVALS[key]: None})
        document = _with_built_in_materials(document.changed({key: value}))
    if "operation.pressures" in keys and "mounting.jacket_pressure" not in keys:
        document = _with_their_own_jacket_pressures(document, original)
    return document


def _silently(document: Document, changes: Mapping[str, Any]) -> Document:
    """A change that follows from what the user wrote, and so is not listed among their changes."""
    return replace(document.changed(changes), changes=document.changes)


def _adds_to_its_rival(key: str, keys: set[str], document: Document) -> bool:
    """A jacket pressure a + bP needs both its keys: they are set together, or the design has both already."""
    if key not in _JACKET_LEVEL:
        return False
    return keys.issuperset(_JACKET_LEVEL) or all(value_at(document.data, one) is not None for one in _JACKET_LEVEL)


def _spelt_out(document: Document, table: str) -> Document:
    """With the properties of a material or a fluid in the place of its name."""
    name = value_at(document.data, table)
    if isinstance(name, str) and table in MATERIAL_KEYS:
        materials = document.data.get("materials")
        properties = materials.get(_tidy(name)) if isinstance(materials, dict) else None
        return _silently(document, {table: properties})
    if isinstance(name, str) and table == "operation.fluid":
        operation = document.parse(DesignFile).operation
        fluid = built_in_fluid(str(operation.fluid), operation.temperature)
        return _silently(document, {table: dict(quantities_in(fluid))})
    return document


def _with_built_in_materials(document: Document) -> Document:
    """Built-in materials written into [materials], where they are inputs like any other."""
    for key in MATERIAL_KEYS:
        own, name = document.data.get("materials", {}), value_at(document.data, key)
        if isinstance(name, str) and isinstance(own, dict) and _tidy(name) not in own:
            name = MATERIAL_SYNONYMS.get(fold(name), fold(name))
            if name in BUILT_IN_MATERIALS:
                properties = own.get(name, BUILT_IN_MATERIALS[name])
                document = _silently(document, {key: name, f"materials.{name}": properties})
    return document


def _with_their_own_jacket_pressures(document: Document, original: Document) -> Document:
    """Some of a design's pressures, or all in another order, keep the jacket pressures that were listed for them."""
    jacket = value_at(document.data, "mounting.jacket_pressure")
    if not isinstance(jacket, list) or jacket != value_at(original.data, "mounting.jacket_pressure"):
        return document
    try:
        before, after = (Operation.model_validate(one.data.get("operation")).pressures for one in (original, document))
    except (InputError, ValueError):
        return document  # the fault is reported when the whole design is checked
    if len(before) != len(jacket) or not set(after) <= set(before):
        return document
    return _silently(document, {"mounting.jacket_pressure": [jacket[before.index(pressure)] for pressure in after]})
