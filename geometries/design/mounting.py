"""The keys that say which part floats, and where the fixed one is sealed, held and jacketed."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, PrivateAttr, Tag, model_validator

from geometries import limits
from geometries.design.features import USUAL_FRICTION, BearingKind, Friction, Heights, Point, Stretch
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.fields import Keyword, Measured, Model, Position, Size
from geometries.reading.quantities import Quantity
from geometries.reading.settings import split_list

MODES = ("simple", "reentrant", "controlled-clearance")
JACKET_LEVEL = ("jacket_pressure", "jacket_ratio")


def _seal_branch(value: Any) -> str:
    return "<word>" if str(value).strip()[:1].isalpha() else "<size>"


def _jacket_branch(value: Any) -> str:
    has_points = isinstance(value, list | tuple) and any(isinstance(item, list | tuple) for item in value)
    return "<points>" if has_points else "<heights>"


def _listed_if_several(value: Any) -> Any:
    """Several pressures in one text, as `--set` may give them. A comma may belong to one value, as in `k = 2`."""
    return split_list(value) if isinstance(value, str) and ";" in value else value


# The a of a + bP may be negative. The sum is checked once the system pressures are known.
_JacketPressure = Annotated[Quantity, Measured(units.PRESSURE, "-3 GPa", "3 GPa")]
_JacketPressures = Annotated[tuple[_JacketPressure, ...], Field(min_length=1, max_length=limits.PRESSURES)]


class Mounting(Model):
    """Which part floats, and where the fixed one is sealed, held and jacketed."""

    mode: Annotated[str, Keyword(*MODES)] = Field("simple", description="simple, reentrant or controlled-clearance.")
    floating: Annotated[str, Keyword("piston", "cylinder")] = Field(
        "piston", description="the part that carries the weights: the piston, or the cylinder as a cup over it."
    )
    seal_diameter: (
        Annotated[
            Annotated[Size, Tag("<size>")] | Annotated[str, Keyword("outer"), Tag("<word>")],
            Discriminator(_seal_branch),
        ]
        | None
    ) = Field(None, description='how far out the pressure reaches on the lower face; "outer" for all of it.')
    seal_height: Position | None = Field(
        None, description="how far up the outside the pressure reaches when re-entrant; all the way if not given."
    )
    seal: Point | None = Field(None, description="the seal as a point [r, z] of the outline.")
    support_diameter: Size | None = Field(
        None, description="the seat holds the face from this diameter outward; the whole face if not given."
    )
    support: Stretch | None = Field(None, description="two points of the outline between which the seat holds it.")
    bearing: BearingKind = Field(
        "sliding", description="how the seat holds the fixed part: sliding, soft, stuck or contact."
    )
    friction: Friction = Field(
        default_factory=lambda: Quantity(USUAL_FRICTION),
        description="the coefficient of friction on the seat, for a contact bearing; 0.15 if not given.",
    )
    jacket: (
        Annotated[
            Annotated[Heights, Tag("<heights>")] | Annotated[Stretch, Tag("<points>")], Discriminator(_jacket_branch)
        ]
        | None
    ) = Field(None, description="the jacket's two seals, as heights or as points of the outline.")
    jacket_pressure: (
        Annotated[
            Annotated[_JacketPressure, Tag("<one>")] | Annotated[_JacketPressures, Tag("<list>")],
            Discriminator(lambda value: "<list>" if isinstance(value, list | tuple) else "<one>"),
            BeforeValidator(_listed_if_several),
        ]
        | None
    ) = Field(None, description="a fixed jacket pressure, or a list with one for each system pressure.")
    jacket_ratio: Annotated[Quantity, Measured(units.NUMBER, "0", "20")] | None = Field(
        None, description="the jacket pressure as a share of the system pressure; it adds to a fixed jacket_pressure."
    )

    _system_pressures: tuple[float, ...] = PrivateAttr(())
    """Those to which a list of jacket pressures belongs."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        problems = []
        for key, rival in (("seal_diameter", "seal"), ("support_diameter", "support")):
            if len(self.given(key, rival)) == 2:
                problems.append(f".{key} and mounting.{rival} say the same thing. Remove one.")
        if isinstance(self.jacket_pressure, tuple) and self.jacket_ratio is not None:
            problems.append(".jacket_ratio cannot be used with a list of jacket pressures. Remove one.")
        if self.floating == "cylinder" and self.mode != "simple":
            problems.append(f'.mode is {self.mode}, and a floating cylinder has no seal or jacket. Use "simple".')
        elif self.mode == "controlled-clearance" and not self.given(*JACKET_LEVEL):
            problems.append(
                '.jacket_pressure is missing: controlled clearance needs it, such as "10 MPa", or else '
                "mounting.jacket_ratio, such as 0.5."
            )
        if problems:
            raise InputError(*problems)
        return self

    @property
    def fixed(self) -> str:
        """The part that the seat holds."""
        return "cylinder" if self.floating == "piston" else "piston"

    @property
    def keys_of_other_modes(self) -> tuple[str, ...]:
        """The keys that this mode ignores, whether they are given or not."""
        if self.mode == "controlled-clearance":
            return ("seal_height",)
        if self.mode == "simple":
            return ("seal_height", "jacket", *JACKET_LEVEL)
        overruled_seal = () if self.seal_height is None else ("seal",)
        return ("seal_diameter", "jacket", *JACKET_LEVEL, *overruled_seal)

    @property
    def unused(self) -> list[str]:
        """Given keys that belong to another mode. They may stay, so that one file serves all three."""
        return self.given(*self.keys_of_other_modes)

    def jacket_at(self, pressure: float) -> float:
        """The jacket pressure that goes with a system pressure."""
        if self.mode != "controlled-clearance":
            return 0.0
        if isinstance(self.jacket_pressure, tuple):
            return self.listed_jacket_at(pressure)
        return max((self.jacket_pressure or 0.0) + (self.jacket_ratio or 0.0) * pressure, 0.0)

    def listed_jacket_at(self, pressure: float) -> float:
        """A list of jacket pressures runs straight between its points, and keeps its end values beyond them."""
        assert isinstance(self.jacket_pressure, tuple)
        system, jacket = np.array(sorted(zip(self._system_pressures, self.jacket_pressure, strict=True))).T
        return float(np.interp(pressure, system, jacket))

    def pair_jacket_with(self, pressures: tuple[Quantity, ...]) -> None:
        """Check the jacket's pressures against the system's, and note which of a list goes with which."""
        given = self.jacket_pressure
        if isinstance(given, tuple):
            if len(given) != len(pressures):
                raise InputError(
                    f"mounting.jacket_pressure lists {len(given)} and operation.pressures {len(pressures)}. "
                    "Give one jacket pressure for each system pressure, in the same order."
                )
            self._system_pressures = pressures
        if given is None:
            return
        lowest = min(given) if isinstance(given, tuple) else given
        if lowest + (self.jacket_ratio or 0.0) * min(pressures) < 0:
            raise InputError(
                f"mounting.jacket_pressure has {lowest.text}, which leaves the jacket below the reference pressure. "
                "That is not supported. Is its sign right?"
            )
