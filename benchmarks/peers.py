"""A new geometry, solved by this version, the first release, NGSolve and CalculiX in turn.

pistonfem runs at its default accuracy. Each peer runs at its cheapest setting that is within 0.1 % of the reference λ.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from benchmarks import calculix, ngsolve_peer
from benchmarks.cases import Case, Findings, reference_case
from benchmarks.measuring import Clock, Task, best_times, duration, percent, times
from benchmarks.versions import RELEASE, Version, Versions
from fem import solve
from geometries import Design

CASES = ("oil-200mpa", "hollow-upright", "sleeved-1gpa")
WITHIN = 1e-3
OURS, FIRST_RELEASE, NGSOLVE, CALCULIX = "pistonfem", f"release {RELEASE}", "NGSolve", "CalculiX"
NGSOLVE_AS_ACCURATE = "NGSolve, as accurate"

Solver = Callable[[Design], tuple[float, str]]
"""Gives λ at the last pressure, and its setting in words."""


@dataclass(frozen=True)
class Entrant:
    task: Task
    setting: str
    error: float
    """Relative, in λ."""


def _calculix(refinement: float, settled: float, design: Design) -> tuple[float, str]:
    found, runs = calculix.lambdas(design, refinement, settled)
    return found[-1], f"refinement {refinement:g}, settled to {settled * 100:g} %, {runs} runs"


def _ngsolve(order: int, design: Design) -> tuple[float, str]:
    return ngsolve_peer.lambdas(design, order)[0][-1], f"orders {order - 1} and {order}"


_NGSOLVE_SETTINGS = [partial(_ngsolve, order) for order in (3, 4)]
_CALCULIX_SETTINGS = [
    partial(_calculix, refinement, settled) for refinement in (0, 0.5, 1, 1.5) for settled in (1e-2, 3e-3, 1e-3)
]
"""Cheapest first."""


def _peer(clock: Clock, settings: Sequence[Solver], case: Case) -> Entrant:
    """At its first setting that is accurate enough, or else at its last."""
    design = case.design()
    for solver in settings:
        value, setting = solver(design)
        if abs(error := value / case.reference - 1) <= WITHIN:
            break
    return Entrant(clock.task(partial(solver, design)), setting, error)


def _version(version: Version, case: Case) -> Entrant:
    return Entrant(lambda: version.solve(case)[0], "default", version.solve(case)[1] / case.reference - 1)


def _race(case: Case, entrants: dict[str, Entrant], findings: Findings, rounds: int = 3) -> dict[str, float]:
    """The best time of each. The quick ones have seven turns for each of CalculiX's."""
    quick = {tool: entrant.task for tool, entrant in entrants.items() if tool != CALCULIX}
    found = [best_times(quick, 7) | {CALCULIX: entrants[CALCULIX].task()} for _ in range(rounds)]
    best = {tool: min(seconds[tool] for seconds in found) for tool in entrants}
    for place, (tool, entrant) in enumerate(entrants.items()):
        title = "" if place else case.title
        findings.peers.append([title, tool, entrant.setting, percent(entrant.error), duration(best[tool])])
    return best


def _all_entrants(versions: Versions, case: Case) -> dict[str, Entrant]:
    return {
        OURS: _version(versions.present, case),
        FIRST_RELEASE: _version(versions.release, case),
        NGSOLVE: _peer(versions.clock, _NGSOLVE_SETTINGS, case),
        NGSOLVE_AS_ACCURATE: _peer(versions.clock, _NGSOLVE_SETTINGS[-1:], case),
        CALCULIX: _peer(versions.clock, _CALCULIX_SETTINGS, case),
    }


def _listed(ratios: Sequence[float]) -> str:
    return ", ".join(times(ratio).removesuffix(" times") for ratio in ratios) + " times"


def geometry(versions: Versions, findings: Findings) -> None:
    """A target is met only if it is met on every case."""
    cases = [reference_case(name) for name in CASES]
    races = [_race(case, _all_entrants(versions, case), findings) for case in cases]
    job = f"New geometry, default accuracy: {', '.join(case.title for case in cases)}"
    for tool, target in ((FIRST_RELEASE, 2.5), (NGSOLVE, 2), (CALCULIX, 60)):
        ratios = [best[tool] / best[OURS] for best in races]
        findings.judge(job, f"{target} times as fast as {tool}", _listed(ratios), min(ratios) >= target)
        job = "The same"


def pressures(versions: Versions, findings: Findings) -> None:
    case = reference_case(CASES[0], 10)
    best = _race(case, _all_entrants(versions, case), findings, rounds=2)
    ratio = best[CALCULIX] / best[OURS]
    findings.judge(f"New geometry, {case.title}", "300 times as fast as CalculiX", times(ratio), ratio >= 300)


def _contact_cases() -> Iterator[tuple[Case, Case]]:
    """Each on a sliding seat and in contact. In contact, the true λ is taken to be ours at the finest accuracy."""
    for name in ("oil-200mpa", "oil-reentrant"):
        sliding = reference_case(name)
        changes = sliding.changes | {"mounting.bearing": "contact", "mounting.friction": 0.15}
        in_contact = replace(sliding, title=f"{sliding.title}, in contact", changes=changes)
        yield sliding, replace(in_contact, reference=solve(in_contact.design(), "finest").points[-1].lambda_)


def contact(versions: Versions, findings: Findings) -> None:
    titles, over_sliding, under_calculix = [], [], []
    for sliding, in_contact in _contact_cases():
        entrants = {
            OURS: _version(versions.present, in_contact),
            "pistonfem, sliding": _version(versions.present, sliding),
            CALCULIX: _peer(versions.clock, _CALCULIX_SETTINGS, in_contact),
        }
        best = _race(in_contact, entrants, findings, rounds=2)
        titles.append(sliding.title)
        over_sliding.append(best[OURS] / best["pistonfem, sliding"])
        under_calculix.append(best[CALCULIX] / best[OURS])
    findings.judge(
        f"A seat in contact: {', '.join(titles)}",
        "at most 1.5 times as long as a sliding one",
        f"{_listed(over_sliding)}; {_listed(under_calculix)} as fast as CalculiX's contact",
        max(over_sliding) <= 1.5,
    )
