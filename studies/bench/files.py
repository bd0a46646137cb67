"""The keys of the files that describe a gauge in use and a cross-float."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from geometries import InputError
from geometries.design.fluids import FluidChoice
from geometries.design.schema import Correlation
from geometries.display_units import DisplayUnits
from geometries.reading import units
from geometries.reading.documents import FORMAT
from geometries.reading.fields import (
    Density,
    Expansion,
    Keyword,
    Measured,
    Model,
    Reference,
    Size,
    Temperature,
    check_reference,
    quantities_in,
)
from geometries.reading.quantities import Quantity
from studies.form.descriptions import units_as_written

PER_PRESSURE_SQUARED = units.Kind(
    "coefficient of the pressure squared",
    "1/Pa²",
    "1e-9/MPa²",
    {
        f"{top}/{name}²": size / units.PRESSURE.units[name] ** 2
        for top, size in (("1", 1.0), ("ppm", 1e-6))
        for name in ("Pa", "kPa", "MPa", "GPa", "bar", "psi")
    },
)

Mass = Annotated[Quantity, Measured(units.MASS, "1 mg", "10000 kg")]
MassDensity = Annotated[Quantity, Measured(units.DENSITY, "1000 kg/m³", "25000 kg/m³")]
Height = Annotated[Quantity, Measured(units.LENGTH, "-100 m", "100 m")]
Coefficient = Annotated[Quantity, Measured(units.PER_PRESSURE, "-2e-4/MPa", "2e-4/MPa", "Is it per MPa or per Pa?")]
Jacket = Annotated[Quantity, Measured(units.PRESSURE, "0 MPa", "3 GPa")]
Relative = Annotated[
    Quantity, Measured(units.FRACTION, "0 ppm", "1 %", "Did you mean ppm?", uncertainty=True, example="2 ppm")
]
MassCorrelation = Annotated[Quantity, Measured(units.NUMBER, "0", "1")]
SmallPressure = Annotated[Quantity, Measured(units.SMALL_PRESSURE, "-100 kPa", "100 kPa")]


class Piece(Model):
    mass: Mass = Field(description='its mass, such as "0.2 kg".')
    density: MassDensity = Field(description='its density, such as "7920 kg/m³".')


class Clearance(Model):
    coefficient: Coefficient = Field(description='the jacket coefficient d, such as "3.4e-6/MPa".')
    coefficient_slope: Annotated[Quantity, Measured(PER_PRESSURE_SQUARED, "-1e-5/MPa²", "1e-5/MPa²")] | None = None
    stall_pressure: Jacket = Field(description="P_z, the jacket pressure at which the clearance would be zero.")
    stall_slope: Annotated[Quantity, Measured(units.NUMBER, "-10", "10")] | None = None
    jacket_pressure: Jacket | None = None


class Gauge(Model):
    masses: Annotated[str, Keyword("true", "conventional")] | None = None
    mass_density: MassDensity | None = None
    mass_set: str | None = None
    mass_correlation: MassCorrelation | None = None
    load: str | None = Field(None, max_length=2000)
    trim_mass: Annotated[Quantity, Measured(units.MASS, "-10 kg", "10 kg")] | None = None
    trim_density: MassDensity | None = None
    mass: Mass | None = None
    mass_uncertainty: Relative | None = None
    tare: tuple[Piece, ...] = Field((), max_length=100)
    area: Annotated[Quantity, Measured(units.AREA, "0.1 mm²", "0.1 m²")] | None = None
    distortion: Coefficient | None = None
    expansion: Expansion = Field(
        description="the sum of the piston's and the cylinder's linear coefficients, such as \"9e-6/K\"."
    )
    reference_temperature: Temperature = Field(
        description='the temperature at which the area is stated, such as "23 °C".'
    )
    temperature: Temperature | None = None
    tilt: Annotated[Quantity, Measured(units.ANGLE, "0 deg", "2 deg")] | None = None
    height: Height | None = None
    circumference: Size | None = None
    submerged_volume: Annotated[Quantity, Measured(units.VOLUME, "-1000 cm³", "1000 cm³")] | None = None
    controlled_clearance: Clearance | None = None
    orientation: Annotated[str, Keyword("upright", "inverted")] | None = None

    @model_validator(mode="after")
    def _has_weights(self) -> Self:
        if self.mass_set:
            return self
        needed = {
            "masses": '"true" or "conventional", as the masses\' certificate says. The two can differ by tens of ppm.',
            "mass_density": 'the density of the weights, such as "7920 kg/m³".',
        }
        problems = [f".{key} is missing. Add it: {about}" for key, about in needed.items() if not self.given(key)]
        if self.load is not None:
            problems = [".mass_set is missing, and a load of pieces needs it. Name the table of the weights."]
        if problems:
            raise InputError(*problems)
        return self


class Manometer(Model):
    uncertainty: Relative = Field(description='its relative standard uncertainty, such as "2 ppm".')
    offset_uncertainty: (
        Annotated[Quantity, Measured(units.SMALL_PRESSURE, "0 Pa", "1 MPa", uncertainty=True)] | None
    ) = None
    height: Height | None = None


class Site(Model):
    gravity: Annotated[Quantity, Measured(units.ACCELERATION, "9.7 m/s²", "9.9 m/s²")] = Field(
        description='the local acceleration, such as "9.80102(1) m/s²".'
    )
    mode: Reference = Field(description='"gauge" or "absolute".')
    air_density: Annotated[Quantity, Measured(units.DENSITY, "0.5 kg/m³", "1.5 kg/m³")] | None = None
    air_pressure: Annotated[Quantity, Measured(units.PRESSURE, "50 kPa", "120 kPa")] | None = None
    air_temperature: Temperature | None = None
    humidity: Annotated[Quantity, Measured(units.FRACTION, "0 %", "100 %", 'Did you mean %, as in "45 %"?')] | None = (
        None
    )
    carbon_dioxide: Annotated[Quantity, Measured(units.FRACTION, "0 ppm", "1 %", "Did you mean ppm?")] | None = None
    residual_pressure: Annotated[Quantity, Measured(units.SMALL_PRESSURE, "0 Pa", "1 kPa")] | None = None
    fluid: FluidChoice | None = None
    fluid_density: Density | None = None
    surface_tension: Annotated[Quantity, Measured(units.TENSION, "0 mN/m", "100 mN/m", "Did you mean mN/m?")] | None = (
        None
    )
    cell: SmallPressure | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        for keys in (("air_density", "air_pressure", "air_temperature", "humidity"), ("fluid", "fluid_density")):
            if len(self.given(*keys)) == len(keys):
                raise InputError(f".{keys[0]} and site.{keys[1]} both give a density. Remove one.")
        if self.mode == "gauge" and self.given("residual_pressure"):
            raise InputError('.residual_pressure belongs to mode = "absolute". Remove it, or change the mode.')
        return self


def reference_of(key: str, mode: str) -> str:
    """What the pressure under a key counts from: "gauge" or "absolute"."""
    return "absolute" if key.endswith(("air_pressure", "residual_pressure")) else mode


class BenchFile(Model):
    format: int = FORMAT
    name: str | None = Field(None, max_length=200)
    site: Site = Field(description="a [site] table with gravity and mode.")
    correlations: tuple[Correlation, ...] = Field((), max_length=500)

    @property
    def gauges(self) -> dict[str, Gauge]:
        """By the name of their table."""
        return {side: value for side, value in vars(self).items() if isinstance(value, Gauge)}

    @property
    def height_keys(self) -> list[str]:
        """Those of the two ends of the line."""
        ends = [f"{side}.height" for side in self.gauges]
        if len(ends) == 1:
            ends.append("device_height" if "gauge" in self.gauges else "manometer.height")
        return ends

    def written_units(self, pressure: str | None = None) -> DisplayUnits:
        """With no pressure written, a distortion coefficient gives its unit, unless that is per Pa."""
        gauges = self.gauges.values()
        per = [gauge.distortion.unit.partition("/")[2] for gauge in gauges if gauge.distortion is not None]
        areas = [gauge.area.unit for gauge in gauges if gauge.area]
        return units_as_written(pressure or next((unit for unit in per if unit != "Pa"), None), next(iter(areas), None))

    @model_validator(mode="after")
    def _units_fit_the_mode(self) -> Self:
        for key, value in quantities_in(self):
            if key.endswith("pressure"):
                check_reference([(f".{key}", value)], reference_of(key, self.site.mode))
        return self


class PressureFile(BenchFile):
    gauge: Gauge = Field(description="a [gauge] table with its area and load.")
    device_height: Height | None = None

    @model_validator(mode="after")
    def _has_load(self) -> Self:
        if self.gauge.mass_set and self.gauge.load is None:
            raise InputError('.gauge.load is missing. Name the pieces of the mass set, such as "piston + bell + 1-4".')
        return self


class CrossfloatFile(BenchFile):
    readings: str = Field(description="the file of the table of readings.")
    test: Gauge = Field(description="a [test] table for the gauge whose area is wanted.")
    reference: Gauge | None = None
    manometer: Manometer | None = None
    twins: bool = False
    mass_set_correlation: MassCorrelation | None = None

    @model_validator(mode="after")
    def _has_reference(self) -> Self:
        if len(self.given("reference", "manometer")) != 1:
            raise InputError(".reference: give either a [reference] gauge or a [manometer], and not both.")
        if self.twins and not self.reference:
            raise InputError(".twins needs a [reference] gauge. Remove it.")
        for side, gauge in self.gauges.items():
            if gauge.load is not None:
                raise InputError(f".{side}.load belongs in the readings, as a column {side} load. Move it there.")
        return self
