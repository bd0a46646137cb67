"""The values and small tables that a part's keys take: points, outlines, profiles, chamfers, grooves and the like."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag
from pydantic_core import core_schema

from geometries import limits
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.fields import Keyword, Measured, Model, Position, Size, match_keyword
from geometries.reading.quantities import Quantity

BEARINGS = ("sliding", "soft", "stuck", "contact")
USUAL_FRICTION = 0.15


def pair(example: str) -> BeforeValidator:
    """Annotation for a list of exactly two items."""

    def check(value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise InputError(f"must be a list of two, such as {example}.")
        return value

    return BeforeValidator(check)


class _SignedAxis(Keyword):
    """Annotation for an axis with its sign. An ordinary keyword ignores hyphens, and would read -z as z."""

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        def read(written: object) -> str:
            direction = str(written).lower().replace("−", "-").replace(" ", "").removeprefix("+")
            if direction not in self.choices:
                raise InputError(f'"{str(written)[:80]}" is not a direction. Choose from: {", ".join(self.choices)}.')
            return direction

        return core_schema.no_info_plain_validator_function(read)


class _LengthUnit(Keyword):
    """Annotation for a unit of length, in any spelling that a value may have."""

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(length_unit)


def length_unit(written: object) -> str:
    try:
        return units.find_unit(str(written), units.LENGTH)
    except InputError:
        return match_keyword(written, units.LENGTH.units)


Point = Annotated[tuple[Position, Position], pair('["8 mm", "0 mm"] for r and z')]
Heights = Annotated[tuple[Position, Position], pair('["3 mm", "33 mm"]')]
Stretch = Annotated[tuple[Point, Point], pair('[["10 mm", "36 mm"], ["15 mm", "36 mm"]]')]
LengthUnit = Annotated[str, _LengthUnit(*units.LENGTH.units)]
Direction = Annotated[str, _SignedAxis("x", "y", "z", "-x", "-y", "-z")]
BearingKind = Annotated[str, Keyword(*BEARINGS)]
Friction = Annotated[Quantity, Measured(units.NUMBER, "0", "2", "Greasy metals have 0.1 to 0.2, dry ones about 0.5.")]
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


class Corner(Model):
    """A point of an outline that is rounded, or that an arc arrives at."""

    r: Position = Field(description="the radius of this point of the outline.")
    z: Position = Field(description="the height of this point above the part's lower end.")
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


def with_unit(outline: Any, unit: str) -> Any:
    """An outline as it was written, with `unit` after each number that has none."""
    if isinstance(outline, dict):
        return {key: with_unit(item, unit) for key, item in outline.items()}
    if isinstance(outline, list | tuple):
        return [with_unit(item, unit) for item in outline]
    return f"{outline} {unit}" if _is_bare(outline) else outline


def has_no_units(outline: Any) -> bool:
    """Whether an outline, as it was written, is made of numbers that all lack a unit."""
    if isinstance(outline, dict | list | tuple):
        return bool(outline) and all(map(has_no_units, outline.values() if isinstance(outline, dict) else outline))
    return _is_bare(outline)


def _is_bare(written: Any) -> bool:
    if isinstance(written, str):
        return bool(re.fullmatch(r"[-+−±0-9eE.,() ]+", written))
    return isinstance(written, int | float) and not isinstance(written, bool | Quantity)


class Chamfer(Model):
    """A corner cut off at an angle."""

    length: Size = Field(description='the chamfer\'s extent along the axis, such as "0.5 mm".')
    angle: Annotated[Quantity, Measured(units.ANGLE, "2 deg", "85 deg")] | None = Field(
        None, description="the chamfer's angle to the axis; 45 deg if not given."
    )


class Counterbore(Model):
    """A wider stretch at one end of the bore."""

    diameter: Size = Field(description="the counterbore's diameter.")
    depth: Size = Field(description="the counterbore's depth from the cylinder's face.")
    fillet: Size | None = Field(None, description="the radius of the corner inside the counterbore.")


class Step(Model):
    """A stretch of the outside that has its own diameter."""

    outer_diameter: Size = Field(description="the outer diameter over this stretch: larger for a flange.")
    heights: Heights = Field(description='where the stretch begins and ends, such as ["30 mm", "36 mm"].')


class Groove(Model):
    """A square groove that runs round a cylindrical surface."""

    diameter: Size = Field(description="the diameter of the groove's floor.")
    heights: Heights = Field(
        description='where the groove begins and ends above the part\'s lower end, such as ["12 mm", "15 mm"].'
    )


class FaceGroove(Model):
    """A square groove in an end face, as for an O-ring."""

    inner_diameter: Size = Field(description="the diameter of the groove's inner wall.")
    outer_diameter: Size = Field(description="the diameter of the groove's outer wall.")
    depth: Size = Field(description="the groove's depth from the face.")


class PistonEnd(Model):
    """An end of the piston that has its own diameter: a head above the working surface, or a stem below it."""

    diameter: Size = Field(description="the diameter of this end, wider or narrower than the working surface.")
    length: Size = Field(description="how much of the piston's overall length this end takes.")


Grooves = Annotated[tuple[Groove, ...], Field(max_length=limits.FEATURES)]
