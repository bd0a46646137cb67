"""pistonfem on its own: another load on a known geometry, whole commands, and growth with the problem's size."""

import multiprocessing
import resource
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.measuring import REFERENCE, best_times, print_table, process
from fem import solve
from fem.solid.compliance import compliance_of, elastic_of
from geometries import load_design

Row = list[str]


def _again() -> Iterator[Row]:
    design = load_design(REFERENCE / "oil-controlled.toml", {"operation.pressures": ["28 MPa"]})
    solve(design)
    changes = {
        "pressure": {"operation.pressures": ["20 MPa"]},
        "fluid": {"operation.fluid": "sebacate"},
        "clearance": {"cylinder.clearance": "700 nm"},
        "jacket": {"mounting.jacket_pressure": "5 MPa"},
    }
    tasks = {name: lambda change=change: solve(design.replace(change)) for name, change in changes.items()}
    for name, seconds in best_times(tasks, 50, fresh=False).items():
        yield [f"Same geometry, another {name}", f"{seconds * 1e3:.1f} ms"]


def _commands() -> Iterator[Row]:
    for command in ("solve pg39", "--help"):
        seconds, megabytes = min(process(*command.split()) for _ in range(7))
        yield [f"`pistonfem {command}`", f"{seconds:.2f} s, {megabytes:.0f} MB"]
    for design in (str(REFERENCE / "budget.toml"), "starter"):
        seconds, _ = process("uncertainty", design, "--monte-carlo", "10000", "--workers", "2")
        count = len(load_design(design).operation.pressures)
        yield [f"10 000 trials on two cores, `{Path(design).stem}`, pressures: {count}", f"{seconds:.0f} s"]


def _sweeps(folder: Path) -> Iterator[Row]:
    def sweep(points: int, workers: int) -> tuple[float, float]:
        vary = f"cylinder.outer_diameter=40 mm..60 mm:{points}"
        return process("sweep", "starter", "--vary", vary, "--workers", str(workers), folder=folder)

    runs = [(sweep(100, 1), sweep(1000, 1), sweep(1000, 2)) for _ in range(3)]
    (_, few), (one, many), (two, _) = map(min, zip(*runs, strict=True))
    yield ["Sweep of 1000 points, one core and two", f"{one:.0f} s and {two:.0f} s: {one / two:.2f} times"]
    yield ["Sweep's memory, 100 points and 1000", f"{few:.0f} MB and {many:.0f} MB"]


def _condensed(refinement: float) -> tuple[int, float, float]:
    """The unknowns, seconds and added megabytes of meshing and condensing a cylinder, in a process of its own."""
    body = load_design(REFERENCE / "oil-200mpa.toml").assembly.cylinder
    compliance_of(body, 2, 0, False)
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    compliance_of(body, 4, refinement, False)
    seconds, added = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    return 2 * elastic_of(body, 4, refinement).space.size, seconds, added / 1e3


def _growth() -> Iterator[Row]:
    # A fork server is small, so its children do not start from this process's peak.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver"), max_tasks_per_child=1) as pool:
        for refinements in ((0, 2.6), (1.5, 4.1)):
            small, large = (np.min(list(pool.map(_condensed, [step] * 3)), axis=0) for step in refinements)
            unknowns, seconds, memory = large / small
            yield [
                f"{small[0]:.0f} to {large[0]:.0f} unknowns ({unknowns:.1f} times)",
                f"{seconds:.1f} times the time, {memory:.1f} times the memory",
            ]


def _cages(folder: Path) -> Iterator[Row]:
    random = np.random.default_rng(1)
    for around in (900, 1800, 3600):
        angle, height = np.meshgrid(np.arange(around) * 360 / around, np.linspace(0, 40, 500), indexing="ij")
        form = 60 * np.cos(np.radians(2 * angle) + height / 15) + 2 * height + random.normal(0, 3, angle.shape)
        rows, cage = np.column_stack([angle.ravel(), height.ravel(), form.ravel()]), folder / "cage.csv"
        np.savetxt(cage, rows, "%.4f", ",", header="angle (deg),height (mm),deviation (nm)", comments="")
        runs = {
            command: [process(command, "birdcage", "--set", f"cylinder.profile={cage}") for _ in range(3)]
            for command in ("area", "solve")
        }
        cells = [
            f"`{name}` {statistics.median(s for s, _ in run):.1f} s, {run[0][1]:.0f} MB" for name, run in runs.items()
        ]
        yield [f"Synthetic cage of {around} angles by 500 heights", "; ".join(cells)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        parts = (_again(), _commands(), _sweeps(Path(folder)), _growth(), _cages(Path(folder)))
        print_table(["Job", "Measured"], (row for part in parts for row in part))
