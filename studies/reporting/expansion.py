"""The thermal expansion of the effective area: α in A(t) = A(t₀)[1 + α(t − t₀)]."""

import numpy as np

from geometries import Design
from geometries.design.materials import Material
from geometries.remarks import Remark
from geometries.shapes.assembly import Assembly
from geometries.shapes.outline import Region, polygon
from studies.reporting.estimates import Estimate
from studies.uncertainty.sources import estimate, sources_of, standard


def _outer_radius(region: Region, height: float) -> float:
    """At a height; the greatest anywhere, if the region does not reach it."""
    start = polygon(region.loop)
    end = np.roll(start, -1)
    crossing = (start.imag <= height) != (end.imag <= height)
    if not crossing.any():
        return float(start.real.max())
    start, end = start[crossing], end[crossing]
    return float((start + (end - start) * (height - start.imag) / (end - start).imag).real.max())


def sleeve_share(assembly: Assembly) -> float:
    """The share by which the bore follows the sleeve's expansion in place of the core's.

    Core and sleeve are taken as long tubes, with the radii that they have at the middle of the engagement. Their joint
    carries a pressure, and if it is bonded an axial force, which make up for the difference of their expansions.
    """
    core, sleeve = assembly.cylinder.regions
    middle = (assembly.low + assembly.high) / 2
    bore, joint, outside = assembly.radius**2, _outer_radius(core, middle) ** 2, _outer_radius(sleeve, middle) ** 2

    def strains(region: Region, radial: float, hoop: float, axial: float) -> tuple[float, float]:
        """The hoop and the axial strain under these stresses."""
        modulus, ratio = region.youngs_modulus, region.poisson_ratio
        return (hoop - ratio * (radial + axial)) / modulus, (axial - ratio * (radial + hoop)) / modulus

    def core_less_sleeve(pressure: float, force: float) -> np.ndarray:
        inner = strains(core, -pressure, -pressure * (joint + bore) / (joint - bore), force / (joint - bore))
        outer = strains(sleeve, -pressure, pressure * (outside + joint) / (outside - joint), -force / (outside - joint))
        return np.subtract(inner, outer)

    # The loads when the sleeve's free strain exceeds the core's by one.
    compliance = np.column_stack([core_less_sleeve(1, 0), core_less_sleeve(0, 1)])
    pressure, force = (
        (1 / compliance[0, 0], 0) if assembly.cylinder.sliding_joint else np.linalg.solve(compliance, [1, 1])
    )
    return float(strains(core, 0, -2 * pressure * joint / (joint - bore), force / (joint - bore))[0])


def _materials(design: Design) -> dict[str, tuple[str, Material]]:
    """Each part's material, with the key of its table."""
    parts = {"piston": design.piston, "cylinder": design.cylinder, "cylinder.sleeve": design.cylinder.sleeve}
    return {
        name: (f"materials.{part.material}", design.file.materials[part.material])
        if isinstance(part.material, str)
        else (f"{name}.material", part.material)
        for name, part in parts.items()
        if part
    }


def area_expansion(design: Design) -> tuple[Estimate | None, list[str]]:
    """The sum of the piston's and the bore's linear expansion; None unless every material states its own."""
    materials = _materials(design)
    stated = {f"{key}.expansion": material.expansion for key, material in materials.values()}
    given = {key: value for key, value in stated.items() if value is not None}
    if len(given) < len(stated):
        missing = " and ".join(key for key in stated if key not in given)
        wording = f"α is not given, because only some of the materials state their expansion. Add {missing}."
        return None, [Remark("expansion-incomplete", wording)] if given else []
    shares = {"piston": 1.0, "cylinder": 1.0}
    if design.cylinder.sleeve:
        shares["cylinder.sleeve"] = sleeve_share(design.assembly)
        shares["cylinder"] -= shares["cylinder.sleeve"]
    among_them = [
        correlation
        for correlation in design.file.correlations
        if all(key.strip().lower() in given for key in correlation.between)
    ]
    uncertain = {key: source.number for key, source in sources_of(given, among_them).items()}
    keys = {part: f"{key}.expansion" for part, (key, _) in materials.items()}
    alpha = sum(share * uncertain.get(keys[part], float(given[keys[part]])) for part, share in shares.items())
    return Estimate(estimate(alpha), standard(alpha)), []
