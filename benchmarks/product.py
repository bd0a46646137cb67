"""Jobs that have no peer: another load on a known geometry, sweeps, and large bird cages. All in elapsed time."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.cases import write_cage
from benchmarks.measuring import REFERENCE, Clock, Process, duration, print_table, typical_times
from fem import solve
from geometries import load_design

CLOCK = Clock()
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
    for name, change in changes.items():
        task = CLOCK.task(lambda change=change: solve(design.replace(change)), fresh=False)
        yield [f"Same geometry, another {name}", duration(typical_times({name: task}, 50)[name])]


def _help() -> Iterator[Row]:
    yield ["`pistonfem --help`", duration(min(CLOCK.process("--help").seconds for _ in range(7)))]


def _sweeps() -> Iterator[Row]:
    def sweep(points: int, workers: int) -> Process:
        vary = f"cylinder.outer_diameter=40 mm..60 mm:{points}"
        return CLOCK.process("sweep", "starter", "--vary", vary, "--workers", str(workers))

    few, one, two = sweep(100, 1), sweep(1000, 1), sweep(1000, 2)
    yield ["Sweep of 1000 shapes, on one core and on two", f"{duration(one.seconds)} and {duration(two.seconds)}"]
    yield ["Its peak memory, for 100 shapes and for 1000", f"{few.megabytes:.0f} and {one.megabytes:.0f} MB"]


def _cages(folder: Path) -> Iterator[Row]:
    for around in (1800, 3600):
        cage = write_cage(folder, around, 500)
        cells = []
        for command in ("area", "solve"):
            run = CLOCK.process(command, "birdcage", "--set", f"cylinder.profile={cage}")
            cells.append(f"`{command}` {duration(run.seconds)}, {run.megabytes:.0f} MB")
        yield [f"Synthetic cage of {around} angles by 500 heights", "; ".join(cells)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        parts = (_again(), _help(), _sweeps(), _cages(Path(folder)))
        print_table(["Job", "Measured"], (row for part in parts for row in part))
