"""The audit, the growth with the size of the mesh, and whole commands beside the first release's."""

import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.cases import Findings
from benchmarks.measuring import REFERENCE, Clock, duration, times, typical_times
from benchmarks.versions import RELEASE, Versions
from fem import solve
from fem.solid.compliance import compliance_of, layout_of
from fem.solid.space import space_on
from geometries import load_design
from studies.uncertainty.audit import audit as audit_of

_AUDITED = ("oil-200mpa", "solid-gas-7mpa", "sleeved-1gpa", "hollow-upright")
_REFINEMENTS = (1.4, 4.0)
"""They give the cylinder of oil-200mpa about 18 000 unknowns at order 4, and nine times as many."""


def audit(versions: Versions, findings: Findings) -> None:
    """From a new geometry, so the audit's time includes its own plain solve."""
    designs = {name: load_design(REFERENCE / f"{name}.toml") for name in _AUDITED} | {"pg39": load_design("pg39")}
    ratios = []
    for design in designs.values():
        tasks = {job.__name__: versions.clock.task(partial(job, design)) for job in (solve, audit_of)}
        took = typical_times(tasks, 11)
        ratios.append(took["audit"] / took["solve"])
    job = f"`audit`: {', '.join(f'`{name}`' for name in designs)}"
    findings.judge(job, "at most 5 plain solves", ", ".join(f"{ratio:.1f}" for ratio in ratios), max(ratios) <= 5)


def _condensed(clock: Clock, refinement: float) -> tuple[int, float, float]:
    """The unknowns, seconds and added megabytes of meshing and condensing a cylinder, in a process of its own."""
    body = load_design(REFERENCE / "oil-200mpa.toml").assembly.cylinder
    compliance_of(body, 2, 0)
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, clock.now()
    compliance_of(body, 4, refinement)
    seconds, added = clock.now() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    return space_on(layout_of(body, refinement), 4).unknown_count, seconds, added / 1e3


def growth(versions: Versions, findings: Findings) -> None:
    # A fork server is small, so its children do not start from this process's peak.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver"), max_tasks_per_child=1) as pool:
        runs = list(pool.map(partial(_condensed, versions.clock), _REFINEMENTS * 5))
    small, large = np.median(np.reshape(runs, (-1, 2, 3)), axis=0)
    unknowns, seconds, memory = large / small
    job = f"{unknowns:.1f} times the unknowns, from " + f"{small[0]:,.0f}".replace(",", " ")
    grown = f"{times(seconds)} ({duration(small[1])} and {duration(large[1])})"
    findings.judge(job, "at most 15 times the time", grown, seconds <= 15)
    used = f"{times(memory)} ({small[2]:.0f} and {large[2]:.0f} MB)"
    findings.judge("The same", "at most 11 times the memory", used, memory <= 11)


def solve_command(versions: Versions, findings: Findings) -> None:
    clock, names = versions.clock, ("pg39", "sabuga")
    tasks = {name: clock.command("solve", name) for name in names}
    took = typical_times(tasks | {RELEASE: clock.command("solve", "pg39", source=versions.release.source)}, 7)
    for name in names:
        ratio = took[name] / took[RELEASE]
        findings.judge(
            f"`pistonfem solve {name}`, whole process, with the audit",
            "at most 1.2 times as long as the release's `solve pg39`",
            f"{times(ratio)} ({duration(took[name])} and {duration(took[RELEASE])})",
            ratio <= 1.2,
        )


def _against_release(
    versions: Versions, findings: Findings, job: str, command: str, target: float, rounds: int
) -> None:
    sources = {"present": versions.present.source, "release": versions.release.source}
    tasks = {name: versions.clock.command(*command.split(), source=source) for name, source in sources.items()}
    took = typical_times(tasks, rounds)
    ratio = took["release"] / took["present"]
    measured = f"{times(ratio)} ({duration(took['present'])} and {duration(took['release'])})"
    findings.judge(job, f"{target} times as fast as the release", measured, ratio >= target)


def trials(versions: Versions, findings: Findings) -> None:
    job = "10 000 Monte Carlo trials of `starter`, four pressures, two cores, whole process"
    _against_release(versions, findings, job, "uncertainty starter --monte-carlo 10000 --workers 2", 3, rounds=2)


def report(versions: Versions, findings: Findings) -> None:
    for suffix in ("html", "pdf"):
        command = f"report pg39 -o pg39.{suffix}"
        _against_release(versions, findings, f"`pistonfem {command}`, whole process", command, 2, rounds=5)
