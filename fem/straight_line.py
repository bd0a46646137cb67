"""How well the straight line A₀(1 + bP) fits the areas."""

import numpy as np

from fem.coupling import State
from fem.flow_warnings import NOTICEABLE_AREA
from fem.refinement import Refined
from fem.solution import line_weights
from geometries.arrays import Array
from geometries.display_units import PPM, DisplayUnits
from geometries.remarks import Remark

STRAIGHT_LINE = "straight-line"
"""The kind of the warnings that A₀(1 + bP) misses the areas."""


def _jacket_is_proportional(refined: Refined) -> bool:
    """Whether the jacket pressure, if there is any, would vanish with P."""
    if len(refined.states) == 1:
        load = refined.model.load(refined.states[0].pressure)
        return bool(np.isclose(load.jacket, load.jacket_rising, rtol=1e-9, atol=0))
    ratios = [state.jacket / state.pressure for state in refined.states]
    return max(ratios) - min(ratios) <= 1e-9 * max(ratios)


def _with_middle(refined: Refined) -> tuple[Array, Array]:
    """The pressures and A/A₀ − 1. Two are joined by a third, halfway between them, so that a bend shows."""
    pressures, strains = refined.pressures, refined.shares.sum(axis=1)
    if len(pressures) != 2:
        return pressures, strains
    model, (first, second) = refined.model, refined.states
    middle = model.state(pressures.mean(), (first.jacket + second.jacket) / 2, near=first.towards(second, 0.5))
    if not isinstance(middle, State):
        return pressures, strains
    return np.append(pressures, middle.pressure), np.append(strains, model.shares(middle).sum())


def nonlinearity(refined: Refined) -> tuple[float | None, list[Remark]]:
    """The quadratic term c of A = A'(1 + b'P + cP²), and the warnings about the straight line."""
    written_units, proportional = refined.model.design.written_units, _jacket_is_proportional(refined)
    if len(refined.states) == 1:
        if proportional:
            return None, []
        wording = "With a fixed jacket pressure, λ at one pressure is not the slope of A(P). Give two or more."
        return None, [Remark(STRAIGHT_LINE, wording)]
    intercept, slope = (float(weights @ refined.shares.sum(axis=1)) for weights in line_weights(refined.pressures))
    pressures, strains = _with_middle(refined)
    quadratic, warnings = None, []
    if len(pressures) > 2:
        highest = pressures.max()
        constant, linear, square = np.linalg.lstsq(np.vander(pressures / highest, 3, increasing=True), strains)[0]
        linear, quadratic = linear / (1 + constant) / highest, float(square / (1 + constant) / highest**2)
        departure = float(np.abs(strains - intercept - slope * pressures).max())

        def bent(units: DisplayUnits) -> str:
            name, scale = units.pressure.name, units.pressure.scale
            return (
                f"A(P) departs from a straight line by up to {PPM.error(departure)}. A parabola has the linear term "
                f"{linear * scale:.4g} /{name} and the quadratic term {quadratic * scale**2:.3g} /{name}². "
                "Use the table by pressure if that matters."
            )

        if departure > NOTICEABLE_AREA:
            warnings.append(Remark(STRAIGHT_LINE, bent, written_units, area_effect=departure))

    area_at_zero = refined.model.a0 * (1 + intercept)

    def offset(units: DisplayUnits) -> str:
        cause = "" if proportional else ", because the jacket pressure is not in proportion to P"
        return (
            f"The line that gives b meets P = 0 at {units.area.text(area_at_zero, '.10g')}, "
            f"{PPM.text(intercept, '+.3g')} from A₀{cause}. Use that area with b."
        )

    if abs(intercept) > NOTICEABLE_AREA:
        warnings.append(Remark(STRAIGHT_LINE, offset, written_units, area_effect=intercept))
    return quadratic, warnings
