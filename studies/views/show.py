"""A design as it was understood: its inputs, and where each load and support lies."""

from typing import Any

from geometries import Design
from geometries.reading.quantities import Quantity
from geometries.shapes.outline import Tag
from studies.figures.drawing import LOADS
from studies.output import notation as n
from studies.output.blocks import Outcome, Section, Series, Table
from studies.views.catalogue import design_picture


def written_u(quantity: Quantity) -> str:
    """The standard uncertainty in the quantity's own unit."""
    u = quantity.u / quantity.scale
    return f"{n.rounded(u, u)} {quantity.unit}".strip() if u else ""


def inputs_table(design: Design) -> Table:
    inputs = {
        key: value
        for key, value in design.inputs.items()
        if not {"outline", "profile", "pressures"} & set(key.split("."))
    }
    words = {
        "piston.orientation": design.piston.orientation,
        "piston.material": design.piston.material,
        "cylinder.material": design.cylinder.material,
        "cylinder.sleeve.material": design.cylinder.sleeve and design.cylinder.sleeve.material,
        "mounting.mode": design.mounting.mode,
        "mounting.seal_diameter": design.mounting.seal_diameter,
        **{f"operation.{key}": getattr(design.operation, key) for key in ("fluid", "reference", "flow")},
        **{f"operation.fluid.{key}": getattr(design.operation.fluid, key, None) for key in ("real_gas", "table")},
        **{
            f"{name}.{key}": getattr(getattr(design, name), key)
            for name in ("piston", "cylinder")
            for key in ("profile", "mesh")
        },
    }
    rows = [(key, value, "") for key, value in words.items() if isinstance(value, str)]
    rows += [(key, value.text, written_u(value)) for key, value in inputs.items()]
    order = ("piston", "cylinder", "materials", "mounting", "operation")
    keys, values, us = zip(*sorted(rows, key=lambda row: order.index(row[0].split(".")[0])), strict=True)
    origins = [design.file.provenance.get(key, "") for key in keys]
    optional = [Series("standard uncertainty", us), Series("provenance", origins)]
    return Table(
        [Series("input", keys), Series("value", values), *(series for series in optional if any(series.values))]
    )


def _stretches(design: Design) -> list[tuple[str, Tag, complex, complex]]:
    """Each unbroken run of edges with one load."""
    found = []
    for body in design.assembly.bodies:
        for tag in LOADS:
            following = {edge.start: edge.end for edge in body.tagged(tag)}
            for start in [point for point in following if point not in following.values()]:
                end = start
                while end in following:
                    end = following[end]
                found.append((body.name, tag, start, end))
    return found


def loads_section(design: Design, title: str = "Loads and supports") -> Section:
    parts, tags, starts, ends = zip(*_stretches(design), strict=True)
    table = Table(
        [
            Series("part", parts),
            Series("load", [LOADS[tag][0] for tag in tags]),
            n.millimetres("from ⌀", (2 * point.real for point in starts), ".3f"),
            n.millimetres("at z", (point.imag for point in starts), ".3f"),
            n.millimetres("to ⌀", (2 * point.real for point in ends), ".3f"),
            n.millimetres("at z", (point.imag for point in ends), ".3f"),
        ]
    )
    return Section(title, [design_picture(design), table])


def outcome(design: Design) -> Outcome:
    loads: list[dict[str, Any]] = [
        {"part": part, "tag": tag.value, "from_m": [start.real, start.imag], "to_m": [end.real, end.imag]}
        for part, tag, start, end in _stretches(design)
    ]
    inputs = inputs_table(design)
    return Outcome(
        design.name,
        {"name": design.name, "engagement_m": [design.assembly.low, design.assembly.high], "loads": loads},
        [Section("Inputs", [inputs]), loads_section(design)],
        design.warnings,
        inputs,
        design_picture(design),
        [design.document],
    )


design_outcome = outcome
