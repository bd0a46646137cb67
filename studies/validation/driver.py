"""Driver, Olson, Dilawar and Bandyopadhyay: the comparison APMP.SIM.M.P-K1c between NIST and NPLI."""

from pathlib import Path

import numpy as np

from studies.bench.areas import fit_table, read_areas
from studies.bench.equivalence import equivalence
from studies.uncertainty.sources import estimate
from studies.validation.checks import MM2, PER_MPA, PPM, Check, calculation

SOURCE = "Driver et al., APMP.SIM.M.P-K1c"
_STARTERS = Path(__file__).parent.parent / "starters"
_TABLE_THREE = {"NIST": ("8.392502", "-0.42", "21.5", 21.2), "NPLI": ("8.392419", "2.19", "26.2", 26.3)}
_TABLE_FOUR = ("11.4", "3.8", "5.8", "6.4", "4.6", "4.8", "1.8", "3.7", "2.4", "-3.8")


def checks() -> list[Check]:
    """From the report's Table 2, which is the starter of `equivalence`."""
    tables = {name: read_areas(_STARTERS / f"equivalence-{name.lower()}.csv") for name in _TABLE_THREE}
    found, three, four = [], f"{SOURCE}, Table 3", f"{SOURCE}, Table 4"
    for name, (a0, distortion, u, printed) in _TABLE_THREE.items():
        fit = fit_table(tables[name])
        note = f"The report's own rule gives {u} ppm from its Table 2; it prints {printed}."
        found += [
            calculation(f"A₀ at {name}", three, estimate(fit.a0), a0, MM2),
            calculation(f"λ at {name}", three, estimate(fit.lambda_), distortion, PER_MPA),
            calculation(
                f"u of the fitted area at {name}",
                three,
                float(np.hypot(fit.scatter, tables[name].u.mean())) / estimate(fit.a0),
                u,
                PPM,
                printed=printed,
                note=note,
            ),
        ]
    degrees = equivalence(tables["NIST"], tables["NPLI"], 4e-6)
    found += [
        calculation(f"D at {p / 1e6:.1f} MPa", four, d, figure, PPM)
        for p, d, figure in zip(degrees.pressures, degrees.d, _TABLE_FOUR, strict=True)
    ]
    return [
        *found,
        calculation("u(D), the farthest of ten", four, max(degrees.u, key=lambda u: abs(u - 33.6e-6)), "33.6", PPM),
    ]
