"""The inputs of the form, found by walking the design's schema beside the file's data."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from geometries.design.materials import BUILT_IN_MATERIALS
from geometries.design.names import plain_name
from geometries.design.schema import DesignFile, json_schema
from geometries.reading.documents import measured_at
from geometries.reading.fields import Measured
from studies.designer.editing.toml_edits import Place, dotted

Schema = dict[str, Any]

GENERAL = "general"
"""The group of the keys that stand before any [table]."""
_ABOUT_OTHER_INPUTS = ("correlations", "unknown", "provenance")
MOST_ITEMS = 40
"""A longer list of points is edited as TOML."""


@dataclass(frozen=True)
class Input:
    """One field. `form` is quantity, list, choice, text, or too-long for a list that has no fields."""

    place: Place
    form: str
    value: Any
    """As the file has it; None if the file does not give it."""
    help: str
    default: str = ""
    choices: tuple[Any, ...] = ()
    """All that a choice can be, or the words that a quantity also takes."""
    measured: Measured | None = None

    @property
    def key(self) -> str:
        return dotted(self.place)

    @property
    def name(self) -> str:
        if self.place[0] in ("unknown", "provenance"):
            return plain_name(dotted(self.place[1:]))
        if isinstance(number := self.place[-1], int):
            return f"{plain_name(dotted(self.place[:-1]))}: point {number + 1}"
        return plain_name(self.key)


@dataclass(frozen=True)
class Group:
    """One [table] of the design file. `takes_names` if its keys are the user's own, as those of [materials] are."""

    key: str
    title: str
    inputs: list[Input]
    takes_names: bool = False


@cache
def _schema() -> Schema:
    return json_schema()


def groups_of(data: dict[str, Any], added: set[Place] | None = None) -> list[Group]:
    """Every input that the file gives or could give. `added` are the user's own names that have no value yet."""
    data = _with_blanks(data, added or set())
    materials = tuple(dict.fromkeys([*_table(data.get("materials")), *BUILT_IN_MATERIALS]))
    groups, general = [], []
    for name, schema in _schema()["properties"].items():
        inputs = list(_walk((name,), schema, data.get(name), "", materials))
        kinds = _alternatives(schema)
        if all(_is_one_field(kind) for kind in kinds):
            general += inputs
        else:
            takes_names = any(isinstance(kind.get("additionalProperties"), dict) for kind in kinds)
            groups.append(Group(name, plain_name(name), inputs, takes_names))
    first = [group for group in groups if group.key not in _ABOUT_OTHER_INPUTS]
    last = [group for group in groups if group.key in _ABOUT_OTHER_INPUTS]
    return [*first, Group(GENERAL, "General", general), *last]


def _table(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _with_blanks(data: dict[str, Any], added: set[Place]) -> dict[str, Any]:
    """The data with the built-in materials that it names spelt out, and with the names that the user has added."""
    cylinder = _table(data.get("cylinder"))
    parts = (_table(data.get("piston")), cylinder, _table(cylinder.get("sleeve")))
    named = [str(part.get("material")).strip().lower() for part in parts]
    built_in = {name: BUILT_IN_MATERIALS[name] for name in named if name in BUILT_IN_MATERIALS}
    data = {**data, "materials": built_in | _table(data.get("materials"))}
    for group, name in sorted(added):
        table = _table(data.get(str(group)))
        data[str(group)] = {**table, str(name): table.get(str(name))}
    return data


def _alternatives(schema: Schema) -> list[Schema]:
    """The shapes that a value may have."""
    if "$ref" in schema:
        return _alternatives(_schema()["$defs"][schema["$ref"].rpartition("/")[2]])
    if "anyOf" in schema:
        return [shape for branch in schema["anyOf"] for shape in _alternatives(branch)]
    return [] if schema.get("type") == "null" else [schema]


def _item_schema(schema: Schema, index: int) -> Schema:
    fixed = schema.get("prefixItems", [])
    return fixed[min(index, len(fixed) - 1)] if fixed else schema.get("items", {})


def _is_one_field(shape: Schema) -> bool:
    """A single value, or a list of single values."""
    if shape.get("type") == "array":
        return all(item.get("type") not in ("array", "object") for item in _alternatives(_item_schema(shape, 0)))
    return shape.get("type") != "object"


def _is_flat(value: Any) -> bool:
    if isinstance(value, list):
        return not any(isinstance(item, list | dict) for item in value)
    return not isinstance(value, dict)


def _walk(place: Place, schema: Schema, value: Any, about: str, materials: tuple[str, ...]) -> Iterator[Input]:
    about = schema.get("description", about)
    shapes = _alternatives(schema)
    single = [shape for shape in shapes if _is_one_field(shape)]
    tables = [shape for shape in shapes if shape.get("type") == "object"]
    lists = [shape for shape in shapes if shape.get("type") == "array" and not _is_one_field(shape)]
    if isinstance(place[-1], int) and single and tables:  # an item is offered only in the shape that it has
        single, tables = ([], tables) if isinstance(value, dict) else (single, [])
    if single and not tables and isinstance(value, dict):  # TOML reads an unquoted dotted key as tables
        for name, inner in value.items():
            yield from _walk((*place, name), schema, inner, about, materials)
    elif single:
        yield _input(place, schema, single, value if _is_flat(value) else None, about, materials)
    for name, inner in _keys_of(tables, _table(value)).items():
        yield from _walk((*place, name), inner, _table(value).get(name), about, materials)
    for shape in lists[:1]:
        items = value if isinstance(value, list) and not _is_flat(value) else []
        if len(items) > MOST_ITEMS:
            yield Input(place, "too-long", items, _sentence(about))
            continue
        for index, item in enumerate(itertools.islice([*items, None], shape.get("maxItems"))):
            yield from _walk((*place, index), _item_schema(shape, index), item, about, materials)


def _keys_of(tables: list[Schema], value: dict[str, Any]) -> dict[str, Schema]:
    """The keys of all the tables that may stand here: first those that the file gives, in its order."""
    known: dict[str, Schema] = {}
    for table in sorted(tables, key=lambda table: -len(value.keys() & table.get("properties", {}).keys())):
        if isinstance(table.get("additionalProperties"), dict):
            each: Schema = table["additionalProperties"]
            return dict.fromkeys(value, each)
        known |= {name: inner for name, inner in table.get("properties", {}).items() if name not in known}
    return {name: known[name] for name in (*value, *known) if name in known}


def _input(
    place: Place, schema: Schema, shapes: list[Schema], value: Any, about: str, materials: tuple[str, ...]
) -> Input:
    is_free_text = place[0] in ("unknown", "provenance")
    measured = None if is_free_text else measured_at(DesignFile, dotted(place))
    words = tuple(word for shape in shapes for word in shape.get("examples", ()) if not word[:1].isdigit())
    if any(shape.get("type") == "array" for shape in shapes) and (len(shapes) == 1 or isinstance(value, list)):
        form = "list"
    elif place[-1] == "profile":  # a table's file name; the lengths are those of its points
        form, measured = "text", None
    elif measured:
        form = "quantity"
    elif place[-1] == "material" and not is_free_text:
        form, words = "choice", materials
    elif any(shape.get("type") == "boolean" for shape in shapes):
        form, words = "choice", (True, False)
    elif any(shape.get("type") == "integer" for shape in shapes):
        form, words = "choice", (schema.get("default"),)
    else:
        form = "choice" if words else "text"
    default = schema.get("default", schema.get("x-default"))
    return Input(
        place=place,
        form=form,
        value=value,
        help=_sentence(about),
        default="" if default in (None, []) else str(default).lower() if isinstance(default, bool) else str(default),
        choices=words,
        measured=measured,
    )


def _sentence(about: str) -> str:
    """The schema's descriptions are written to follow a key's name. One that begins with a symbol stays as it is."""
    begins_with_word = re.match("a |[a-z]{2}", about)
    return about[0].upper() + about[1:] if begins_with_word else about
