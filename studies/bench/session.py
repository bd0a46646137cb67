"""A description and its readings, turned into the terms of the pressure equation."""

import math
from collections.abc import Sequence

import numpy as np

from geometries import InputError
from geometries.reading.documents import Document
from geometries.remarks import Remark
from studies.bench.doubts import doubts
from studies.bench.equation import Balance, Surroundings, generated_pressure, true_mass
from studies.bench.files import BenchFile, Gauge
from studies.bench.inputs import Inputs, Row
from studies.bench.masses import MassSet, Weights
from studies.bench.room import Extent, Room, whole_degrees
from studies.form.descriptions import not_used
from studies.uncertainty.sources import Uncertain, estimate

_STEEL = 8000.0
_AIR_KEYS = ("site.air_density", "site.air_pressure", "site.air_temperature", "site.humidity", "site.carbon_dioxide")


class Session:
    """A side is the name of a gauge's table: "gauge", "test" or "reference"."""

    def __init__(self, file: BenchFile, document: Document, sets: dict[str, MassSet], rows: Sequence[Row]) -> None:
        self.file, self.inputs = file, Inputs(file)
        self._weights, self._rows = Weights(sets, self.inputs), rows
        self._covered = self._extent(rows)
        self.room = Room(file.site, self.inputs, document, self._covered)

    def _rough(self, key: str, row: Row, default: float = 0.0) -> float:
        """A value for a first estimate, which does not count as a use of it."""
        return float(row.get(key, self.inputs.given.get(key, default)))

    def rough_mass(self, side: str, row: Row) -> float:
        tare = sum(piece.mass for piece in self.file.gauges[side].tare)
        if f"{side}.load" in row:
            return tare + float(self._weights.sets[side].masses[row[f"{side}.load"]].sum())
        return tare + self._rough(f"{side}.mass", row)

    def _rough_pressure(self, row: Row) -> float:
        if "manometer.pressure" in row:
            return float(row["manometer.pressure"])
        side = "gauge" if "gauge" in self.file.gauges else "reference"
        gauge = self.file.gauges[side]
        for key in ("area", "distortion"):
            if not gauge.given(key):
                raise InputError(
                    f'{side}.{key} is missing. Add it from the gauge\'s certificate (for no distortion, "0/MPa").'
                )
        return max(9.8 * self.rough_mass(side, row) / self._rough(f"{side}.area", row), 1.0)

    def _extent(self, rows: Sequence[Row]) -> Extent:
        given, sides = self.inputs.given, list(self.file.gauges)
        pressures = [self._rough_pressure(row) for row in rows]
        columns = []
        for row, pressure in zip(rows, pressures, strict=True):
            heights = [self._rough(key, row) for key in self.file.height_keys]
            areas = {side: 9.8 * max(self.rough_mass(side, row), 1e-6) / pressure for side in sides}
            volumes = sum(abs(self._rough(f"{side}.submerged_volume", row)) / areas[side] for side in sides)
            columns.append(max(heights) - min(heights) + volumes)
        is_uncertain = any(value.u for key, value in given.items() if key.endswith(("height", "submerged_volume")))
        key = "site.air_temperature" if self.inputs.has("site.air_temperature", rows[0]) else f"{sides[0]}.temperature"
        temperature = float(np.mean([self._rough(key, row, 296.15) for row in rows]))
        return Extent(
            lowest=min(pressures),
            highest=max(pressures),
            column=max(columns),
            has_head=is_uncertain or max(columns) > 0,
            temperature=temperature if key.startswith("site") else whole_degrees(temperature),
        )

    def surroundings(self, side: str, row: Row) -> Surroundings:
        """Each gauge of a cross-float may have a residual pressure of its own."""
        inputs, air, residual = self.inputs, 0.0, 0.0
        if self.file.site.mode == "gauge":
            air = self.room.air_density(row)
        elif (own := f"{side}.residual_pressure") in row:
            lent = inputs.given.get("site.residual_pressure")
            error = inputs.value("site.residual_pressure", {}) - float(lent) if lent is not None and lent.u else 0.0
            residual = inputs.value(own, row) + error
        else:
            residual = inputs.value("site.residual_pressure", row, None)
        return Surroundings(inputs.value("site.gravity", row), air, residual, self.room.fluid_density(row, air))

    def _cos_tilt(self, side: str, gauge: Gauge) -> Uncertain:
        """The cosine is flat at zero tilt, so half the square of the tilt's uncertainty is added, as Sabuga does."""
        from GTC import cos

        if gauge.tilt is None:
            return 1.0
        cosine = cos(self.inputs.value(f"{side}.tilt", {}))
        if not gauge.tilt.u:
            return cosine
        return cosine + self.inputs.shared_error(f"{side}.tilt, second order", gauge.tilt.u**2 / 2)

    def _loads(self, side: str, gauge: Gauge, row: Row) -> list[tuple[Uncertain, Uncertain]]:
        """The true mass and the density of everything that floats."""
        inputs, mass_set = self.inputs, self._weights.sets.get(side)

        def listed(mass: Uncertain, density: Uncertain) -> tuple[Uncertain, Uncertain]:
            is_conventional = (mass_set.convention if mass_set else gauge.masses) == "conventional"
            return true_mass(mass, density) if is_conventional else mass, density

        if mass_set:
            weights = [self._weights.piece(side, place) for place in row[f"{side}.load"]]
        else:
            weights = [listed(inputs.value(f"{side}.mass", row, None), inputs.value(f"{side}.mass_density", row))]
        scale = 1 + inputs.error(f"{side}.mass_uncertainty")
        loads = [(mass * scale, density) for mass, density in weights]
        for index in range(len(gauge.tare)):
            loads.append(listed(*(inputs.value(f"{side}.tare.{index}.{key}", row) for key in ("mass", "density"))))
        if inputs.has(f"{side}.trim_mass", row):
            loads.append(
                listed(inputs.value(f"{side}.trim_mass", row), inputs.value(f"{side}.trim_density", row, _STEEL))
            )
        return loads

    def balance(self, side: str, row: Row, area: float) -> Balance:
        """`area` gives the circumference where the description does not."""
        gauge = self.file.gauges[side]

        def own(key: str, default: float | None = 0.0) -> Uncertain:
            return self.inputs.value(f"{side}.{key}", row, default)

        has_meniscus = self.file.site.surface_tension is not None
        return Balance(
            loads=self._loads(side, gauge, row),
            expansion=own("expansion"),
            warming=own("temperature", None) - own("reference_temperature"),
            cos_tilt=self._cos_tilt(side, gauge),
            surface_tension=self.inputs.value("site.surface_tension", row),
            circumference=own("circumference", 2 * math.sqrt(math.pi * area)) if has_meniscus else 0.0,
            submerged_volume=own("submerged_volume"),
            jacket_coefficient=own("controlled_clearance.coefficient"),
            jacket_coefficient_slope=own("controlled_clearance.coefficient_slope"),
            stall_pressure=own("controlled_clearance.stall_pressure"),
            stall_slope=own("controlled_clearance.stall_slope"),
            jacket_pressure=own("controlled_clearance.jacket_pressure", None if gauge.controlled_clearance else 0.0),
        )

    def generated(self, side: str, row: Row, around: Surroundings) -> tuple[Uncertain, Balance]:
        """The pressure at a known gauge's reference level."""
        area, distortion = (self.inputs.value(f"{side}.{key}", row) for key in ("area", "distortion"))
        balance = self.balance(side, row, estimate(area))
        return generated_pressure(balance, around, area, distortion), balance

    def why_unused(self, key: str) -> str:
        """Of a key or of the column that stands for it."""
        inputs, name = self.inputs, key.rpartition(".")[2]
        if key in inputs.columns_used:
            return "a column of the readings gives it in every row"
        if key in _AIR_KEYS:
            if self.file.site.mode == "absolute":
                return "in absolute mode there is no air round the weights"
            is_computed = key == "site.air_density"
            return "the air's density is computed from the columns" if is_computed else "the air's density is given"
        if key.startswith("site.fluid"):
            return "only the density counts" if "viscosity" in key else "there is no head or submerged volume"
        if key in ("test.area", "test.distortion"):
            return "the cross-float measures it"
        reasons = {
            "residual_pressure": "each gauge has a column of its own",
            "circumference": "site.surface_tension is not given",
            "mass": "the load is given as pieces",
            "mass_density": "the mass set has its own densities",
            "trim_density": "there is no trim mass",
            "mass_correlation": "this gauge has no mass set of its own",
            "mass_set_correlation": "there are not two mass sets",
        }
        return reasons.get(name, "nothing in this measurement depends on it")

    @property
    def unused(self) -> list[str]:
        """A fluid's table must have a viscosity, and the test gauge's area checks the readings: these need no word."""
        given = self.inputs.given
        return [key for key in self.inputs.unused if given[key].u or not ("viscosity" in key or key == "test.area")]

    @property
    def notes(self) -> list[str]:
        """What was assumed."""
        notes = list(self.room.assumptions)
        for side, gauge in self.file.gauges.items():
            if gauge.orientation == "upright" and gauge.submerged_volume is None:
                text = (
                    "The fluid within the upright hollow piston is not weighed, which can move A₀ by some ppm. "
                    f"To weigh it, give the cavity's volume, with a minus sign, as {side}.submerged_volume."
                )
                notes.append(Remark("cavity-not-weighed", text))
        return notes

    def _loads_without_piston(self) -> list[str]:
        """Two gauges balance nearly as well with both pistons forgotten, so the residuals would not tell."""
        warnings: list[str] = []
        for side, mass_set in self._weights.sets.items():
            piston = mass_set.places.get("piston")
            is_shared = sum(other.table is mass_set.table for other in self._weights.sets.values()) > 1
            if piston is None or is_shared or self.file.gauges[side].tare:
                continue
            if count := sum(piston not in row[f"{side}.load"] for row in self._rows):
                loads = "The load leaves" if len(self._rows) == 1 else f"{count} of the {side} loads leave"
                text = f'{loads} out the piece "piston" of {mass_set.table.source}. Name every piece that floats.'
                warnings.append(Remark("load-without-piston", text))
        return warnings

    @property
    def warnings(self) -> list[str]:
        warnings = [warning for mass_set in self._weights.sets.values() for warning in mass_set.warnings]
        warnings += self._loads_without_piston() + doubts(self.file, self.inputs, self._rows, self._covered)
        for key in self.unused:
            if key in self.inputs.keys_used:
                warnings.append(Remark("unused-key", f"The uncertainty of {key} is left out: only its value counts."))
            else:
                warnings.append(not_used(key, self.why_unused(key), bool(self.inputs.given[key].u)))
        return list(dict.fromkeys([*self.room.warnings, *warnings]))
