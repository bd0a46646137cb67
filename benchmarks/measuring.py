"""Clocks, memory and tables."""

import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.forgetting import forget

PROJECT = Path(__file__).resolve().parent.parent
REFERENCE = PROJECT / "tests" / "reference"

Task = Callable[[], float]
"""Does a job once, and returns the seconds that it took."""


@dataclass(frozen=True)
class Process:
    """One run of a command. `megabytes` is the peak memory of its largest process."""

    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Clock:
    """Elapsed time; or processor time, child processes included, for a machine that is busy with other work."""

    processor_time: bool = False

    def now(self) -> float:
        if not self.processor_time:
            return time.perf_counter()
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    def task(self, job: Callable[[], object], fresh: bool = True) -> Task:
        """A `fresh` job meets its geometry as new each time."""

        def timed() -> float:
            if fresh:
                forget()
            start = self.now()
            job()
            return self.now() - start

        return timed

    def process(self, *arguments: str, source: Path = PROJECT) -> Process:
        """Run the pistonfem whose source is in this folder, in an empty working folder."""
        # A child inherits its parent's peak memory, so a small process in between starts it.
        script = (
            "import resource, subprocess, sys, time; start = time.perf_counter(); "
            "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); "
            "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
            "print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss / 1e3)"
        )
        command = [sys.executable, "-c", script, sys.executable, "-m", "studies.cli", *arguments]
        environment = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
        # An installation has its modules compiled. Here the first run compiles them, and so is never the median.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        environment |= {"PYTHONPATH": str(source), "PYTHONPYCACHEPREFIX": str(PROJECT / "build" / "bytecode")}
        with tempfile.TemporaryDirectory() as folder:
            run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        if run.returncode:
            raise RuntimeError(f"pistonfem {' '.join(arguments)} failed in {source}:\n{run.stderr}")
        elapsed, processor, megabytes = map(float, run.stdout.split())
        return Process(processor if self.processor_time else elapsed, megabytes)

    def command(self, *arguments: str, source: Path = PROJECT) -> Task:
        return lambda: self.process(*arguments, source=source).seconds


def typical_times(tasks: Mapping[str, Task], rounds: int) -> dict[str, float]:
    """The medians, with the tasks taking turns. A best time would favour the task that fits into a quick spell."""
    found = [{name: task() for name, task in tasks.items()} for _ in range(rounds)]
    return {name: statistics.median_low(seconds[name] for seconds in found) for name in tasks}


def duration(seconds: float) -> str:
    if seconds >= 0.5:
        return f"{seconds:.{2 if seconds < 10 else 1}f} s"
    return f"{seconds * 1e3:.{1 if seconds < 0.01 else 0}f} ms"


def times(ratio: float) -> str:
    return f"{ratio:.{2 if ratio < 3 else 1 if ratio < 30 else 0}f} times"


def percent(share: float, sign: str = "+") -> str:
    return f"{share * 100:{sign}.4f}".replace("-", "−")


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print()
    for row in (header, ["---"] * len(header)):
        print(f"| {' | '.join(row)} |")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def update_page(printed: str) -> None:
    """Each printed table takes the place of the one with the same header in docs/performance.md."""
    table, page = re.compile(r"(?:^\|.*\n)+", re.MULTILINE), PROJECT / "docs" / "performance.md"
    new = {text.partition("\n")[0]: text for text in table.findall(printed)}
    page.write_text(table.sub(lambda old: new.get(old[0].partition("\n")[0], old[0]), page.read_text("utf-8")), "utf-8")
