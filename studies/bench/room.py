"""The air of the room, and the density of the fluid in the line between two heights."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.constants import atm, zero_Celsius

from fem.flow.fluids import properties
from geometries import InputError
from geometries.design.fluids import Fluid, FluidChoice, IdealGas, LiquidTable, RealGas, resolve_fluid
from geometries.reading import units
from geometries.reading.documents import Document
from geometries.reading.quantities import Quantity
from geometries.remarks import Remark
from studies.bench import air
from studies.bench.files import Site
from studies.bench.inputs import Inputs, Row
from studies.uncertainty.sources import Uncertain, estimate

_DENSITY, _PRESSURE, _TEMPERATURE, _HUMIDITY = (
    f"site.{key}" for key in ("air_density", "air_pressure", "air_temperature", "humidity")
)
_USUAL_HUMIDITY = Quantity(0.4, units.FRACTION, "%", 0.12)
_MATTERS = 1e-7
_DEPARTURES = {"nitrogen": 3e-9, "helium": 5e-9, "argon": 7.5e-9, "air": 4e-9}
"""For each Pa, a bound on how far the gas's density departs from the ideal law near room temperature."""
_DENSE_GAS, _DENSE_DEPARTURE = 30e6, 7.5e-9
"""Above this pressure all those gases are within this bound."""


@dataclass(frozen=True)
class Extent:
    """Roughly what a measurement covers: enough to choose how the fluid is described."""

    lowest: float
    highest: float
    column: float
    """The greatest height of fluid that counts, submerged volumes included; zero if there is none."""
    has_head: bool
    temperature: float
    """That of the air; else that of the gauge, to the nearest degree."""


def whole_degrees(temperature: float) -> float:
    return zero_Celsius + round(temperature - zero_Celsius)


def _departure_matters(gas: IdealGas, name: object, extent: Extent, ambient: float) -> bool:
    """Whether the ideal law could put a pressure wrong by 0.1 ppm."""
    ideal = properties(gas, extent.temperature, ambient, extent.highest)
    for pressure in (extent.lowest, extent.highest):
        head = float(ideal.density(np.array(pressure))) * 9.8 * extent.column / pressure
        departure = _DEPARTURES.get(str(name), _DENSE_DEPARTURE) if pressure < _DENSE_GAS else _DENSE_DEPARTURE
        if head * departure * (pressure + ambient) > _MATTERS:
            return True
    return False


class Room:
    """`warnings` and `assumptions` gather what the user should hear, each once."""

    def __init__(self, site: Site, inputs: Inputs, document: Document, extent: Extent) -> None:
        self._site, self._inputs, self._extent = site, inputs, extent
        self.warnings: dict[str, None] = {}
        self.assumptions: dict[str, None] = {}
        self._laws: dict[str, Callable[[float], float]] = {}
        self._is_gas = False
        if site.fluid is not None:
            self._describe_fluid(site.fluid, document)
        elif extent.has_head and site.fluid_density is None:
            raise InputError(
                "site.fluid is missing, and a height or a submerged volume needs it. "
                "Name it, or give site.fluid_density."
            )

    def _warn(self, kind: str, text: str) -> None:
        self.warnings[Remark(kind, text)] = None

    def _assume(self, kind: str, text: str) -> None:
        self.assumptions[Remark(kind, text)] = None

    def _describe_fluid(self, choice: FluidChoice, document: Document) -> None:
        """The density against pressure: as given, one kelvin warmer, and with each uncertain property moved."""
        extent, temperature = self._extent, self._extent.temperature
        fluid, passed_over = resolve_fluid(choice, temperature, document)
        self.warnings |= dict.fromkeys(passed_over)
        self._is_gas = isinstance(fluid, IdealGas | RealGas)
        if not self._is_gas and self._site.surface_tension is None:
            self._warn(
                "no-surface-tension",
                "The fluid is a liquid, and site.surface_tension is not given; it is taken as zero.",
            )
        if not extent.has_head:
            return
        warmer = resolve_fluid(choice, temperature + 1, document)[0]
        if isinstance(fluid, IdealGas) and _departure_matters(
            fluid, choice, extent, atm * (self._site.mode == "gauge")
        ):
            if isinstance(choice, str):
                fluid = warmer = RealGas(real_gas=choice)
                self._assume("real-gas", f"The head uses the real density of {choice}, not the ideal law.")
            else:
                text = (
                    "The gas is taken as ideal, which may put the pressure wrong by over 0.1 ppm. "
                    'Write site.fluid = { real_gas = "NAME" }.'
                )
                self._warn("ideal-gas", text)
        if isinstance(fluid, LiquidTable) and extent.highest > 1.01 * fluid.pressure[-1]:
            raise InputError(f"the pressures reach beyond the last row of {fluid.source}. Extend that table.")

        def law(described: Fluid, kelvin: float) -> Callable[[float], float]:
            density = properties(described, kelvin, 0.0, 1.05 * extent.highest + 1.2 * atm).density
            return lambda pressure: float(density(np.array(pressure)))

        self._laws = {"as given": law(fluid, temperature), "warmer": law(warmer, temperature + 1)}
        for key, value in self._inputs.given.items():
            if key.startswith("site.fluid.") and "viscosity" not in key and not isinstance(fluid, LiquidTable):
                moved = fluid.model_copy(update={key.rpartition(".")[2]: value.at(value * (1 + 1e-4))})
                self._laws[key] = law(moved, temperature)

    def _temperature(self, row: Row) -> Uncertain:
        if not self._inputs.has(_TEMPERATURE, row):
            celsius = self._extent.temperature - zero_Celsius
            text = f"site.air_temperature is not given, so the line is taken at {celsius:.0f} °C, like the gauge."
            self._assume("line-temperature", text)
        return self._inputs.value(_TEMPERATURE, row, self._extent.temperature)

    def air_density(self, row: Row) -> Uncertain:
        """A column wins over a key, and a density over the values that it could be computed from."""
        inputs = self._inputs
        can_compute = all(inputs.has(key, row) for key in (_PRESSURE, _TEMPERATURE, _HUMIDITY))
        if _DENSITY in row or (_DENSITY in inputs.given and not (_PRESSURE in row and can_compute)):
            return inputs.value(_DENSITY, row)
        if not inputs.has(_PRESSURE, row) and not inputs.has(_HUMIDITY, row):
            raise InputError(
                "site.air_density is missing, and gauge mode needs it. Give it, or air_pressure, "
                "air_temperature and humidity."
            )
        pressure, temperature, humidity = (inputs.value(key, row, None) for key in (_PRESSURE, _TEMPERATURE, _HUMIDITY))
        if not air.is_in_range(estimate(pressure), estimate(temperature)):
            self._warn(
                "air-out-of-range",
                "The air lies outside the range of the CIPM-2007 equation (60 to 110 kPa, 15 to 27 °C).",
            )
        density = air.air_density(pressure, temperature, humidity, inputs.value("site.carbon_dioxide", row, 4e-4))
        return density * (1 + inputs.shared_error("CIPM-2007 equation", air.RELATIVE_UNCERTAINTY))

    def _ambient_pressure(self, row: Row, air_density: Uncertain, temperature: Uncertain) -> Uncertain:
        inputs = self._inputs
        if inputs.has(_PRESSURE, row):
            return inputs.value(_PRESSURE, row)
        text = "The room's pressure, which the head of a gas needs, is found from the air's density"
        if inputs.has(_HUMIDITY, row):
            humidity = inputs.value(_HUMIDITY, row)
        else:
            humidity = _USUAL_HUMIDITY + inputs.shared_error("assumed humidity", _USUAL_HUMIDITY.u, _USUAL_HUMIDITY)
            text += f" and an assumed humidity of {_USUAL_HUMIDITY.text}"
        self._assume("room-pressure", text + ".")
        return air.air_pressure(air_density, temperature, humidity)

    def fluid_density(self, row: Row, air_density: Uncertain) -> Callable[[float], Uncertain]:
        """Against the pressure in the line, which in gauge mode counts from the room's."""
        inputs, laws = self._inputs, self._laws
        if not laws:
            constant = inputs.value("site.fluid_density", row) if self._extent.has_head else 0.0
            return lambda _: constant
        depends_on_temperature = self._is_gas or isinstance(self._site.fluid, str)
        temperature = self._temperature(row) if depends_on_temperature else self._extent.temperature
        needs_ambient = self._is_gas and self._site.mode == "gauge"
        ambient = self._ambient_pressure(row, air_density, temperature) if needs_ambient else 0.0
        changes = {key: inputs.value(key, row) / inputs.given[key] - 1 for key in laws if key in inputs.given}

        def density(pressure: float) -> Uncertain:
            total, usual = max(pressure + estimate(ambient), 1e-3), self._extent.temperature
            nominal = laws["as given"](total)
            exponent = math.log(laws["warmer"](total) / nominal) / math.log1p(1 / usual)
            relative = sum((laws[key](total) / nominal - 1) / 1e-4 * change for key, change in changes.items())
            return nominal * (temperature / usual) ** exponent * (1 + relative + (ambient - estimate(ambient)) / total)

        return density
