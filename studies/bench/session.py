"""A description and its readings, turned into the terms of the pressure equation.

A column of the readings gives a value row by row. The same key in the description then lends it an uncertainty that
all rows share, as a thermometer's calibration is shared.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from fem.flow.fluids import properties
from geometries import InputError
from geometries.design.fluids import IdealGas, RealGas, resolve_fluid
from geometries.reading.documents import Document
from geometries.reading.fields import quantities_in
from geometries.reading.quantities import Quantity
from studies.bench import air
from studies.bench.equation import Balance, Surroundings, generated_pressure, true_mass
from studies.bench.files import BenchFile, Gauge
from studies.uncertainty.sources import Source, Uncertain, error_source, estimate, sources_of

Row = dict[str, float]
"""One reading, by the dotted key that each column stands for."""


class Session:
    """The uncertain inputs of one description, made once so that every reading shares them."""

    def __init__(self, file: BenchFile, document: Document) -> None:
        self.file, self.document = file, document
        self.inputs = dict(quantities_in(file))
        self.sources: dict[str, Source] = sources_of(self.inputs, file.correlations)
        self.warnings: dict[str, None] = {}

    @property
    def left_out(self) -> list[str]:
        return [
            key
            for key in self.inputs
            if key not in self.sources
            and not key.endswith("reference_temperature")
            and not key.startswith("correlations")
        ]

    def value(self, key: str, row: Row, default: float | None = 0.0) -> Uncertain:
        """From the row, else from the description. With no `default`, it is an error for both to lack it."""
        level = row.get(key, self.inputs.get(key, default))
        if level is None:
            raise InputError(
                f"{key} is missing. Add it to the description" + (", or as a column of the readings." if row else ".")
            )
        number = self.sources[key].number if key in self.sources else 0.0
        return float(level) + (number - estimate(number))

    def error(self, key: str) -> Uncertain:
        """The error whose standard uncertainty is the value of this key."""
        if size := self.inputs.get(key):
            return self._shared(key, float(size), Quantity(0.0, size.kind, size.unit, float(size)))
        return 0.0

    def _shared(self, key: str, u: float, quantity: Quantity | None = None) -> Uncertain:
        if key not in self.sources:
            self.sources[key] = error_source(key, u, quantity)
        return self.sources[key].number

    def _air(self, row: Row) -> Uncertain:
        if "site.air_density" in row or ("site.air_density" in self.inputs and "site.air_pressure" not in row):
            return self.value("site.air_density", row)
        if not any(key in row or key in self.inputs for key in ("site.air_pressure", "site.humidity")):
            raise InputError(
                "site.air_density is missing, and gauge mode needs it. Give it, or air_pressure, "
                "air_temperature and humidity."
            )
        pressure, temperature, humidity = (
            self.value(f"site.{key}", row, None) for key in ("air_pressure", "air_temperature", "humidity")
        )
        if not (
            air.PRESSURES[0] <= estimate(pressure) <= air.PRESSURES[1]
            and air.TEMPERATURES[0] <= estimate(temperature) <= air.TEMPERATURES[1]
        ):
            self.warnings["The air lies outside the range of the CIPM-2007 equation (60 to 110 kPa, 15 to 27 °C)."] = (
                None
            )
        density = air.air_density(pressure, temperature, humidity, self.value("site.carbon_dioxide", row, 4e-4))
        return density * (1 + self._shared("CIPM-2007 equation", air.RELATIVE_UNCERTAINTY))

    @cached_property
    def _fluid_density(self) -> Callable[[float], Uncertain] | None:
        site = self.file.site
        if site.fluid is None:
            return None if site.fluid_density is None else lambda _: self.value("site.fluid_density", {})
        temperature, reference = (
            site.air_temperature or 296.15,
            (site.air_pressure or 101325.0) * (site.mode == "gauge"),
        )
        fluid, passed_over = resolve_fluid(site.fluid, temperature, self.document)
        self.warnings |= dict.fromkeys(passed_over)
        if not isinstance(fluid, IdealGas | RealGas) and site.surface_tension is None:
            self.warnings["The fluid is a liquid, and site.surface_tension is not given; it is taken as zero."] = None

        def density(pressure: float) -> float:
            # A real gas is tabulated up to a round figure, so that nearby readings share one table.
            highest = 1.25 ** math.ceil(math.log(max(pressure, 1.0), 1.25))
            return float(properties(fluid, temperature, reference, highest).density(np.array(pressure)))

        return density

    def surroundings(self, row: Row, side: str) -> Surroundings:
        """Each gauge of a cross-float may have a residual pressure of its own."""
        gravity, fluid = self.value("site.gravity", row), self._fluid_density
        if fluid is None and any(
            key.endswith(("height", "submerged_volume")) and (q or q.u) for key, q in self.inputs.items()
        ):
            raise InputError(
                "site.fluid is missing, and a height or a submerged volume needs it. Name it, "
                "or give site.fluid_density."
            )
        density = fluid or (lambda _: 0.0)
        if self.file.site.mode == "gauge":
            if any("residual" in key for key in row):
                raise InputError(
                    'the readings have a residual pressure, and site.mode is gauge. Make it "absolute", '
                    "or remove the column."
                )
            return Surroundings(gravity, self._air(row), 0.0, density)
        own = {"site.residual_pressure": row[key]} if (key := f"{side}.residual_pressure") in row else {}
        return Surroundings(gravity, 0.0, self.value("site.residual_pressure", row | own, None), density)

    def _cos_tilt(self, side: str, tilt: Quantity | None) -> Uncertain:
        """The cosine is flat at zero tilt, so half the square of the tilt's uncertainty is added, as Sabuga does."""
        from GTC import cos

        if tilt is None:
            return 1.0
        return cos(self.value(f"{side}.tilt", {})) + (
            self._shared(f"{side}.tilt, second order", tilt.u**2 / 2) if tilt.u else 0.0
        )

    def balance(self, side: str, gauge: Gauge, row: Row, area: float) -> Balance:
        """`area` gives the circumference where the description does not."""

        def own(key: str, default: float | None = 0.0) -> Uncertain:
            return self.value(f"{side}.{key}", row, default)

        scale = 1 + self.error(f"{side}.mass_uncertainty")
        loads = [
            (own("mass", None) * scale, own("mass_density")),
            *((own(f"tare.{i}.mass"), own(f"tare.{i}.density")) for i in range(len(gauge.tare))),
        ]
        jacket = f"{side}.controlled_clearance.jacket_pressure"
        if jacket in row and not gauge.controlled_clearance:
            raise InputError(
                f"the readings have a jacket pressure, and there is no [{side}.controlled_clearance] table. Add it."
            )
        return Balance(
            [(true_mass(mass, density), density) for mass, density in loads]
            if gauge.masses == "conventional"
            else loads,
            own("expansion"),
            own("temperature", None) - own("reference_temperature"),
            self._cos_tilt(side, gauge.tilt),
            self.value("site.surface_tension", row),
            own("circumference", 2 * math.sqrt(math.pi * area)),
            own("submerged_volume"),
            own("controlled_clearance.coefficient"),
            own("controlled_clearance.stall_pressure"),
            own("controlled_clearance.stall_slope"),
            self.value(jacket, row, None if gauge.controlled_clearance else 0.0),
        )

    def generated(self, side: str, gauge: Gauge, row: Row) -> Uncertain:
        """The pressure at a known gauge's reference level."""
        for key in ("area", "distortion"):
            if not gauge.given(key):
                raise InputError(
                    f'{side}.{key} is missing. Add it from the gauge\'s certificate (for no distortion, "0/MPa").'
                )
        area = self.value(f"{side}.area", row)
        return generated_pressure(
            self.balance(side, gauge, row, estimate(area)),
            self.surroundings(row, side),
            area,
            self.value(f"{side}.distortion", row),
        )
