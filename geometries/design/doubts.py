"""Warnings about a design's keys: those that have no effect, and values that no real gauge has."""

from collections.abc import Iterator

from geometries.design.changes import RIVALS
from geometries.design.fluids import Liquid, LiquidFile
from geometries.design.materials import BUILT_IN_MATERIALS
from geometries.design.parts import Part, Shape
from geometries.design.schema import DesignFile
from geometries.reading.documents import Document
from geometries.shapes.notes import Notes

PLACEHOLDER = "assumed: placeholder"
"""How a provenance begins when its value only stands in for one that the user has yet to give."""

_USUAL_POISSON_RATIO = (0.12, 0.38)
_USUAL_MODULUS = (50e9, 800e9)
"""From below that of glass to above that of the stiffest carbide."""

_NEEDS = {
    "outline_unit": "outline",
    "drawing_up": "drawing",
    "drawing_unit": "drawing",
    "drawing_layer": "drawing",
    "mesh_unit": "mesh",
    "extrapolate_profile": "profile",
    "offset_direction": "offset",
    "tilt_direction": "tilt",
}
"""Keys of a part that do nothing without another."""
_OF_THE_FLOATING_PART = ("load_diameter", "support", "bearing", "friction")


def note_doubts(file: DesignFile, document: Document, is_shipped: bool, notes: Notes) -> None:
    """A shipped design's own idle keys serve its other modes, and are not held against the user."""
    changed = {key for key, value in document.changes if value is not None}
    keys_by_reason: dict[str, list[str]] = {}
    for key, reason in _unused_keys(file, changed):
        if not is_shipped or _is_changed(key, changed) or "mode" not in file.mounting.model_fields_set:
            keys_by_reason.setdefault(reason, []).append(key)
    for reason, keys in keys_by_reason.items():
        notes.add("unused-key", f"{_listed(keys)} {'is' if len(keys) == 1 else 'are'} not used, because {reason}.")
    _note_implausible_materials(file, notes)
    _note_placeholders(file, changed, notes)


def _listed(keys: list[str]) -> str:
    return keys[0] if len(keys) == 1 else f"{', '.join(keys[:-1])} and {keys[-1]}"


def _is_changed(key: str, changed: set[str]) -> bool:
    """Whether a change sets the key, something within it, or the table that holds it."""
    return any(f"{key}.".startswith(f"{one}.") or one.startswith(f"{key}.") for one in changed)


def _unused_keys(file: DesignFile, changed: set[str]) -> Iterator[tuple[str, str]]:
    """Each key that is given, or has a range under [unknown], and has no effect; with the reason."""
    mounting = file.mounting
    if "mode" in mounting.model_fields_set:
        mode = f"mounting.mode is {mounting.mode}"
    else:
        mode = "mounting.mode is not given and so is simple"
    for key in mounting.keys_of_other_modes:
        if getattr(mounting, key) is not None or f"mounting.{key}" in file.unknown:
            yield f"mounting.{key}", "mounting.seal_height places the seal" if key == "seal" else mode
    for name in ("mounting", mounting.floating):
        held = getattr(file, name)
        is_given = "friction" in held.model_fields_set or f"{name}.friction" in file.unknown
        if is_given and held.bearing != "contact" and f"{name}.bearing" not in file.unknown:
            yield f"{name}.friction", f'{name}.bearing is not "contact"'
    fixed: Part = getattr(file, mounting.fixed)
    for key in _OF_THE_FLOATING_PART:
        if key in fixed.model_fields_set or f"{mounting.fixed}.{key}" in file.unknown:
            yield f"{mounting.fixed}.{key}", f"the {mounting.fixed} does not float: [mounting] says how it is held"
    for name, shape in file.shapes.items():
        yield from _lacking_their_partner(name, shape, file)
    for name in file.materials.keys() - file.material_names:
        if name not in BUILT_IN_MATERIALS or _is_changed(f"materials.{name}", changed):
            yield f"materials.{name}", "no part names that material"
    if "operation.temperature" in changed and isinstance(file.operation.fluid, Liquid | LiquidFile):
        yield "operation.temperature", "the liquid's properties are given outright"


def _lacking_their_partner(name: str, shape: Shape, file: DesignFile) -> Iterator[tuple[str, str]]:
    for key, needed in _NEEDS.items():
        is_given = key in shape.model_fields_set and shape.given(key)
        if is_given and getattr(shape, needed) is None and f"{name}.{needed}" not in file.unknown:
            yield f"{name}.{key}", f"there is no {name}.{needed}"


def _note_implausible_materials(file: DesignFile, notes: Notes) -> None:
    for name, shape in file.shapes.items():
        material = file.material_of(shape)
        key = f"materials.{shape.material}" if isinstance(shape.material, str) else f"{name}.material"
        if not _USUAL_POISSON_RATIO[0] <= material.poisson_ratio <= _USUAL_POISSON_RATIO[1]:
            notes.add(
                "implausible-material",
                f"{key}.poisson_ratio is {material.poisson_ratio:g}, unlike any material of a piston gauge: carbide "
                "has about 0.22, and steel 0.29. Check its digits.",
            )
        if not _USUAL_MODULUS[0] <= material.youngs_modulus <= _USUAL_MODULUS[1]:
            notes.add(
                "implausible-material",
                f"{key}.youngs_modulus is {material.youngs_modulus.text}, unlike any material of a piston gauge: "
                "carbide has about 620 GPa, and steel 206 GPa. Check its digits and its unit.",
            )


def _note_placeholders(file: DesignFile, changed: set[str], notes: Notes) -> None:
    keys = [
        key
        for key, origin in file.provenance.items()
        if origin.lower().startswith(PLACEHOLDER) and not _is_changed(key, changed) and RIVALS.get(key) not in changed
    ]
    if keys:
        holds = "holds a placeholder" if len(keys) == 1 else "hold placeholders"
        notes.add(
            "placeholder",
            f"{_listed(keys)} still {holds}, so no result describes your gauge. Put in your own values, and delete "
            "their lines under [provenance].",
        )
