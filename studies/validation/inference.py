"""The dimensions of PG38 and PG39 that Schmidt and others do not give, inferred from their calculations alone.

None of their measurements enters here, so that those remain a test.
"""

import math
from functools import cache
from itertools import pairwise

from fem import solve
from fem.solid.lame import Layer, tube_strains
from geometries import Design
from geometries.reading.quantities import Quantity
from geometries.reading.units import LENGTH

LAME_DELTA_B, CREVICE_CHANGE, FEA_B = 7.2e-12, 0.92e-12, 10.0e-12


def piston_diameter(area: float, clearance: float) -> float:
    """From A₀ = π r (r + h)."""
    return math.sqrt(clearance**2 + 4 * area / math.pi) - clearance


def thick_wall_b(design: Design, inner: float, outer: float, upright: bool, crevice: float = 0.5) -> float:
    """The paper's formulas as we read them: an axial stress of −P in both walls, whichever way up."""
    core, radius = design.assembly.piston.regions[0], design.assembly.radius
    piston, cylinder = (
        Layer(*radii, core.youngs_modulus, core.poisson_ratio) for radii in ((inner / 2, radius), (radius, outer / 2))
    )
    thrust = [-math.pi * (wall.outer**2 - wall.inner**2) for wall in (piston, cylinder)]
    return float(
        tube_strains([piston], float(upright), crevice, thrust[0])[1]
        + tube_strains([cylinder], crevice, 0.0, thrust[1])[0]
    )


def infer_walls(design: Design) -> tuple[float, float]:
    """The piston's inner diameter, from Δb; then the cylinder's outer one, from the effect of the crevice pressure."""
    from scipy.optimize import brentq

    size = design.piston.diameter
    inner = brentq(
        lambda d: (
            (thick_wall_b(design, d, 2 * size, True) - thick_wall_b(design, d, 2 * size, False)) / LAME_DELTA_B - 1
        ),
        0.1 * size,
        0.99 * size,
    )
    outer = brentq(
        lambda d: (
            (thick_wall_b(design, inner, d, True, 1) - thick_wall_b(design, inner, d, True, 0)) / CREVICE_CHANGE - 1
        ),
        1.01 * size,
        9 * size,
    )
    return inner, outer


def infer_end_thickness(design: Design) -> float | None:
    """The thickest closed end that gives the paper's finite-element b, upright and 5.5 mm proud; None if none does."""
    from scipy.optimize import brentq

    @cache
    def miss(thickness: float) -> float:
        return solve(design.replace({"piston.end_thickness": Quantity(thickness, LENGTH, "mm")})).b / FEA_B - 1

    for thick, thin in pairwise((5.5e-3, 4e-3, 3e-3, 2e-3)):
        if miss(thin) > 0:
            return float(brentq(miss, thin, thick, xtol=4e-6))
    return None
