"""Clocks, memory and tables."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from fem import gap
from fem.solid import compliance, lame
from geometries.meshes import meshing

REFERENCE = Path(__file__).parent.parent / "tests" / "reference"


def forget() -> None:
    """Empty every cache that depends on the geometry, so that the next solve meets it as new."""
    caches = (compliance.compliance_of, compliance.elastic_of, compliance._assembled, meshing._mesh_shape)
    for cache in (*caches, gap._layout, lame._section):
        cache.cache_clear()


def best_times(tasks: Mapping[str, Callable[[], object]], rounds: int, fresh: bool = True) -> dict[str, float]:
    """The tasks take turns, so that a slow spell of the machine falls on all alike."""
    best = dict.fromkeys(tasks, float("inf"))
    for _ in range(rounds):
        for name, task in tasks.items():
            if fresh:
                forget()
            start = time.perf_counter()
            task()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def process(*arguments: str, folder: Path | None = None) -> tuple[float, float]:
    """The seconds that one run of pistonfem takes, and the peak memory of its largest process in MB."""
    # A child inherits its parent's peak, so a small process in between starts it.
    script = (
        "import resource, subprocess, sys, time; start = time.perf_counter(); "
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); "
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3)"
    )
    command = [sys.executable, "-c", script, str(Path(sys.executable).with_name("pistonfem")), *arguments]
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=True)
    seconds, megabytes = map(float, run.stdout.split())
    return seconds, megabytes


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print()
    for row in (header, ["---"] * len(header)):
        print(f"| {' | '.join(row)} |")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
