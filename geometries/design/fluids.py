"""Fluids as a design describes them, and the built-in ones."""

from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, model_validator
from scipy.constants import atm, zero_Celsius

from geometries.arrays import Array
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.documents import Document
from geometries.reading.fields import Keyword, Measured, Model
from geometries.reading.headers import Column
from geometries.reading.quantities import Quantity
from geometries.results import Frozen


class IdealGas(Model):
    """A gas whose density is proportional to its pressure."""

    molar_mass: Annotated[Quantity, Measured(units.MOLAR_MASS, "1 g/mol", "400 g/mol")] = Field(
        description='the molar mass, such as "28.0134 g/mol".'
    )
    viscosity: Annotated[Quantity, Measured(units.VISCOSITY, "1 µPa·s", "200 µPa·s", "Did you mean µPa·s?")] = Field(
        description='the dynamic viscosity, such as "17.7 µPa·s".'
    )


class RealGas(Model):
    """A gas with its own equation of state and viscosity."""

    real_gas: str = Field(description="a gas that CoolProp knows, such as nitrogen.")


_IS_A_GAS = "Check its unit. A gas takes a molar_mass in place of a density."
_KINEMATIC = Measured(units.KINEMATIC_VISCOSITY, "0.1 cSt", "20000 cSt")
_LiquidViscosity = Annotated[
    Quantity, Measured(units.VISCOSITY, "0.1 mPa·s", "20 Pa·s", "Did you mean mPa·s?", alternative=_KINEMATIC)
]


class Liquid(Model):
    """A liquid whose density and viscosity follow laws of the pressure."""

    density: Annotated[Quantity, Measured(units.DENSITY, "300 kg/m³", "15000 kg/m³", _IS_A_GAS)] = Field(
        description='the density at atmospheric pressure, such as "912.7 kg/m³".'
    )
    viscosity: _LiquidViscosity = Field(
        description='the viscosity at atmospheric pressure, such as "21 mPa·s" or "23 cSt".'
    )
    bulk_modulus: Annotated[Quantity, Measured(units.MODULUS, "100 MPa", "100 GPa")] | None = Field(
        None, description="K in ρ = ρ₀(1 + p/K); without it the liquid is incompressible."
    )
    tait_coefficient: Annotated[Quantity, Measured(units.NUMBER, "0.01", "0.15")] | None = Field(
        None, description="C, which changes the density law to Tait's: ρ = ρ₀/(1 − C ln(1 + p/CK))."
    )
    viscosity_coefficient: Annotated[Quantity, Measured(units.PER_PRESSURE, "0/MPa", "0.1/MPa")] | None = Field(
        None, description="α in η = η₀ exp(αp)."
    )
    viscosity_exponent: Annotated[Quantity, Measured(units.NUMBER, "0.1", "10000")] | None = Field(
        None, description="n, which changes the viscosity law to η = η₀(1 + αp/n)ⁿ."
    )

    @model_validator(mode="after")
    def _laws_are_whole(self) -> Self:
        for key, needed in (("viscosity_exponent", "viscosity_coefficient"), ("tait_coefficient", "bulk_modulus")):
            if self.given(key, needed) == [key]:
                raise InputError(f".{key} has no effect without {needed}. Add that, or remove this.")
        return self


class LiquidFile(Model):
    """A liquid given by a table of measured properties."""

    table: str = Field(description="a table of pressure, density and viscosity, relative to the design.")


@dataclass(frozen=True)
class LiquidTable(Frozen):
    """Measured properties against the pressure above the atmosphere."""

    source: str
    pressure: Array
    density: Array
    viscosity: Array


Fluid = IdealGas | RealGas | Liquid | LiquidTable


@dataclass(frozen=True)
class BuiltInGas:
    molar_mass: float
    viscosity: float
    """At 23 °C and low pressure."""
    exponent: float
    """Viscosity goes as this power of the temperature."""
    ideal_up_to: float
    """The pressure at which ρ/η at 23 °C is about 3 % from the ideal law's."""


GASES = {
    "nitrogen": BuiltInGas(28.0134e-3, 17.70e-6, 0.77, 3.8e6),
    "helium": BuiltInGas(4.002602e-3, 19.76e-6, 0.68, 4.8e6),
    "argon": BuiltInGas(39.948e-3, 22.50e-6, 0.84, 6.3e6),
    "air": BuiltInGas(28.9655e-3, 18.35e-6, 0.78, 4.4e6),
}
FLUID_NAMES = (*GASES, "sebacate")
ROOM_TEMPERATURE = zero_Celsius + 23
SEBACATE_MEASURED_UP_TO = 60e6


def built_in_fluid(name: str, temperature: float) -> IdealGas | Liquid:
    if gas := GASES.get(name):
        viscosity = gas.viscosity * (temperature / ROOM_TEMPERATURE) ** gas.exponent
        return IdealGas(
            molar_mass=Quantity(gas.molar_mass, units.MOLAR_MASS, "g/mol"),
            viscosity=Quantity(viscosity, units.VISCOSITY, "µPa·s"),
        )
    # Di(2-ethylhexyl) sebacate. Density: Tait's law, fitted by us to the measurements of
    # doi:10.1016/j.jct.2011.07.005 from 5 to 50 °C and up to 60 MPa. Viscosity: nominal, for room temperature.
    warmer = temperature - ROOM_TEMPERATURE
    return Liquid(
        density=Quantity(911.63 - 0.7216 * warmer, units.DENSITY),
        bulk_modulus=Quantity(1567.6e6 * np.exp(-0.00574 * warmer), units.MODULUS, "MPa"),
        tait_coefficient=Quantity(0.0926),
        viscosity=Quantity(21.55e-3, units.VISCOSITY, "mPa·s"),
        viscosity_coefficient=Quantity(0.01674e-6, units.PER_PRESSURE, "1/MPa"),
        viscosity_exponent=Quantity(8.81),
    )


def _branch(value: Any) -> str:
    if isinstance(value, Model):
        return f"<{type(value).__name__}>"
    if not isinstance(value, dict):
        return "<name>"
    marks = {"molar_mass": "<IdealGas>", "real_gas": "<RealGas>", "table": "<LiquidFile>"}
    return next((branch for key, branch in marks.items() if any(key[:4] in name for name in value)), "<Liquid>")


_OTHER_FLUIDS = (
    'Another gas is written like { real_gas = "hydrogen" }, and another liquid like '
    '{ density = "998 kg/m³", viscosity = "1 mPa·s" }.'
)
FluidChoice = Annotated[
    Annotated[str, Keyword(*FLUID_NAMES, otherwise=_OTHER_FLUIDS), Tag("<name>")]
    | Annotated[IdealGas, Tag("<IdealGas>")]
    | Annotated[RealGas, Tag("<RealGas>")]
    | Annotated[Liquid, Tag("<Liquid>")]
    | Annotated[LiquidFile, Tag("<LiquidFile>")],
    Discriminator(_branch),
]

_COLUMNS = (
    Column("pressure", (units.PRESSURE,), ("p",)),
    Column("density", (units.DENSITY,), ("rho", "ρ")),
    Column(
        "viscosity",
        (units.VISCOSITY, units.KINEMATIC_VISCOSITY),
        ("eta", "η", "dynamic viscosity", "kinematic viscosity"),
    ),
)


def _read_liquid(document: Document, name: str) -> tuple[LiquidTable, tuple[str, ...]]:
    table = document.table(name, _COLUMNS)
    table.require((table["density"] >= 300) & (table["density"] <= 15000), "density", "is no liquid's. Check the unit.")
    table.require(table["viscosity"] > 0, "viscosity", "must be above zero.")
    order = np.argsort(table["pressure"])
    pressure = table["pressure"][order]
    repeated = np.isin(table["pressure"], pressure[1:][np.diff(pressure) == 0])
    table.require(~repeated, "pressure", "is in the table twice. Keep one row for each pressure, at one temperature.")
    if len(pressure) < 2 or not 0 <= pressure[0] <= 1.05 * atm:
        raise InputError(f"{name}: the table needs two rows or more, the lowest at 0 (the atmosphere). Add them.")
    density, viscosity = table["density"][order], table["viscosity"][order]
    if table.kinds["viscosity"] == units.KINEMATIC_VISCOSITY:
        viscosity = viscosity * density
    return LiquidTable(name, pressure, density, viscosity), table.warnings


def resolve_fluid(
    choice: str | IdealGas | RealGas | Liquid | LiquidFile, temperature: float, document: Document
) -> tuple[Fluid, tuple[str, ...]]:
    """The fluid that a file names or describes, and what the reader of its table passed over."""
    if isinstance(choice, LiquidFile):
        return _read_liquid(document, choice.table)
    return built_in_fluid(choice, temperature) if isinstance(choice, str) else choice, ()
