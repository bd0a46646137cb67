"""The keys that describe the piston and the cylinder."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from geometries import limits
from geometries.design.materials import MaterialChoice
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.fields import Angle, Keyword, Measured, Model, Position, Size
from geometries.reading.quantities import Quantity

CLEARANCE_RANGE = (20e-9, 50e-6)


def pair(example: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise InputError(f"must be a list of two, such as {example}.")
        return value

    return BeforeValidator(check)


Point = Annotated[tuple[Position, Position], pair('["8 mm", "0 mm"] for r and z')]
Heights = Annotated[tuple[Position, Position], pair('["3 mm", "33 mm"]')]
Stretch = Annotated[tuple[Point, Point], pair('[["10 mm", "36 mm"], ["15 mm", "36 mm"]]')]
Deviation = Annotated[Quantity, Measured(units.LENGTH, "-50 µm", "50 µm", "Did you mean nm?")]
Profile = Annotated[
    Annotated[str, Tag("<file>")]
    | Annotated[
        tuple[Annotated[tuple[Position, Deviation], pair('["30 mm", "40 nm"]')], ...],
        Field(min_length=2),
        Tag("<list>"),
    ],
    Discriminator(lambda value: "<file>" if isinstance(value, str) else "<list>"),
]

BEARINGS = ("sliding", "soft", "stuck", "contact")
USUAL_FRICTION = 0.15
BearingKind = Annotated[str, Keyword(*BEARINGS)]
Friction = Annotated[Quantity, Measured(units.NUMBER, "0", "2", "Greasy metals have 0.1 to 0.2, dry ones about 0.5.")]


class Corner(Model):
    r: Position = Field(description="the radius of this point of the outline.")
    z: Position = Field(description="its height above the part's lower end.")
    fillet: Size | None = Field(None, description="the radius that rounds this corner.")
    through: Point | None = Field(None, description="a point on the arc by which the outline arrives here.")


Outline = Annotated[
    tuple[
        Annotated[
            Annotated[Point, Tag("<point>")] | Annotated[Corner, Tag("<corner>")],
            Discriminator(lambda value: "<corner>" if isinstance(value, dict | Corner) else "<point>"),
        ],
        ...,
    ],
    Field(min_length=3, max_length=limits.OUTLINE_POINTS),
]


class Chamfer(Model):
    length: Size = Field(description='its extent along the axis, such as "0.5 mm".')
    angle: Annotated[Quantity, Measured(units.ANGLE, "2 deg", "85 deg")] | None = Field(
        None, description="its angle to the axis; 45 deg if not given."
    )


class Counterbore(Model):
    diameter: Size = Field(description="the counterbore's diameter.")
    depth: Size = Field(description="its depth from the cylinder's face.")


class Step(Model):
    outer_diameter: Size = Field(description="the outer diameter over this stretch: larger for a flange.")
    heights: Heights = Field(description='where the stretch begins and ends, such as ["30 mm", "36 mm"].')


class Head(Model):
    diameter: Size = Field(description="the head's diameter: wider than the piston, or narrower for a stem.")
    length: Size = Field(description="the part of the piston's length that is head.")


class Part(Model):
    material: MaterialChoice = Field(description='a name such as "carbide", or { youngs_modulus, poisson_ratio }.')
    length: Size | None = Field(None, description="the overall length.")
    outline: Outline | None = Field(None, description="the section as [r, z] points, in place of the dimensions.")
    mesh: str | None = Field(None, description="a gmsh .msh file with named boundaries, in place of the dimensions.")
    mesh_unit: Annotated[str, Keyword(*units.LENGTH.units)] | None = Field(
        None, description="the unit of the mesh's coordinates."
    )
    profile: Profile | None = Field(None, description="radial deviation from nominal: a list, or a table's file name.")
    extrapolate_profile: bool = Field(
        False, description="whether the profile's end values may be held beyond its ends."
    )
    profile_uncertainty: Annotated[Quantity, Measured(units.LENGTH, "0 nm", "5 µm")] | None = Field(
        None, description="the standard uncertainty of the radii that comes from roundness and straightness."
    )
    bearing: BearingKind = Field(
        "sliding", description="how the weights hold this part, if it floats: sliding, soft, stuck or contact."
    )
    friction: Friction = Field(
        default_factory=lambda: Quantity(USUAL_FRICTION),
        description="the coefficient of friction under the weights, for a contact bearing.",
    )

    def shape_problems(self, needed: tuple[str, ...], optional: tuple[str, ...]) -> list[str]:
        """A part is given one way: by its dimensions, by an outline or by a mesh."""
        drawn = self.given("outline", "mesh")
        if not drawn:
            return [
                f'.{key} is missing. Add it with its unit, such as "40 mm".' for key in needed if not self.given(key)
            ]
        extra = [*drawn[1:], *self.given(*needed, *optional)]
        problems = [f".{key} cannot be used with {drawn[0]}, which gives the whole shape. Remove one." for key in extra]
        if self.mesh and not self.mesh_unit:
            problems.append('.mesh_unit is missing: a .msh file does not state its unit. Add mesh_unit = "mm", or "m".')
        return problems


class Piston(Part):
    diameter: Annotated[Quantity, Measured(units.LENGTH, "0.3 mm", "500 mm")] = Field(
        description='the diameter of the working surface, such as "16 mm".'
    )
    protrusion: Position | None = Field(
        None, description="the piston's top above the cylinder's; centred if not given."
    )
    inner_diameter: Size | None = Field(None, description="the diameter of the hollow.")
    end_thickness: Size | None = Field(None, description="the thickness of the hollow's closed end.")
    fillet: Size | None = Field(None, description="the radius of the corner inside the hollow.")
    head: Head | None = Field(None, description="a head or stem at the top.")
    chamfer: Chamfer | None = Field(None, description="a lead-in chamfer at the lower end.")
    orientation: Annotated[str, Keyword("upright", "inverted")] = Field(
        "upright", description="upright (closed end up) or inverted."
    )
    load_diameter: Size | None = Field(
        None, description="the disc on which the weights bear; the whole top if not given."
    )
    support: Stretch | None = Field(
        None, description="two points of the upright outline between which the weights bear."
    )
    offset: Annotated[Quantity, Measured(units.LENGTH, "0 nm", "50 µm", "Did you mean nm?")] | None = Field(
        None, description="the distance between the two axes at the middle of the engagement."
    )
    offset_direction: Angle | None = Field(None, description="the angle in the bore toward which the piston is offset.")
    tilt: Annotated[Quantity, Measured(units.ANGLE, "0 µrad", "10 mrad", "Did you mean µrad?")] | None = Field(
        None, description="the angle between the two axes."
    )
    tilt_direction: Angle | None = Field(None, description="the angle in the bore toward which the piston's top leans.")

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        problems = self.shape_problems(("length",), ("inner_diameter", "end_thickness", "fillet", "head", "chamfer"))
        if len(hollow := self.given("inner_diameter", "end_thickness")) == 1:
            other = "end_thickness" if self.inner_diameter else "inner_diameter"
            problems.append(f".{other} is missing: a hollow piston needs it beside {hollow[0]}. Add it.")
        if self.fillet and not hollow:
            problems.append(".fillet rounds the corner inside a hollow, and this piston is solid. Remove it.")
        if len(held := self.given("load_diameter", "support", "mesh")) > 1:
            problems.append(f".{held[0]} and {held[1]} both say where the weights bear. Remove {held[0]}.")
        if problems:
            raise InputError(*problems)
        return self


class Sleeve(Model):
    material: MaterialChoice = Field(description='a name such as "steel", or { youngs_modulus, poisson_ratio }.')
    outer_diameter: Size | None = Field(None, description="the sleeve's outer diameter.")
    outline: Outline | None = Field(None, description="the sleeve's section, in place of outer_diameter.")
    interference: Annotated[Quantity, Measured(units.LENGTH, "0 µm", "1 mm", "Did you mean µm?")] | None = Field(
        None, description="the shrink fit, on the diameter. It adds to the stresses and leaves the gap as it is."
    )
    joint: Annotated[str, Keyword("bonded", "sliding")] = Field(
        "bonded", description="bonded to the core, or sliding along it."
    )


class Cylinder(Part):
    clearance: Annotated[Quantity, Measured(units.LENGTH, "20 nm", "50 µm", "Did you mean nm or µm?")] | None = Field(
        None, description="the radial clearance."
    )
    diameter: Size | None = Field(None, description="the bore, in place of the clearance.")
    outer_diameter: Size | None = Field(None, description="the outer diameter; with a sleeve, the core's.")
    sleeve: Sleeve | None = Field(None, description="a sleeve bonded to the core.")
    steps: tuple[Step, ...] = Field((), max_length=50, description="flanges and steps on the outside.")
    lower_counterbore: Counterbore | None = Field(None, description="a counterbore in the lower face.")
    upper_counterbore: Counterbore | None = Field(None, description="a counterbore in the top face.")
    lower_chamfer: Chamfer | None = Field(None, description="a lead-in at the bore's lower end.")
    upper_chamfer: Chamfer | None = Field(None, description="a lead-in at the bore's upper end.")

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        details = ("steps", "lower_counterbore", "upper_counterbore", "lower_chamfer", "upper_chamfer")
        problems = self.shape_problems(("outer_diameter", "length"), details)
        if not (bore := self.given("clearance", "diameter")):
            problems.append(
                '.clearance is missing. Add the radial clearance, such as "500 nm", or the bore\'s diameter.'
            )
        elif len(bore) == 2:
            problems.append(".clearance and cylinder.diameter both give the bore. Remove one.")
        if self.sleeve:
            ways = self.sleeve.given("outer_diameter", "outline")
            if self.mesh and ways:
                problems.append(f".sleeve.{ways[0]} cannot be used with a mesh, which holds the sleeve. Remove it.")
            elif self.outline and ways != ["outline"]:
                problems.append(".sleeve needs an outline and no outer_diameter, since the core has an outline.")
            elif not self.mesh and len(ways) != 1:
                problems.append(".sleeve needs outer_diameter or outline. Give one of the two.")
            elif self.sleeve.outline and self.steps:
                problems.append(".steps cannot be used with a sleeve's outline. Draw them in the outline.")
        if problems:
            raise InputError(*problems)
        return self
