"""The model put through the same reduction and the same fit as a measurement, so that like is compared with like."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem import Solution, solve
from fem.coupling import Failure
from fem.nearby import FIRST_LAMBDA, results_of
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import at_pressures
from geometries.reading import units
from geometries.reading.quantities import Quantity
from studies.bench.fitting import Fit
from studies.uncertainty.audit import Audit, audit_solutions
from studies.uncertainty.budget import Budget, propagate
from studies.uncertainty.sources import Uncertain, error_source, estimate

Outputs = Sequence[Sequence[Uncertain]]
"""For each gauge, the model's vector of results."""


@dataclass(frozen=True)
class GaugeInUse:
    """How one gauge was run. The sequences go by reading; None leaves a matter as the design has it."""

    orientation: str | None = None
    jacket_pressures: Array | None = None
    divided_by: Sequence[Uncertain] | None = None
    """1 + d(P_z − P_j), which the pressure equation has taken out of each measured area."""


@dataclass(frozen=True)
class Prediction:
    """The slope with its whole uncertainty, and what that was made from."""

    slope: Uncertain
    outputs: Outputs
    factors: Outputs
    solutions: list[Solution]
    budget: Budget
    audit: Audit
    u_model: float


def _jacket_keys(pressures: Array, jackets: Array) -> dict[str, Any]:
    """The simplest way of writing these jacket pressures in a design."""
    if np.ptp(jackets) <= 1e-9 * jackets.max():
        return {"mounting.jacket_ratio": None, "mounting.jacket_pressure": Quantity(jackets[0], units.PRESSURE, "MPa")}
    if np.ptp(jackets / pressures) <= 1e-3 * (jackets / pressures).max():
        return {"mounting.jacket_pressure": None, "mounting.jacket_ratio": float(np.mean(jackets / pressures))}
    listed = [Quantity(jacket, units.PRESSURE, "MPa") for jacket in jackets]
    return {"mounting.jacket_ratio": None, "mounting.jacket_pressure": listed}


@dataclass(frozen=True)
class Experiment:
    """With two gauges the fit is that of the ratio of their areas."""

    fit: Fit
    gauges: Sequence[GaugeInUse]
    mode: str | None
    accuracy: str | float

    @property
    def pressures(self) -> Array:
        """Of the loads."""
        return self.fit.readings.layout.means(self.fit.readings.pressures)

    def _as_run(self, design: Design, gauge: GaugeInUse) -> Design:
        pressures = [Quantity(pressure, units.PRESSURE, "MPa") for pressure in self.pressures]
        changes: dict[str, Any] = {}
        if gauge.jacket_pressures is not None and design.mounting.mode == "controlled-clearance":
            jackets = self.fit.readings.layout.means(gauge.jacket_pressures)
            changes |= {"operation.pressures": pressures} | _jacket_keys(self.pressures, jackets)
        else:
            design = at_pressures(design, self.pressures.tolist())
        if self.mode and self.mode != design.operation.reference:
            changes["operation.reference"] = self.mode
        if gauge.orientation:
            changes["piston.orientation"] = gauge.orientation
        return design.replace(changes)

    def designs(self, design: Design) -> list[Design]:
        """The design as each gauge was run."""
        return [self._as_run(design, gauge) for gauge in self.gauges]

    def _jacket_changes(self, solution: Solution, jackets: Array) -> Array:
        """The relative change of area from each reading's jacket pressure, where that is not the one solved with."""
        readings, changes = self.fit.readings, np.zeros(len(jackets))
        for point, members in zip(solution.points, readings.layout.members(), strict=True):
            beyond = jackets[members] * point.pressure / readings.pressures[members] - point.jacket_pressure
            farthest = max(beyond[np.abs(beyond).argmax()], -point.jacket_pressure)
            if abs(farthest) > 1:
                loaded = solution.at_load(point.pressure, point.jacket_pressure + farthest)
                if isinstance(loaded, Failure):
                    raise InputError(
                        f"{solution.design.document.label}: the design has no solution at a jacket pressure of the "
                        "readings. Check its clearance, and the seals of its jacket."
                    )
                changes[members] = (loaded.effective_area / point.effective_area - 1) * beyond / farthest
        return changes

    def factors(self, solutions: Sequence[Solution]) -> Outputs:
        """For each gauge and reading, what takes the solved area to the one that the measurement would state."""
        found = []
        for gauge, solution in zip(self.gauges, solutions, strict=True):
            factors = [1.0] * len(self.fit.readings.pressures)
            if gauge.jacket_pressures is not None and solution.design.mounting.mode == "controlled-clearance":
                factors = (1 + self._jacket_changes(solution, gauge.jacket_pressures)).tolist()
            if gauge.divided_by is not None:
                factors = [factor / divisor for factor, divisor in zip(factors, gauge.divided_by, strict=True)]
            found.append(factors)
        return found

    def values(self, outputs: Outputs, factors: Outputs) -> list[Uncertain]:
        """What each reading would give: the area over the model's A₀, or for twins the ratio of two."""
        loads, pressures = self.fit.readings.layout.loads.tolist(), self.fit.readings.pressures.tolist()
        test, *reference = (
            [
                (1 + output[FIRST_LAMBDA + load] * p) * factor
                for load, p, factor in zip(loads, pressures, own, strict=True)
            ]
            for output, own in zip(outputs, factors, strict=True)
        )
        return [one / other for one, other in zip(test, reference[0], strict=True)] if reference else test

    def slope(self, outputs: Outputs, factors: Outputs) -> Uncertain:
        intercept, slope, *_ = self.fit.applied_to(self.values(outputs, factors))
        return slope / intercept

    def plain_slope(self, designs: Sequence[Design]) -> float:
        solutions = [solve(design, self.accuracy) for design in designs]
        return estimate(self.slope([results_of(solution).tolist() for solution in solutions], self.factors(solutions)))

    def predict(self, designs: Sequence[Design]) -> Prediction:
        """Twins share the design's inputs; upright against inverted, its assumptions too, as in `compare`."""
        solutions = [solve(design, self.accuracy) for design in designs]
        outputs, budget = propagate(solutions)
        is_turned = len({design.piston.orientation for design in designs}) > 1
        audit, factors = audit_solutions(solutions, separate=not is_turned), self.factors(solutions)
        plain_factors = [[estimate(factor) for factor in own] for own in factors]
        u_model = audit.u_of(lambda results: self.slope(results, plain_factors))
        return Prediction(
            slope=self.slope(outputs, factors) + error_source("assumptions", u_model).number,
            outputs=outputs,
            factors=factors,
            solutions=solutions,
            budget=budget,
            audit=audit,
            u_model=u_model,
        )
