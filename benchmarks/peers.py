"""pistonfem beside CalculiX and NGSolve, each at its fastest setting that is within 0.1 % of the reference λ."""

import json
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks import calculix, ngsolve_peer
from benchmarks.measuring import REFERENCE, best_times, print_table
from fem import solve
from geometries import Design, load_design

CASES = ("hollow-upright", "oil-200mpa", "sleeved-1gpa")
WITHIN = 1e-3
Solver = Callable[[Design], tuple[float, str]]
"""Gives λ at the last pressure, and a remark."""


def _ours(accuracy: str, design: Design) -> tuple[float, str]:
    return solve(design, accuracy).points[-1].lambda_, accuracy


def _calculix(refinement: float, settled: float, design: Design) -> tuple[float, str]:
    found, runs = calculix.lambdas(design, refinement, settled)
    return found[-1], f"refinement {refinement:g}, settled to {settled:g}, {runs} runs"


def _ngsolve(order: int, design: Design) -> tuple[float, str]:
    return ngsolve_peer.lambdas(design, order)[0][-1], f"orders {order - 1} and {order}"


SETTINGS: dict[str, list[Solver]] = {
    "pistonfem, draft": [partial(_ours, "draft")],
    "pistonfem, default": [partial(_ours, "standard")],
    "NGSolve": [partial(_ngsolve, order) for order in (3, 4)],
    "CalculiX loop": [partial(_calculix, step, settled) for step in (0, 0.5, 1, 2) for settled in (1e-3, 1e-4)],
}
"""Each tool's settings, cheapest first."""


def _rows(case: str, count: int) -> Iterator[list[str]]:
    top = json.loads((REFERENCE / f"{case}.json").read_text())["points"][-1]
    pressures = [f"{pressure} Pa" for pressure in top["pressure_pa"] * np.arange(1, count + 1) / count]
    design = load_design(REFERENCE / f"{case}.toml", {"operation.pressures": pressures})
    tasks, remarks = {}, {}
    for tool, solvers in SETTINGS.items():
        for solver in solvers:
            value, remark = solver(design)
            if abs(error := value / top["lambda_per_pa"] - 1) <= WITHIN:
                tasks[tool], remarks[tool] = partial(solver, design), [remark, f"{error:+.1e}"]
                break
        else:
            raise RuntimeError(f"{tool} misses the reference on {case} by {error:.1e} at its finest setting")
    slow = {"CalculiX loop": tasks.pop("CalculiX loop")}
    rounds = [best_times(tasks, 6) | best_times(slow, 1) for _ in range(3)]
    times = {tool: min(found[tool] for found in rounds) for tool in SETTINGS}
    ours = min(seconds for tool, seconds in times.items() if tool.startswith("pistonfem"))
    for tool, seconds in times.items():
        yield [case, str(count), tool, *remarks[tool], f"{seconds * 1e3:.0f}", f"{seconds / ours:.1f}"]


def main() -> None:
    runs = [*((case, 1) for case in CASES), ("oil-200mpa", 10)]
    print_table(
        ["Case", "Pressures", "Tool", "Setting", "Error in λ", "Time / ms", "Over our fastest"],
        (row for run in runs for row in _rows(*run)),
    )
