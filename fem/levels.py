"""The ladder of discretisations, and a design's gap solved on one of its rungs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.coupling import Failure, Problem, State, couple, prescribed_state
from fem.flow import cage
from fem.flow.fluids import Properties, properties
from fem.flow.line import flow
from fem.flow.potential import Potential, make_potential, vanishing_potential
from fem.gap import Gap, make_gap
from fem.solid.compliance import Compliance, compliance_of
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.reading.fields import choose


@dataclass(frozen=True)
class Level:
    """Everything that is discrete is refined together, so that the step between two levels shows all of its error."""

    order: int
    refinement: int
    potential_steps: int
    cage_detail: int


LADDER = (
    Level(2, 0, 512, 0),
    Level(3, 0, 1024, 1),
    Level(4, 0, 2048, 2),
    Level(4, 1, 4096, 3),
    Level(4, 2, 8192, 4),
    Level(4, 3, 16384, 5),
)
ACCURACIES = {"draft": 1e-2, "standard": 1e-3, "fine": 1e-4, "finest": 1e-5}


def read_accuracy(accuracy: str | float) -> float:
    """The relative error aimed at in λ, from its name or as a number."""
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

    @cached_property
    def fluid(self) -> Properties:
        design, operation = self.design, self.design.operation
        try:
            return properties(
                design.fluid, operation.temperature, operation.reference_pressure, max(operation.pressures)
            )
        except InputError as error:
            raise error.within(design.document.label) from None

    @property
    def nominal_area(self) -> float:
        assembly = self.design.assembly
        return np.pi * assembly.radius * (assembly.radius + assembly.clearance)

    @cached_property
    def a0_excess(self) -> float:
        return self.rigid_excess(vanishing_potential(self.fluid, self.design.operation.reference == "absolute"))

    @property
    def a0(self) -> float:
        return self.nominal_area + self.a0_excess

    def potential(self, pressure: float, rarefied: bool | None = None) -> Potential:
        rarefied = self.design.operation.flow == "rarefied" if rarefied is None else rarefied
        gap = self.design.assembly.clearance + float(self.gap.grid.weights @ (self.gap.form[1] - self.gap.form[0]))
        return make_potential(self.fluid, pressure, self.level.potential_steps, gap if rarefied else None)

    def rigid_excess(self, potential: Potential) -> float:
        """Of the undistorted parts."""
        gap, assembly = self.gap, self.design.assembly
        if assembly.form.is_perfect:
            return 0.0
        width = assembly.clearance + gap.form[1] - gap.form[0]
        drop = flow(gap.grid, potential, width, assembly.radius + gap.form[0] + width / 2).drop()
        excess = float(gap.area_terms(0 * gap.form)[2] @ drop)
        if not assembly.form.is_round:
            excess += cage.correction(assembly, potential, gap.grid.points, gap.form, self.level.cage_detail).area
        return excess

    def state(
        self, pressure: float, jacket: float | None = None, near: State | Failure | None = None
    ) -> State | Failure:
        """At a system pressure, with the design's jacket pressure unless another is given."""
        mounting = self.design.mounting
        fixed = jacket is not None or mounting.jacket_ratio is None
        jacket = mounting.jacket_at(pressure) if jacket is None else jacket
        if self.crevice:
            return prescribed_state(self.gap, pressure, jacket, self.crevice, fixed)
        problem = Problem(self.gap, self.potential, self.level.cage_detail)
        return couple(problem, pressure, jacket, fixed, near if isinstance(near, State) else None)

    def states(self, near: Sequence[State | Failure] | None = None) -> list[State | Failure]:
        """At each of the design's pressures."""
        pressures = self.design.operation.pressures
        return [self.state(float(p), near=near[index] if near else None) for index, p in enumerate(pressures)]

    def shares(self, state: State) -> Array:
        """A/A₀ − 1, as the piston's, the cylinder's and the form's part."""
        return (state.area_parts - [0, 0, self.a0_excess]) / self.a0

    def fall_rate(self, state: State) -> float | None:
        if state.mass_flow is None:
            return None
        area = self.nominal_area + state.area_parts.sum()
        return float(state.mass_flow / (self.fluid.density(np.array(state.pressure)) * area))


def model_on(design: Design, level: Level, crevice: str | None = None, nested: bool = False) -> Model:
    try:
        parts = [compliance_of(body, level.order, level.refinement, nested) for body in design.assembly.bodies]
    except InputError as error:
        raise error.within(design.document.label) from None
    return Model(design, level, make_gap(design.assembly, *parts), crevice)


def rigid_model(design: Design, level: Level) -> Model:
    """Parts that do not distort, for the study of their form alone. It needs no mesh."""
    pieces = 8
    nodes = pieces * level.order + 1
    stiff = Compliance(np.linspace(0, 1, pieces + 1), level.order, np.zeros((nodes, nodes + 2)), 0.0)
    return Model(design, level, make_gap(design.assembly, stiff, stiff))
