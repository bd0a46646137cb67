"""The design file as a whole: its parts, their operation, and what is known about the inputs."""

import json
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator
from scipy.constants import atm

from geometries import limits
from geometries.design.features import pair
from geometries.design.fluids import ROOM_TEMPERATURE, FluidChoice
from geometries.design.materials import Material
from geometries.design.mounting import Mounting
from geometries.design.parts import Cylinder, Piston, Shape
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.documents import FORMAT
from geometries.reading.fields import Keyword, Measured, Model, Pressure, Reference, Temperature, quantities_in
from geometries.reading.quantities import Quantity, read_quantity
from geometries.reading.settings import split_list


def _not_negative(written: Any) -> Any:
    pressure = read_quantity(written, units.PRESSURE)
    if pressure < 0:
        raise InputError(
            f"is {pressure.text}. Negative gauge pressure is not supported: the model needs the pressure to lift the "
            "floating part. Give pressures above the reference."
        )
    return pressure


def _as_list(value: Any) -> Any:
    if isinstance(value, str):
        return split_list(value)
    return [value] if isinstance(value, float | int) else value


_SystemPressure = Annotated[Pressure, BeforeValidator(_not_negative)]


class Operation(Model):
    """The pressures, the fluid and how it flows."""

    pressures: Annotated[tuple[_SystemPressure, ...], BeforeValidator(_as_list)] = Field(
        min_length=1, max_length=limits.PRESSURES, description='the pressures to solve at, such as ["1 MPa", "7 MPa"].'
    )
    fluid: FluidChoice = Field(description='a name such as "nitrogen" or "sebacate", or a table of properties.')
    reference: Reference = Field("gauge", description="gauge, or absolute for a vacuum above the piston.")
    flow: Annotated[str, Keyword("viscous", "rarefied")] = Field(
        "viscous", description="viscous, or rarefied for a gas that slips at the walls."
    )
    temperature: Temperature = Field(
        default_factory=lambda: Quantity(ROOM_TEMPERATURE, units.TEMPERATURE, "°C"),
        description="the fluid's temperature; 23 °C if not given.",
    )

    @model_validator(mode="after")
    def _pressures_differ(self) -> Self:
        for index, pressure in enumerate(self.pressures):
            if pressure in self.pressures[:index]:
                raise InputError(f".pressures has {pressure.text} twice, which would count twice in b. Remove one.")
        return self

    @property
    def reference_pressure(self) -> float:
        """The absolute pressure above the piston."""
        return atm if self.reference == "gauge" else 0.0


class Correlation(Model):
    """Two inputs whose errors go together."""

    between: Annotated[tuple[str, str], pair('["piston.diameter", "cylinder.diameter"]')] = Field(
        description="the dotted keys of two inputs."
    )
    coefficient: Annotated[Quantity, Measured(units.NUMBER, "-1", "1", "Is it a covariance?")] = Field(
        description="their correlation coefficient."
    )


def _flattened(value: Any) -> Any:
    """TOML reads an unquoted dotted key as nested tables; take it as the one key that was meant."""
    if not isinstance(value, dict):
        return value
    flat: dict[str, Any] = {}
    for key, item in value.items():
        inner = _flattened(item)
        flat |= {f"{key}.{name}": leaf for name, leaf in inner.items()} if isinstance(inner, dict) else {key: inner}
    return flat


ByKey = Annotated[dict[str, str], BeforeValidator(_flattened)]


class DesignFile(Model):
    """A piston and cylinder assembly, its mounting and how it is operated."""

    format: int = Field(FORMAT, description="the version of the file format.")
    name: str | None = Field(None, max_length=200, description="a title; the file's name if not given.")
    reference_temperature: Temperature | None = Field(
        None, description='the temperature at which the dimensions hold, such as "20 °C".'
    )
    piston: Piston = Field(description="a [piston] table with diameter, length and material.")
    cylinder: Cylinder = Field(description="a [cylinder] table with clearance, outer_diameter, length and material.")
    mounting: Mounting = Field(
        default_factory=lambda: Mounting.model_validate({}),
        description="which part floats, and where the other is sealed and held.",
    )
    operation: Operation = Field(description="an [operation] table with pressures and fluid.")
    materials: dict[str, Material] = Field(default_factory=dict, description="materials by name.")
    correlations: tuple[Correlation, ...] = Field((), max_length=500, description="correlations between inputs.")
    unknown: ByKey = Field(default_factory=dict, description='modelling choices known only as a range: "8 mm..14 mm".')
    provenance: ByKey = Field(
        default_factory=dict, description="for each key: published, measured, inferred or assumed."
    )

    @property
    def shapes(self) -> dict[str, Shape]:
        """The piston, the cylinder and any sleeve, by their keys."""
        shapes: dict[str, Shape] = {"piston": self.piston, "cylinder": self.cylinder}
        return shapes | {"cylinder.sleeve": self.cylinder.sleeve} if self.cylinder.sleeve else shapes

    @property
    def material_names(self) -> set[str]:
        """Those that a part uses."""
        return {shape.material for shape in self.shapes.values() if isinstance(shape.material, str)}

    def material_of(self, shape: Shape) -> Material:
        return self.materials[shape.material] if isinstance(shape.material, str) else shape.material

    def inputs(self) -> dict[str, Quantity]:
        """Every numerical input by its dotted key. A friction that is neither stated nor used is none."""
        tables = {key: getattr(self, key) for key in ("piston", "cylinder", "mounting", "operation")}
        used = {name: material for name, material in self.materials.items() if name in self.material_names}
        inputs = dict(quantities_in(tables | {"materials": used}))
        for key in ("piston", "cylinder", "mounting"):
            acts = tables[key].bearing == "contact" and key != self.mounting.fixed
            if not acts and "friction" not in tables[key].model_fields_set:
                del inputs[f"{key}.friction"]
        return inputs

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        floats_piston = self.mounting.floating == "piston"
        problems = self._floating_piston_problems() if floats_piston else self._floating_cylinder_problems()
        if problems := problems + self._reference_problems():
            raise InputError(*problems)
        self.mounting.pair_jacket_with(self.operation.pressures)
        return self

    def _floating_piston_problems(self) -> list[str]:
        problems = [
            f'cylinder.{key} belongs to a floating cylinder. Add mounting.floating = "cylinder", or remove it.'
            for key in self.cylinder.given("end_thickness", "headroom")
        ]
        if self.piston.inner_diameter and not self.piston.end_thickness and not problems:
            problems.append("piston.end_thickness is missing: a hollow piston needs it beside inner_diameter. Add it.")
        return problems

    def _floating_cylinder_problems(self) -> list[str]:
        problems = [
            f"piston.{key} cannot be used under a floating cylinder, whose piston is bored through. Remove it."
            for key in self.piston.given("end_thickness", "fillet")
        ]
        if self.cylinder.length and not self.cylinder.end_thickness:
            problems.append('cylinder.end_thickness is missing: a floating cylinder is a cup. Add it, such as "8 mm".')
        if not self.cylinder.headroom:
            problems.append(
                "cylinder.headroom is missing: it places a floating cylinder. Add the distance from the piston's top "
                'to the cup\'s ceiling, such as "5 mm".'
            )
        if self.piston.protrusion is not None:
            problems.append("piston.protrusion cannot place a floating cylinder; cylinder.headroom does. Remove it.")
        if self.piston.orientation == "inverted":
            problems.append("piston.orientation is inverted, and a fixed piston has only one way up. Remove it.")
        return problems

    def _reference_problems(self) -> list[str]:
        """A unit such as psig names its own reference, which must be the design's."""
        jacket = self.mounting.jacket_pressure
        pressures = {
            "operation.pressures": self.operation.pressures,
            "mounting.jacket_pressure": jacket if isinstance(jacket, tuple) else (jacket,),
        }
        return [
            f"{key} {complaint}"
            for key, values in pressures.items()
            for unit in sorted({value.unit for value in values if value is not None})
            if (complaint := units.reference_problem(unit, self.operation.reference))
        ]


def json_schema() -> dict[str, Any]:
    """For editors. It knows the keys and their types; units and geometry are checked when the design is loaded."""
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        # Our unions are told apart by their content, and an editor must accept a value that fits several branches.
        **json.loads(json.dumps(DesignFile.model_json_schema()).replace('"oneOf"', '"anyOf"')),
        "title": "pistonfem design",
    }
