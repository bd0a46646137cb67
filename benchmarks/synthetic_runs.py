"""Synthetic cross-floats with known errors, written as the files that a laboratory would keep."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from geometries import Design, load_design
from geometries.arrays import Array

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


@dataclass(frozen=True)
class Case:
    """A way of running a cross-float, and its errors. Loads are in MPa, and standard deviations in ppm."""

    title: str
    loads: tuple[float, ...]
    series: int
    relative: float = 0.0
    in_force: float = 0.0
    """At the lowest load."""
    between_series: float = 0.0
    between_loads: float = 0.0
    tilt: float = 0.0
    """Of each series, from no pressure to the highest."""
    manometer: float = 0.0
    hysteresis: float = 0.0
    """Down less up: the same in every run."""
    order: str = "up"
    """"up", "up and down", "shuffled" within each series, or "load by load" with all repeats together."""
    missing: float = 0.0
    """The share of the readings after the first series that are not taken."""
    labelled: bool = False
    """Whether the sheet has the columns series and direction."""
    weighted: bool = False
    command: str = "crossfloat"


@dataclass(frozen=True)
class Run:
    """For each reading: the numbers of its load and its series, its direction, and its relative error."""

    load: Array
    series: Array
    descending: Array
    errors: Array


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


def _sequence(case: Case, random: np.random.Generator) -> tuple[Array, Array, Array]:
    """The load, the series and the direction of each reading, in the order in which they are taken."""
    up = np.arange(len(case.loads))
    one_series = np.concatenate([up, up[::-1]]) if case.order == "up and down" else up
    load = np.tile(one_series, case.series)
    series, place = np.divmod(np.arange(len(load)), len(one_series))
    if case.order == "shuffled":
        load = np.concatenate([random.permutation(up) for _ in range(case.series)])
    if case.order == "load by load":
        load, series = np.sort(load), 0 * series
    is_taken = (np.arange(len(load)) < len(one_series)) | (random.random(len(load)) >= case.missing)
    return load[is_taken], series[is_taken], place[is_taken] >= len(up)


def draw_run(case: Case, random: np.random.Generator) -> Run:
    load, series, descending = _sequence(case, random)
    pressures = np.array(case.loads, float)[load]
    errors = (
        case.relative * random.normal(size=len(load))
        + case.in_force * random.normal(size=len(load)) * pressures.min() / pressures
        + case.between_series * random.normal(size=case.series)[series]
        + case.tilt * random.normal(size=case.series)[series] * pressures / pressures.max()
        + case.between_loads * random.normal(size=len(case.loads))[load]
        + case.hysteresis * (descending - 0.5)
        + case.manometer * random.normal()
    )
    return Run(load, series, descending, 1e-6 * errors)


def write_run(case: Case, run: Run, true_areas: Array, folder: Path) -> Path:
    """Returns the file to give to the case's command. `true_areas` go by load."""
    pressures, areas = 1e6 * np.array(case.loads, float)[run.load], true_areas[run.load] * (1 + run.errors)
    columns = {"manometer pressure (Pa)": pressures, "test mass (kg)": pressures * areas / GRAVITY}
    if case.command == "fit":
        columns = {"pressure (Pa)": pressures, "area (m²)": areas, "u (ppm)": np.full(len(areas), case.manometer)}
    if case.labelled:
        columns["series"] = run.series + 1
        if case.order == "up and down":
            columns["direction"] = np.where(run.descending, "down", "up")
    rows = [columns, *zip(*columns.values(), strict=True)]
    (folder / "run.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows), "utf-8")
    if case.command == "fit":
        return folder / "run.csv"
    (folder / "run.toml").write_text(DESCRIPTION.format(manometer=case.manometer), "utf-8")
    return folder / "run.toml"
