"""The levels of discretisation, and a design's gap solved on one of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real

import numpy as np

from fem.coupling import TOLERANCE, Failure, Guess, Problem, State
from fem.flow import cage
from fem.flow.fluids import Properties, properties
from fem.flow.line import flow
from fem.flow.potential import Potential, make_potential, vanishing_potential
from fem.gap import NO_GRIPS, Gap, Grips, make_gap
from fem.loading import Load, equilibrium, prescribed_state
from fem.solid.bearings import LiftedError
from fem.solid.compliance import Compliance, compliance_of
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.fluids import LiquidTable
from geometries.errors import wrong_argument
from geometries.reading.fields import choose


@dataclass(frozen=True)
class Level:
    """Everything that is discrete is refined together, so that the step between two levels shows all of its error."""

    order: int
    refinement: int
    potential_steps: int
    cage_detail: int


LADDER = (
    Level(order=2, refinement=0, potential_steps=512, cage_detail=0),
    Level(order=3, refinement=0, potential_steps=1024, cage_detail=1),
    Level(order=4, refinement=0, potential_steps=2048, cage_detail=2),
    Level(order=4, refinement=1, potential_steps=4096, cage_detail=3),
    Level(order=4, refinement=2, potential_steps=8192, cage_detail=4),
    Level(order=4, refinement=3, potential_steps=16384, cage_detail=5),
)
"""From coarse to fine."""
ACCURACIES = {"draft": 1e-2, "standard": 1e-3, "fine": 1e-4, "finest": 1e-5}

_MAY_SNAP = 100
"""The rise in viscosity from which a gap may have two shapes at one pressure."""

Start = State | Guess | Failure | None
"""What a solution may start from. A Failure, like None, offers nothing."""


def read_accuracy(accuracy: str | float) -> float:
    """The relative error aimed at in λ, from its name or as a number."""
    if isinstance(accuracy, bool) or not isinstance(accuracy, str | Real):
        raise wrong_argument("accuracy", accuracy, f"a relative error such as 1e-4, or one of {', '.join(ACCURACIES)}")
    try:
        value = float(accuracy)
    except ValueError:
        return ACCURACIES[choose("accuracy", accuracy, ACCURACIES)]
    if not 1e-6 <= value <= 0.1:
        raise InputError(
            f"accuracy is {value:g}. Give a relative error from 1e-6 to 0.1, or one of: {', '.join(ACCURACIES)}."
        )
    return value


@dataclass(frozen=True, eq=False)
class Model:
    """A design on one level. Areas are counted from the nominal one, since λP can be as small as 1e-8."""

    design: Design
    level: Level
    gap: Gap
    crevice: str | None = None
    tolerance: float = TOLERANCE
    """Of Newton's method."""
    reach: float = 0.0
    """The pressure up to which the fluid's properties are needed, if that is above the design's own."""

    def reaching(self, pressure: float) -> "Model":
        """The same model, with the fluid's properties known up to this pressure."""
        design = self.design
        if pressure <= max(design.operation.pressures):
            return self
        if isinstance(design.fluid, LiquidTable) and pressure > design.fluid.pressure[-1] * (1 + 1e-9):
            unit = design.written_units.pressure
            raise InputError(
                f"pressure is {unit.text(pressure)}, and {design.fluid.source} ends at "
                f"{unit.text(design.fluid.pressure[-1])}. Extend the table, or lower the pressure."
            )
        return replace(self, reach=pressure)

    @cached_property
    def fluid(self) -> Properties:
        design, operation = self.design, self.design.operation
        try:
            highest = max(self.reach, *operation.pressures)
            return properties(design.fluid, operation.temperature, operation.reference_pressure, highest)
        except InputError as error:
            raise error.within(design.document.label) from None

    @property
    def nominal_area(self) -> float:
        assembly = self.design.assembly
        return np.pi * assembly.radius * (assembly.radius + assembly.clearance)

    @cached_property
    def a0_excess(self) -> float:
        if self.design.assembly.form.is_perfect:
            return 0.0
        return self.rigid_excess(vanishing_potential(self.fluid, self.design.operation.reference == "absolute"))

    @property
    def a0(self) -> float:
        return self.nominal_area + self.a0_excess

    def potential(self, pressure: float, rarefied: bool | None = None) -> Potential:
        rarefied = self.design.operation.flow == "rarefied" if rarefied is None else rarefied
        typical_gap = None
        if rarefied:
            weights = self.gap.grid.weights * self.gap.grid.lands
            mean_form = weights @ (self.gap.form[1] - self.gap.form[0]) / weights.sum()
            typical_gap = self.design.assembly.clearance + float(mean_form)
        return make_potential(self.fluid, pressure, self.level.potential_steps, typical_gap)

    def rigid_excess(self, potential: Potential) -> float:
        """The area of the undistorted parts, less the nominal one."""
        gap, assembly = self.gap, self.design.assembly
        if assembly.form.is_perfect:
            return 0.0
        width = assembly.clearance + gap.form[1] - gap.form[0]
        drop = flow(gap.grid, potential, width, assembly.radius + gap.form[0] + width / 2).drop()
        excess = float(gap.area_terms(0 * gap.form)[2] @ drop)
        if not assembly.form.is_round:
            excess += cage.correction(assembly, potential, gap.grid.points, gap.form, self.level.cage_detail).area
        return excess

    def load(self, pressure: float, jacket: float | None = None) -> Load:
        """With the design's jacket pressure, unless another is given."""
        if jacket is not None:
            return Load(pressure, jacket, jacket_rising=0.0)
        mounting = self.design.mounting
        jacket = float(mounting.jacket_at(pressure))
        return Load(pressure, jacket, jacket_rising=min(jacket, (mounting.jacket_ratio or 0.0) * pressure))

    def state(
        self, pressure: float, jacket: float | None = None, near: Start = None, grips: Grips = NO_GRIPS
    ) -> State | Failure:
        """At a system pressure, with the design's jacket pressure unless another is given."""
        load = self.load(pressure, jacket)
        self._check_seats(load)
        guess = near.as_guess() if isinstance(near, State) else near if isinstance(near, Guess) else None
        try:
            if self.crevice:
                return prescribed_state(self.gap, load, self.crevice)
            problem = Problem(self.gap, self.potential, self.level.cage_detail, self.tolerance)
            return equilibrium(problem, load, guess, grips)
        except FloatingPointError:  # a seat's contact did not settle even under the first guess
            width, height = self.gap.narrowest(np.zeros(self.gap.basis.shape[1]))
            return Failure(pressure, closed=False, closing_pressure=0.0, closing_jacket=0.0, height=height, gap=width)

    def states(self, near: Sequence[Start] | None = None) -> list[State | Failure]:
        """At each of the design's pressures, starting from `near` or else from the pressures below."""
        pressures = [float(pressure) for pressure in self.design.operation.pressures]
        if near:
            return [self.state(pressure, near=start) for pressure, start in zip(pressures, near, strict=True)]
        found: dict[float, State | Failure] = {}
        for pressure in sorted(pressures):
            below = list(found.values())[-2:]
            grips = below[-1].grips if below and isinstance(below[-1], State) else NO_GRIPS
            found[pressure] = self.state(pressure, near=self._extrapolated(below, pressure), grips=grips)
        return [found[pressure] for pressure in pressures]

    def _extrapolated(self, below: Sequence[State | Failure], pressure: float) -> Guess | None:
        """From the two states below, where they are close and the start cannot decide which shape the gap takes."""
        solved = [state for state in below if isinstance(state, State)]
        if len(solved) < 2 or self.crevice:
            return None
        first, second = solved
        steps = (pressure - second.pressure) / (second.pressure - first.pressure)
        thick, thin = self.fluid.viscosity(np.array([pressure, 0.0]))
        if steps > 2 or thick > _MAY_SNAP * thin:
            return None
        return second.towards(first, -steps)

    def _check_seats(self, load: Load) -> None:
        assembly = self.design.assembly
        for part, _, seated in self.gap.contacts:
            thrust = float(seated.free[-1, -2:] @ (load.pressure, load.jacket))
            if not seated.support.nodes.can_bear(thrust):
                name = assembly.bodies[part].name
                key = f"{name}.bearing" if name == assembly.floating else "mounting.bearing"
                raise LiftedError(
                    f"{self.design.document.label}: {key} is contact, which can only push, and the pressures pull the "
                    f"{name} away from its support with {2 * np.pi * abs(thrust):.3g} N. Put the support on a face "
                    'that takes this force, or use "stuck" or "sliding" for a part that is clamped.'
                )

    def shares(self, state: State) -> Array:
        """A/A₀ − 1, as the piston's, the cylinder's and the form's part."""
        return (state.area_parts - (0, 0, self.a0_excess)) / self.a0

    def area(self, state: State) -> float:
        return self.nominal_area + float(state.area_parts.sum())

    def fall_rate(self, state: State) -> float | None:
        if state.mass_flow is None:
            return None
        return float(state.mass_flow / (self.fluid.density(np.array(state.pressure)) * self.area(state)))


def model_on(design: Design, level: Level, crevice: str | None = None, tolerance: float = TOLERANCE) -> Model:
    try:
        parts = [compliance_of(body, level.order, level.refinement) for body in design.assembly.bodies]
    except InputError as error:
        raise error.within(design.document.label) from None
    return Model(design, level, make_gap(design.assembly, *parts), crevice, tolerance)


def rigid_model(design: Design, level: Level) -> Model:
    """Parts that do not distort, for the study of their form alone. It needs no mesh."""
    pieces = 8
    nodes = pieces * level.order + 1
    stiff = Compliance(np.linspace(0, 1, pieces + 1), level.order, np.zeros((nodes, nodes + 2)), 0.0)
    return Model(design, level, make_gap(design.assembly, stiff, stiff))
