"""The keys that describe the piston, the cylinder and its sleeve."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from geometries import limits
from geometries.design.features import (
    USUAL_FRICTION,
    BearingKind,
    Chamfer,
    Counterbore,
    Direction,
    FaceGroove,
    Friction,
    Grooves,
    LengthUnit,
    Outline,
    PistonEnd,
    Profile,
    Step,
    Stretch,
    has_no_units,
    length_unit,
    with_unit,
)
from geometries.design.materials import MaterialChoice
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.fields import Angle, Keyword, Measured, Model, Position, Size
from geometries.reading.quantities import Quantity

CLEARANCE_RANGE = (20e-9, 50e-6)


class Shape(Model):
    """What has a section of its own and one material: a piston, a cylinder or a sleeve."""

    material: MaterialChoice = Field(description='a name such as "carbide", or { youngs_modulus, poisson_ratio }.')
    outline: Outline | None = Field(None, description="the half section as [r, z] points, in place of the dimensions.")
    outline_unit: LengthUnit | None = Field(None, description="the unit of the outline's numbers that have none.")
    drawing: str | None = Field(None, description="a DXF or STEP file, in place of the dimensions.")
    drawing_up: Direction | None = Field(
        None, description="the drawing's direction that points up the axis, such as x or -z."
    )
    drawing_unit: LengthUnit | None = Field(None, description="the drawing's unit, if it has none or a wrong one.")
    drawing_layer: str | None = Field(None, description="the DXF layer, or the STEP solid, that holds the part.")

    @model_validator(mode="before")
    @classmethod
    def _outline_in_its_unit(cls, written: Any) -> Any:
        if not isinstance(written, dict) or "outline" not in written:
            return written
        if "outline_unit" not in written:
            if has_no_units(written["outline"]):
                raise InputError('.outline has no unit. Add outline_unit = "mm", or write each number with its own.')
            return written
        try:
            unit = length_unit(written["outline_unit"])
        except InputError:
            unit = "µm"  # It is refused under its own key. Any unit spares the points an error each.
        return written | {"outline": with_unit(written["outline"], unit)}


class Part(Shape):
    """The keys that piston and cylinder share."""

    length: Size | None = Field(None, description="the overall length.")
    grooves: Grooves = Field((), description="grooves in the working surface, each { diameter, heights }.")
    end_thickness: Size | None = Field(None, description="the thickness of the closed end.")
    fillet: Size | None = Field(None, description="the radius of the corner inside the closed end.")
    mesh: str | None = Field(None, description="a gmsh .msh file with named boundaries, in place of the dimensions.")
    mesh_unit: LengthUnit | None = Field(None, description="the unit of the mesh's coordinates.")
    profile: Profile | None = Field(None, description="radial deviation from nominal: a list, or a table's file name.")
    extrapolate_profile: bool = Field(
        False, description="whether the profile's end values may be held beyond its ends."
    )
    profile_uncertainty: Annotated[Quantity, Measured(units.LENGTH, "0 nm", "5 µm", uncertainty=True)] | None = Field(
        None, description="the standard uncertainty of the radii that comes from roundness and straightness."
    )
    load_diameter: Size | None = Field(
        None, description="the disc on which the weights bear, if this part floats; the whole top if not given."
    )
    support: Stretch | None = Field(
        None, description="two points of the upright outline between which the weights bear, if this part floats."
    )
    bearing: BearingKind = Field(
        "sliding", description="how the weights hold this part, if it floats: sliding, soft, stuck or contact."
    )
    friction: Friction = Field(
        default_factory=lambda: Quantity(USUAL_FRICTION),
        description="the coefficient of friction under the weights, for a contact bearing; 0.15 if not given.",
    )

    def shape_problems(self, needed: tuple[str, ...], optional: tuple[str, ...]) -> list[str]:
        """A part is given in one way: by its dimensions, by an outline, by a drawing or by a mesh."""
        problems = []
        if drawn := self.given("outline", "drawing", "mesh"):
            for key in (*drawn[1:], *self.given(*needed, *optional, "grooves", "end_thickness", "fillet")):
                problems.append(f".{key} cannot be used with {drawn[0]}, which gives the whole shape. Remove one.")
        else:
            missing = [key for key in needed if getattr(self, key) is None]
            problems += [f'.{key} is missing. Add it with its unit, such as "40 mm".' for key in missing]
        if self.mesh and not self.mesh_unit:
            problems.append('.mesh_unit is missing: a .msh file does not state its unit. Add mesh_unit = "mm", or "m".')
        if len(held := self.given("load_diameter", "support", "mesh")) > 1:
            problems.append(f".{held[0]} and {held[1]} both say where the weights bear. Remove {held[0]}.")
        return problems


class Piston(Part):
    """The piston: its working diameter, its shape and its place in the bore."""

    diameter: Annotated[Quantity, Measured(units.LENGTH, "0.3 mm", "500 mm")] = Field(
        description='the diameter of the working surface, such as "16 mm".'
    )
    protrusion: Position | None = Field(
        None, description="the height of the piston's top above the cylinder's; centred in the bore if not given."
    )
    inner_diameter: Size | None = Field(None, description="the diameter of the hollow.")
    head: PistonEnd | None = Field(None, description="a head or stem at the top: { diameter, length }.")
    stem: PistonEnd | None = Field(None, description="a stem or foot below the working surface: { diameter, length }.")
    chamfer: Chamfer | None = Field(None, description="a lead-in at the working surface's lower end.")
    orientation: Annotated[str, Keyword("upright", "inverted")] = Field(
        "upright", description="upright (closed end up) or inverted."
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
        problems = self.shape_problems(("length",), ("inner_diameter", "head", "stem", "chamfer"))
        if self.end_thickness and not self.inner_diameter:
            problems.append(".inner_diameter is missing: a hollow piston needs it beside end_thickness. Add it.")
        if self.fillet and not self.given("inner_diameter", "end_thickness"):
            problems.append(".fillet rounds the corner inside a hollow, and this piston is solid. Remove it.")
        if problems:
            raise InputError(*problems)
        return self


class Sleeve(Shape):
    """A ring of a second material round the cylinder's core."""

    outer_diameter: Size | None = Field(None, description="the sleeve's outer diameter.")
    interference: Annotated[Quantity, Measured(units.LENGTH, "0 µm", "1 mm", "Did you mean µm?")] | None = Field(
        None, description="the shrink fit, on the diameter. It adds to the stresses and leaves the gap as it is."
    )
    joint: Annotated[str, Keyword("bonded", "sliding")] = Field(
        "bonded", description="whether the sleeve is bonded to the core, or sliding along it."
    )


_OUTSIDE_FEATURES = ("steps", "outer_grooves", "lower_outer_chamfer", "upper_outer_chamfer")
_BORE_FEATURES = ("lower_counterbore", "upper_counterbore", "lower_chamfer", "upper_chamfer")
_FACE_FEATURES = ("lower_face_groove", "upper_face_groove")


class Cylinder(Part):
    """The cylinder: its bore, its shape and any sleeve."""

    clearance: Annotated[Quantity, Measured(units.LENGTH, "20 nm", "50 µm", "Did you mean nm or µm?")] | None = Field(
        None, description="the radial clearance: half the difference between the diameters of bore and piston."
    )
    diameter: Size | None = Field(None, description="the diameter of the bore, in place of the clearance.")
    outer_diameter: Size | None = Field(None, description="the outer diameter; with a sleeve, the core's.")
    headroom: Size | None = Field(
        None, description="for a floating cylinder, the distance from the piston's top to the cup's ceiling."
    )
    sleeve: Sleeve | None = Field(None, description="a sleeve round the core: { outer_diameter, material }.")
    steps: tuple[Step, ...] = Field((), max_length=limits.FEATURES, description="flanges and steps on the outside.")
    outer_grooves: Grooves = Field((), description="grooves on the outside, as for O-rings: { diameter, heights }.")
    lower_counterbore: Counterbore | None = Field(None, description="a counterbore in the lower face.")
    upper_counterbore: Counterbore | None = Field(None, description="a counterbore in the top face.")
    lower_chamfer: Chamfer | None = Field(None, description="a lead-in at the bore's lower end.")
    upper_chamfer: Chamfer | None = Field(None, description="a lead-in at the bore's upper end.")
    lower_outer_chamfer: Chamfer | None = Field(None, description="a chamfer on the outer edge of the lower face.")
    upper_outer_chamfer: Chamfer | None = Field(None, description="a chamfer on the outer edge of the top face.")
    lower_face_groove: FaceGroove | None = Field(None, description="a groove in the lower face, as for an O-ring.")
    upper_face_groove: FaceGroove | None = Field(None, description="a groove in the top face, as for an O-ring.")

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        features = (*_OUTSIDE_FEATURES, *_BORE_FEATURES, *_FACE_FEATURES)
        problems = self.shape_problems(("outer_diameter", "length"), features) + self._sleeve_problems()
        if self.clearance is None and self.diameter is None:
            problems.append(
                '.clearance is missing. Add the radial clearance, such as "500 nm", or the bore\'s diameter.'
            )
        elif self.clearance is not None and self.diameter is not None:
            problems.append(".clearance and cylinder.diameter both give the bore. Remove one.")
        if self.end_thickness:
            for key in self.given("upper_counterbore", "upper_chamfer"):
                problems.append(f".{key} cannot be used with end_thickness, which closes that end. Remove one.")
        elif self.fillet and self.length:
            problems.append(
                ".fillet rounds the corner inside a closed end, and this cylinder has none. Remove it; "
                "a counterbore takes a fillet of its own."
            )
        if problems:
            raise InputError(*problems)
        return self

    def _sleeve_problems(self) -> list[str]:
        if not self.sleeve:
            return []
        ways = self.sleeve.given("outer_diameter", "outline", "drawing")
        if self.mesh:
            return [f".sleeve.{way} cannot be used with a mesh, which holds the sleeve. Remove it." for way in ways]
        if (core := self.given("outline", "drawing")) and ways not in (["outline"], ["drawing"]):
            return [f".sleeve needs an outline or a drawing, and no outer_diameter, since the core has its {core[0]}."]
        if len(ways) != 1:
            return [".sleeve needs outer_diameter, outline or drawing. Give one of the three."]
        if ways != ["outer_diameter"]:
            misplaced = self.given(*_OUTSIDE_FEATURES)
            return [f".{key} cannot be used with a sleeve's {ways[0]}. Draw them in the sleeve." for key in misplaced]
        return []
