"""A solution's profiles as CSV, and its fields as VTU for ParaView."""

import os

import numpy as np

from fem import Solution
from geometries.display_units import STANDARD_UNITS
from studies.figures.style import check_solved
from studies.output import notation as n
from studies.output.blocks import Table
from studies.output.files import as_target, replacing, write_csv


def write_profiles(solution: Solution, path: str | os.PathLike[str]) -> None:
    """Pressure, flank, bore and gap against height at each pressure. Radii count from the piston's nominal one."""
    check_solved(solution)
    rows = [
        np.broadcast_arrays(p.pressure, p.height, p.gap_pressure, p.flank, p.bore, p.bore - p.flank)
        for p in solution.points
    ]
    system, height, pressure, flank, bore, gap = np.hstack(rows)
    with n.showing(STANDARD_UNITS):
        columns = [n.pressures(system), n.lengths("z", height), n.pressures(pressure, "p")]
        columns += [n.gaps("flank", flank), n.gaps("bore", bore), n.gaps("gap", gap)]
    write_csv(as_target(path, ()), Table(columns))


def write_vtu(solution: Solution, path: str | os.PathLike[str], pressure: float | None = None) -> None:
    """Both parts at one pressure (the highest), in SI, with x as the radius and y as the height.

    Each element is cut into sixteen flat triangles. `part` is 0 for the piston, 1 for the cylinder, 2 for a sleeve.
    """
    import meshio

    check_solved(solution)
    target = as_target(path, ())
    piston, cylinder = both = solution.fields(pressure)

    def joined(name: str) -> np.ndarray:
        return np.concatenate([getattr(field, name) for field in both], axis=-1)

    def in_space(vectors: np.ndarray) -> np.ndarray:
        return np.column_stack([vectors.real, vectors.imag, np.zeros(len(vectors))])

    triangles = np.concatenate([piston.triangles, cylinder.triangles + len(piston.points)])
    data = {
        f"stress_{name}_pa": values
        for name, values in zip(("radial", "axial", "hoop", "shear"), joined("stress"), strict=True)
    }
    data |= {"von_mises_pa": joined("von_mises"), "principal_pa": joined("principal")}
    data["displacement_m"] = in_space(joined("displacement"))
    parts = np.concatenate([piston.regions, cylinder.regions + 1])[triangles[:, 0]]
    mesh = meshio.Mesh(in_space(joined("points")), [("triangle", triangles)], data, {"part": [parts]})
    with replacing(target) as scratch:
        meshio.write(scratch, mesh, "vtu")
