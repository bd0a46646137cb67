"""The design file as a whole: mounting, operation, and what is known about the inputs."""

import json
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator
from scipy.constants import atm

from geometries import limits
from geometries.design.fluids import ROOM_TEMPERATURE, FluidChoice
from geometries.design.materials import Material
from geometries.design.parts import (
    USUAL_FRICTION,
    BearingKind,
    Cylinder,
    Friction,
    Heights,
    Piston,
    Point,
    Stretch,
    pair,
)
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.documents import FORMAT, split_list
from geometries.reading.fields import Keyword, Measured, Model, Position, Pressure, Reference, Size, Temperature
from geometries.reading.quantities import Quantity

MODES = ("simple", "reentrant", "controlled-clearance")


def _is_points(value: Any) -> bool:
    return isinstance(value, list | tuple) and any(isinstance(item, list | tuple) for item in value)


class Mounting(Model):
    mode: Annotated[str, Keyword(*MODES)] = Field("simple", description="simple, reentrant or controlled-clearance.")
    seal_diameter: (
        Annotated[
            Annotated[Size, Tag("<size>")] | Annotated[str, Keyword("outer"), Tag("<word>")],
            Discriminator(lambda value: "<word>" if str(value).strip()[:1].isalpha() else "<size>"),
        ]
        | None
    ) = Field(None, description='how far out the pressure reaches on the lower face; "outer" for all of it.')
    seal_height: Position | None = Field(None, description="how far up the outside it reaches when re-entrant.")
    seal: Point | None = Field(None, description="the seal as a point of the outline.")
    support_diameter: Size | None = Field(None, description="the top face is held from this diameter outward.")
    support: Stretch | None = Field(None, description="two points of the outline between which the cylinder is held.")
    jacket: (
        Annotated[
            Annotated[Heights, Tag("<heights>")] | Annotated[Stretch, Tag("<points>")],
            Discriminator(lambda value: "<points>" if _is_points(value) else "<heights>"),
        ]
        | None
    ) = Field(None, description="the jacket's two seals, as heights or as points of the outline.")
    jacket_pressure: Annotated[Quantity, Measured(units.PRESSURE, "0 MPa", "3 GPa")] | None = Field(
        None, description="a fixed jacket pressure."
    )
    jacket_ratio: Annotated[Quantity, Measured(units.NUMBER, "0", "20")] | None = Field(
        None, description="the jacket pressure as a share of the system pressure."
    )
    bearing: BearingKind = Field(
        "sliding", description="how the seat holds the fixed part: sliding, soft, stuck or contact."
    )
    friction: Friction = Field(
        default_factory=lambda: Quantity(USUAL_FRICTION),
        description="the coefficient of friction on the seat, for a contact bearing.",
    )
    floating: Annotated[str, Keyword("piston")] = Field("piston", description="the part that carries the weights.")

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        pairs = [("seal_diameter", "seal"), ("support_diameter", "support"), ("jacket_pressure", "jacket_ratio")]
        problems = [f".{a} and mounting.{b} say the same thing. Remove one." for a, b in pairs if self.given(a, b)[1:]]
        if self.mode == "controlled-clearance" and not self.given("jacket_pressure", "jacket_ratio"):
            problems.append(
                '.jacket_pressure is missing: controlled clearance needs it, such as "10 MPa", or else '
                "mounting.jacket_ratio, such as 0.5."
            )
        if problems:
            raise InputError(*problems)
        return self

    @property
    def unused(self) -> list[str]:
        """Keys that belong to another mode. They may stay, so that one file serves all three."""
        jacket = ("jacket", "jacket_pressure", "jacket_ratio")
        if self.mode == "reentrant":
            return self.given("seal_diameter", *jacket, *(["seal"] if self.given("seal_height") else []))
        return self.given("seal_height", *(jacket if self.mode == "simple" else ()))

    def jacket_at(self, pressure: float) -> float:
        """The jacket pressure that goes with a system pressure."""
        if self.mode != "controlled-clearance":
            return 0.0
        return (self.jacket_pressure or 0.0) + (self.jacket_ratio or 0.0) * pressure


def _as_list(value: Any) -> Any:
    return split_list(value) if isinstance(value, str) else [value] if isinstance(value, float | int) else value


class Operation(Model):
    pressures: Annotated[tuple[Pressure, ...], BeforeValidator(_as_list)] = Field(
        min_length=1, max_length=limits.PRESSURES, description='the pressures to solve at, such as ["1 MPa", "7 MPa"].'
    )
    fluid: FluidChoice = Field(description='a name such as "nitrogen" or "sebacate", or a table of properties.')
    reference: Reference = Field("gauge", description="gauge, or absolute for a vacuum above the piston.")
    flow: Annotated[str, Keyword("viscous", "rarefied")] = Field("viscous", description="viscous or rarefied.")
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
        default_factory=lambda: Mounting.model_validate({}), description="where the cylinder is sealed and held."
    )
    operation: Operation = Field(description="an [operation] table with pressures and fluid.")
    materials: dict[str, Material] = Field(default_factory=dict, description="materials by name.")
    correlations: tuple[Correlation, ...] = Field((), max_length=500, description="correlations between inputs.")
    unknown: ByKey = Field(default_factory=dict, description='modelling choices known only as a range: "8 mm..14 mm".')
    provenance: ByKey = Field(
        default_factory=dict, description="for each key: published, measured, inferred or assumed."
    )


def json_schema() -> dict[str, Any]:
    """For editors. It knows the keys and their types; units and geometry are checked when the design is loaded."""
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        # Our unions are told apart by their content, and an editor must accept a value that fits several branches.
        **json.loads(json.dumps(DesignFile.model_json_schema()).replace('"oneOf"', '"anyOf"')),
        "title": "pistonfem design",
    }
