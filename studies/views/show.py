"""A design as it was understood: its inputs, where each load and support lies, and what was read from drawings."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import BaseModel

from geometries import Design
from geometries.design.names import plain_name
from geometries.display_units import significant
from geometries.reading.quantities import Quantity
from geometries.shapes.outline import Body, Edge, Region, Tag, polygon
from studies.figures.drawing import bearing_name, holder_of
from studies.figures.symbols import LOADS
from studies.output import notation as n
from studies.output.blocks import Outcome, Section, Series, Table
from studies.views.catalogue import design_picture

_TABLES = ("reference_temperature", "piston", "cylinder", "materials", "mounting", "operation")
_SHOWN_IF_UNSTATED = ("piston.orientation", "mounting.mode", "operation.reference", "operation.flow")
_LISTS = {"outline", "profile", "pressures"}


def written_u(quantity: Quantity) -> str:
    """The standard uncertainty in the quantity's own unit."""
    return f"{significant(quantity.u / quantity.scale)} {quantity.unit}".strip() if quantity.u else ""


def _choices(table: BaseModel, prefix: str) -> Iterator[tuple[str, str]]:
    """The keys whose value is a word or a file's name."""
    for name, value in vars(table).items():
        key = f"{prefix}.{name}"
        if isinstance(value, BaseModel):
            yield from _choices(value, key)
        elif isinstance(value, str) and (name in table.model_fields_set or key in _SHOWN_IF_UNSTATED):
            yield key, value


def _inputs(design: Design) -> dict[str, str | Quantity]:
    inputs: dict[str, str | Quantity] = {}
    if design.file.reference_temperature is not None:
        inputs["reference_temperature"] = design.file.reference_temperature
    for name in ("piston", "cylinder", "mounting", "operation"):
        inputs |= dict(_choices(getattr(design, name), name))
    inputs |= {key: value for key, value in design.inputs.items() if not _LISTS & set(key.split("."))}
    inputs["operation.pressures"] = "; ".join(pressure.text for pressure in design.operation.pressures)
    return dict(sorted(inputs.items(), key=lambda item: _TABLES.index(item[0].split(".")[0])))


def _input_columns(design: Design) -> tuple[list[str], list[Series]]:
    """The keys, and the columns that have something to say about them."""
    inputs = _inputs(design)
    columns = [
        Series("value", [value if isinstance(value, str) else value.text for value in inputs.values()]),
        Series("standard uncertainty", ["" if isinstance(v, str) else written_u(v) for v in inputs.values()]),
        Series("provenance", [design.file.provenance.get(key, "") for key in inputs]),
    ]
    return list(inputs), [column for column in columns if any(column.values)]


def inputs_table(design: Design, with_keys: bool = False, whose: str = "the design") -> Table:
    keys, columns = _input_columns(design)
    series = [Series("input", [plain_name(key) for key in keys]), *columns]
    if with_keys:
        series.insert(1, Series("key", keys))
    return Table(series, caption=f"The inputs of {whose}, in the units in which they were written.")


@dataclass(frozen=True)
class _Stretch:
    """An unbroken run of edges with one load."""

    body: Body
    tag: Tag
    start: complex
    end: complex


def _stretches(design: Design) -> list[_Stretch]:
    found = []
    for body in design.assembly.bodies:
        for tag in LOADS:
            following = {edge.start: edge.end for edge in body.tagged(tag)}
            for start in [point for point in following if point not in following.values()]:
                end = start
                while end in following:
                    end = following[end]
                found.append(_Stretch(body, tag, start, end))
    return found


def loads_table(design: Design, whose: str = "the gauge") -> Table:
    assembly, stretches = design.assembly, _stretches(design)
    bearings = {body.name: bearing for body, bearing in zip(assembly.bodies, assembly.bearings, strict=True)}

    def load(stretch: _Stretch) -> str:
        if stretch.tag != Tag.SUPPORT:
            return LOADS[stretch.tag][0]
        return f"{holder_of(stretch.body, assembly)}: {bearing_name(bearings[stretch.body.name])}"

    return Table(
        [
            Series("part", [stretch.body.name for stretch in stretches]),
            Series("load", [load(stretch) for stretch in stretches]),
            n.lengths("from ⌀", (2 * stretch.start.real for stretch in stretches), 3),
            n.lengths("at z", (stretch.start.imag for stretch in stretches), 3),
            n.lengths("to ⌀", (2 * stretch.end.real for stretch in stretches), 3),
            n.lengths("at z", (stretch.end.imag for stretch in stretches), 3),
        ],
        caption=f"Where each load and bearing of {whose} acts. z counts from the cylinder's lower face.",
    )


def _drawn_parts(design: Design) -> dict[str, tuple[str, Region]]:
    """Each part that came from a drawing, with its file."""
    shapes = {"piston": design.piston, "cylinder": design.cylinder, "sleeve": design.cylinder.sleeve}
    regions = [region for body in design.assembly.bodies for region in body.regions]
    return {
        name: (shape.drawing, region)
        for (name, shape), region in zip(shapes.items(), regions, strict=False)
        if shape and shape.drawing
    }


def _corners(region: Region) -> list[Edge]:
    """The outline's edges, joined again where only the end of a load divides them."""

    def continues(before: Edge, edge: Edge) -> bool:
        is_smooth = abs(before.direction(1) - edge.direction(0)) < 1e-6
        if before.turn and edge.turn:
            return is_smooth and abs(before.centre - edge.centre) < 1e-8
        return is_smooth and not before.turn and not edge.turn

    loop = region.loop
    return [edge for before, edge in zip(loop[-1:] + loop[:-1], loop, strict=True) if not continues(before, edge)]


def _arc_radius(edge: Edge) -> float | None:
    return abs(edge.start - edge.centre) if edge.turn else None


def _drawing_section(part: str, file: str, region: Region) -> Section:
    corners, outline = _corners(region), polygon(region.loop)
    lower_end = outline.imag.min()
    table = Table(
        [
            Series("corner", range(1, len(corners) + 1), format=".0f"),
            n.lengths("⌀", (2 * edge.start.real for edge in corners), 4),
            n.lengths("from lower end", (edge.start.imag - lower_end for edge in corners), 4),
            n.lengths("z", (edge.start.imag for edge in corners), 4),
            n.lengths("arc to the next, radius", map(_arc_radius, corners), 4),
        ],
        caption=f"The corners of the {part}'s section, as it stands in the assembly.",
    )
    size = f"{n.length(float(np.ptp(outline.imag)))} long and {n.length(2 * outline.real.max())} across"
    return Section(f"The {part} as read from {file}: {size}", [table])


def _drawing_data(part: str, file: str, region: Region) -> dict[str, Any]:
    corners = [
        {"r_m": edge.start.real, "z_m": edge.start.imag, "arc_radius_m": _arc_radius(edge)} for edge in _corners(region)
    ]
    return {"part": part, "file": file, "corners": corners}


def outcome(design: Design) -> Outcome:
    drawn, drawing = _drawn_parts(design), design_picture(design)
    loads = [
        {
            "part": stretch.body.name,
            "tag": stretch.tag.value,
            "from_m": [stretch.start.real, stretch.start.imag],
            "to_m": [stretch.end.real, stretch.end.imag],
        }
        for stretch in _stretches(design)
    ]
    assembly = design.assembly
    data = {
        "name": design.name,
        "engagement_m": [assembly.low, assembly.high],
        "loads": loads,
        "bearings": [
            {"part": body.name, "holder": holder_of(body, assembly), "bearing": bearing.kind}
            | {"friction": bearing.friction if bearing.kind == "contact" else None}
            for body, bearing in zip(assembly.bodies, assembly.bearings, strict=True)
        ],
        "drawings": [_drawing_data(part, *source) for part, source in drawn.items()],
    }
    keys, columns = _input_columns(design)
    return Outcome(
        title=design.name,
        data=data,
        sections=[
            Section("Inputs", [inputs_table(design)]),
            *(_drawing_section(part, *source) for part, source in drawn.items()),
            Section("Loads and supports", [drawing, loads_table(design)]),
        ],
        warnings=design.warnings,
        table=Table([Series("input", keys), *columns]),
        picture=drawing,
        documents=[design.document],
    )
