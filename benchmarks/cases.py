"""The reference designs as the benchmarks solve them, and the form of their findings."""

import json
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import REFERENCE
from fem import solve
from geometries import Design, load_design


@dataclass(frozen=True)
class Case:
    """`lambdas` are the true ones, at each pressure."""

    title: str
    path: Path
    changes: dict[str, Any]
    lambdas: list[float]

    def design(self) -> Design:
        return load_design(self.path, self.changes)

    def error(self, found: list[float]) -> float:
        """The largest relative error, with its sign."""
        return max((value / true - 1 for value, true in zip(found, self.lambdas, strict=True)), key=abs)


def reference_case(name: str, pressures: int = 1) -> Case:
    """At evenly spaced pressures up to the design's highest. Below that one, λ is ours at the finest accuracy."""
    path = REFERENCE / f"{name}.toml"
    top = json.loads(path.with_suffix(".json").read_text())["points"][-1]
    spaced = [f"{top['pressure_pa'] * step / pressures} Pa" for step in range(1, pressures + 1)]
    title = f"`{name}`" if pressures == 1 else f"`{name}`, {pressures} pressures"
    lower = solve(path, "finest", set={"operation.pressures": spaced[:-1]}).points if pressures > 1 else ()
    lambdas = [*(point.lambda_ for point in lower), top["lambda_per_pa"]]
    return Case(title, path, {"operation.pressures": spaced}, lambdas)


def write_cage(folder: Path, angles: int, heights: int) -> Path:
    """A synthetic bird cage of a bore 40 mm long: oval, twisted, tapered and noisy."""
    angle, height = np.meshgrid(np.arange(angles) * 360 / angles, np.linspace(0, 40, heights), indexing="ij")
    noise = np.random.default_rng(1).normal(0, 3, angle.shape)
    form = 60 * np.cos(np.radians(2 * angle) + height / 15) + 2 * height + noise
    rows, path = np.column_stack([angle.ravel(), height.ravel(), form.ravel()]), folder / "cage.csv"
    np.savetxt(path, rows, "%.4f", ",", header="angle (deg),height (mm),deviation (nm)", comments="")
    return path


@dataclass
class Findings:
    """The rows of the two tables: against the targets, and beside the peers."""

    targets: list[list[str]] = field(default_factory=list)
    peers: list[list[str]] = field(default_factory=list)

    def judge(self, job: str, target: str, measured: str, met: bool) -> None:
        self.targets.append([job, target, measured, "met" if met else "**missed**"])
        print(" | ".join(self.targets[-1]), file=sys.stderr)
