"""This version and the first release, each in a warm process of its own."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.cases import Case
from benchmarks.measuring import PROJECT, Clock

RELEASE = "1311145"


@dataclass(frozen=True)
class Version:
    source: Path
    clock: Clock
    process: subprocess.Popen[str]

    def solve(self, case: Case, accuracy: str = "standard") -> tuple[float, list[float]]:
        """The seconds that it takes as a new geometry, and λ at each pressure."""
        request = {
            "path": str(case.path),
            "changes": case.changes,
            "accuracy": accuracy,
            "processor_time": self.clock.processor_time,
        }
        print(json.dumps(request), file=self.process.stdin, flush=True)
        answer = json.loads(self.process.stdout.readline())
        return answer["seconds"], answer["lambdas"]


@contextmanager
def _version(source: Path, clock: Clock) -> Iterator[Version]:
    command = [sys.executable, str(Path(__file__).with_name("solving_process.py"))]
    environment = os.environ | {"PYTHONPATH": str(source)}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment
    ) as process:
        yield Version(source, clock, process)


@dataclass(frozen=True)
class Versions:
    clock: Clock
    present: Version
    release: Version


@contextmanager
def both_versions(clock: Clock) -> Iterator[Versions]:
    """The release is taken from git, so the clone needs its history."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=PROJECT, capture_output=True)
    if archive.returncode:
        sys.exit(f"git cannot give release {RELEASE}. In a shallow clone, run: git fetch --unshallow")
    folder = PROJECT / "build" / f"release-{RELEASE}"
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    with _version(PROJECT, clock) as present, _version(folder, clock) as release:
        yield Versions(clock, present, release)
