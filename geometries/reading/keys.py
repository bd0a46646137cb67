"""What a file's model knows of each dotted key, and what is wrong with the keys of a file."""

from collections.abc import Iterator, Sequence
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from geometries.errors import InputError
from geometries.reading.fields import Measured
from geometries.reading.hints import key_hint

Place = Sequence[int | str]
"""The names of the tables, and the places in lists, that lead to a key."""

_PROBLEMS_SHOWN = 50
_WRONG_TYPE = {
    "string_type": "must be text in quotation marks.",
    "bool_type": "must be true or false.",
    "bool_parsing": "must be true or false.",
    "tuple_type": "must be a list in square brackets.",
    "model_type": "must be a table of keys, such as { key = value }.",
    "dict_type": "must be a table of keys, such as { key = value }.",
}


def _parts_of(annotation: Any) -> Iterator[Any]:
    """An annotation and all that it is made of."""
    yield annotation
    for argument in get_args(annotation):
        yield from _parts_of(argument)


def models_at(model: type[BaseModel], place: Place) -> list[type[BaseModel]]:
    """The models that the table at a place may follow."""
    models = [model]
    for name in map(str, place):
        annotations = [outer.model_fields[name].annotation for outer in models if name in outer.model_fields]
        parts = [part for annotation in annotations for part in _parts_of(annotation)]
        models = [part for part in parts if isinstance(part, type) and issubclass(part, BaseModel)] or models
    return models


def _fields_at(model: type[BaseModel], place: Place) -> dict[str, FieldInfo]:
    return {name: info for inner in models_at(model, place) for name, info in inner.model_fields.items()}


def measured_at(model: type[BaseModel], key: str) -> Measured | None:
    """The kind and the bounds of the quantity under a dotted key, if it takes one."""
    *parent, last = [name for name in key.split(".") if not name.isdigit()] or [""]
    fields = [inner.model_fields[last] for inner in models_at(model, parent) if last in inner.model_fields]
    annotations = [annotation for info in fields for annotation in (*info.metadata, info.annotation)]
    parts = (part for annotation in annotations for part in _parts_of(annotation))
    return next((part for part in parts if isinstance(part, Measured)), None)


def _dotted(place: Place) -> str:
    """Names in angle brackets mark the branches of a union, and are not in the file."""
    return ".".join(str(name) for name in place if not str(name).startswith("<"))


def _unknown_key(model: type[BaseModel], parent: Place, name: str) -> tuple[str | None, str]:
    """The known key that an unknown one stands for, if any, and the remedy."""
    fields = _fields_at(model, parent)
    if list(parent) == ["cylinder"] and name in ("inner_diameter", "bore", "bore_diameter", "id"):
        return "diameter", 'The bore of the cylinder is its "diameter".'
    if list(parent) == ["piston"] and name in ("outer_diameter", "od"):
        return "diameter", 'The outside of the piston is its "diameter".'
    meant, remedy = key_hint(name, {key: info.description for key, info in fields.items()})
    homes = [table for table in model.model_fields if name in _fields_at(model, [table])]
    if len(homes) == 1 and homes != list(parent[:1]):
        remedy = f"Does it belong under [{homes[0]}]?"
    return meant, remedy


def problems_of(model: type[BaseModel], errors: list[ErrorDetails]) -> list[str]:
    """pydantic's errors, each as its key and a remedy."""
    problems: list[str] = []
    misspelt: set[str] = set()
    for error in sorted(errors, key=lambda error: error["type"] == "missing"):
        key = _dotted(error["loc"])
        *parent, last = error["loc"] or ("",)
        cause = error.get("ctx", {}).get("error")
        if error["type"] == "extra_forbidden":
            meant, remedy = _unknown_key(model, parent, str(last))
            if meant:
                misspelt.add(_dotted([*parent, meant]))
            problems.append(f"{key} is not a known key. {remedy}")
        elif error["type"] == "missing":
            field = _fields_at(model, parent).get(str(last))
            if key not in misspelt:
                problems.append(
                    f"{key} is missing. Add it" + (f": {field.description}" if field and field.description else ".")
                )
        elif isinstance(cause, InputError):
            # A model's own check starts with a dot and the key within it.
            problems += [f"{key}{'' if text[0] == '.' else ' '}{text}".lstrip(". ") for text in cause.problems]
        elif error["type"] == "too_long":
            problems.append(f"{key} is over the limit of {error['ctx']['max_length']} items. Give fewer.")
        elif error["type"] == "too_short" and any(_dotted(other["loc"]).startswith(f"{key}.") for other in errors):
            continue  # the list is short only because its items were refused
        else:
            complaint = _WRONG_TYPE.get(error["type"], f"is not right: {error['msg'].lower()}.")
            problems.append(f"{key} {complaint}")
    return problems[:_PROBLEMS_SHOWN]
