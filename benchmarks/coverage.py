"""How often a cross-float's 95 % intervals cover the truth, on synthetic runs with known errors.

Each run is written as a laboratory's files, and goes through `crossfloat`. A design gives the true areas.
"""

import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from fem import solve
from geometries import Design, load_design
from geometries.arrays import Array
from geometries.remarks import kind_of
from studies.bench.crossfloat import crossfloat

GRAVITY = 9.8
DESCRIPTION = """
readings = "run.csv"
[test]
masses = "true"
mass_density = "8000 kg/m³"
expansion = "0/K"
reference_temperature = "23 °C"
temperature = "23 °C"
[manometer]
uncertainty = "{manometer} ppm"
[site]
gravity = "9.8 m/s²"
mode = "absolute"
residual_pressure = "0 Pa"
"""
FIVE, TEN = (4, 8, 12, 16, 20), tuple(range(2, 21, 2))


@dataclass(frozen=True)
class Case:
    """Loads are in MPa. Standard deviations are in ppm; that in force is at the lowest load."""

    title: str
    loads: tuple[float, ...]
    series: int
    relative: float = 0.0
    in_force: float = 0.0
    between_series: float = 0.0
    between_loads: float = 0.0
    tilt: float = 0.0
    """Of each series, from no pressure to the highest."""
    manometer: float = 0.0
    weighted: bool = False
    load_by_load: bool = False


CASES = (
    Case("Equal noise", FIVE, 3, relative=1),
    Case("Equal noise", TEN, 1, relative=1),
    Case("Noise in force", FIVE, 3, in_force=2),
    Case("Noise in force", TEN, 1, in_force=2),
    Case("Noise in force, weighted", TEN, 3, relative=0.1, in_force=2, weighted=True),
    Case("Series that differ", FIVE, 3, relative=0.3, between_series=1),
    Case("Series that differ", FIVE, 2, relative=0.3, between_series=1),
    Case("Series that differ in slope", FIVE, 3, relative=0.1, tilt=2),
    Case("Equal noise, weighted", FIVE, 2, relative=1, weighted=True),
    Case("An error in each load", (4, 12, 20), 5, relative=0.3, between_loads=1, load_by_load=True),
    Case("Series, and the manometer", FIVE, 3, relative=0.3, between_series=2, manometer=0.5),
    Case("All of these", FIVE, 3, relative=0.5, in_force=2, between_series=1, between_loads=0.5, manometer=0.5),
    Case(
        "All of these, weighted", TEN, 4, relative=0.5, in_force=3, between_series=1, between_loads=0.5, weighted=True
    ),
)


@cache
def stated_design(loads: tuple[float, ...]) -> Design:
    """It leaves no choice to the audit and has no uncertain input, so a disagreement is the measurement's alone."""
    carbide = {"youngs_modulus": "620 GPa", "poisson_ratio": 0.218}
    return load_design(
        {
            "piston": {
                "diameter": "7.9 mm",
                "length": "56 mm",
                "load_diameter": "7.9 mm",
                "bearing": "sliding",
                "material": carbide,
            },
            "cylinder": {
                "clearance": "550 nm",
                "outer_diameter": "29.5 mm",
                "length": "36 mm",
                "material": carbide,
                "profile": [["0 mm", "0 nm"], ["36 mm", "0 nm"]],
            },
            "mounting": {"bearing": "sliding", "seal_diameter": "14 mm", "support_diameter": "14 mm"},
            "operation": {"fluid": "sebacate", "reference": "absolute", "pressures": [f"{load} MPa" for load in loads]},
        }
    )


def write_run(case: Case, areas: Array, random: np.random.Generator, folder: Path) -> Path:
    """`areas` are the true ones, by load."""
    count = len(case.loads)
    series, load = np.divmod(np.arange(case.series * count), count)
    if case.load_by_load:
        load = np.sort(load)
    pressures = 1e6 * np.array(case.loads, float)[load]
    errors = (
        case.relative * random.normal(size=len(load))
        + case.in_force * random.normal(size=len(load)) * pressures.min() / pressures
        + case.between_series * random.normal(size=case.series)[series]
        + case.tilt * random.normal(size=case.series)[series] * pressures / pressures.max()
        + case.between_loads * random.normal(size=count)[load]
        + case.manometer * random.normal()
    )
    masses = pressures * areas[load] * (1 + 1e-6 * errors) / GRAVITY
    header = "manometer pressure (Pa),test mass (kg)"
    np.savetxt(folder / "run.csv", np.column_stack([pressures, masses]), delimiter=",", header=header, comments="")
    (folder / "run.toml").write_text(DESCRIPTION.format(manometer=case.manometer), "utf-8")
    return folder / "run.toml"


def rates(case: Case, runs: int, seed: int = 1, against: int = 0) -> Array:
    """The shares of runs that cover A₀, cover λ, warn of an outlier, and disagree with the design.

    Only the first `against` runs are held against it, since that takes most of the time.
    """
    design, random = stated_design(case.loads), np.random.default_rng(seed)
    truth = solve(design)
    areas = np.array([point.effective_area for point in truth.points])
    outcomes = []
    with tempfile.TemporaryDirectory() as folder:
        for number in range(runs):
            file = write_run(case, areas, random, Path(folder))
            run = crossfloat(file, weighted=case.weighted, against=design if number < against else None)
            a0, slope = (parameter.interval for parameter in run.fit.parameters.values())
            has_outlier = any(kind_of(warning) == "outlier" for warning in run.warnings)
            disagrees = run.verdict is not None and not run.verdict.agrees
            outcomes.append([a0.covers(truth.intercept), slope.covers(truth.b), has_outlier, disagrees])
    return np.sum(outcomes, axis=0) / [runs, runs, runs, max(against, 1)]


def main(runs: int = 1000) -> None:
    print(f"Per cent of {runs} synthetic runs")
    print("| Errors | Loads × repeats | A₀ covered | λ covered | Outlier warned of |")
    print("|---|---|---|---|---|")
    against, disagreements = max(runs // 5, 1), []
    for seed, case in enumerate(CASES):
        *shares, disagreeing = rates(case, runs, seed, against)
        disagreements.append(disagreeing)
        figures = " | ".join(f"{100 * share:.1f}" for share in shares)
        print(f"| {case.title} | {len(case.loads)} × {case.series} | {figures} |", flush=True)
    print(
        f"Of {against * len(CASES)} runs, {100 * np.mean(disagreements):.1f} % disagree with the design that made them."
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
