"""A new geometry, solved by this version, the first release, NGSolve and CalculiX in turn.

pistonfem runs at its default accuracy. Each peer runs at its cheapest setting that is within 0.1 % of the true λ at
every pressure, and on the first design also at its cheapest within the 0.02 % to which pistonfem is held.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import median

from benchmarks import calculix, ngsolve_peer
from benchmarks.cases import Case, Findings, reference_case
from benchmarks.measuring import Clock, Task, duration, percent, times, typical_times
from benchmarks.versions import RELEASE, Version, Versions
from geometries import Design

CASES = ("oil-200mpa", "hollow-upright", "sleeved-1gpa")
"""The targets against the peers were set on the first."""
ROUGH, AS_ACCURATE = 1e-3, 2e-4
"""The errors in λ that a peer is allowed."""
OURS, FIRST_RELEASE, NGSOLVE, CALCULIX = "pistonfem", f"release {RELEASE}", "NGSolve", "CalculiX"

Solver = Callable[[Design], tuple[list[float], str]]
"""Gives λ at each pressure, and its setting in words."""


@dataclass(frozen=True)
class Entrant:
    task: Task
    setting: str
    error: float | None
    """The largest relative error in λ, with its sign, if the true λ is known."""


def _calculix(refinement: float, settled: float, design: Design) -> tuple[list[float], str]:
    found, runs = calculix.lambdas(design, refinement, settled)
    return found, f"refinement {refinement:g}, settled to {settled * 100:g} %, {runs} runs"


def _ngsolve(order: int, design: Design) -> tuple[list[float], str]:
    return ngsolve_peer.lambdas(design, order)[0], f"orders {order - 1} and {order}"


_NGSOLVE_SETTINGS = [partial(_ngsolve, order) for order in (3, 4)]
_CALCULIX_SETTINGS = [
    *(partial(_calculix, 0, settled) for settled in (1e-2, 3e-3, 1e-3)),
    *(partial(_calculix, 1, settled) for settled in (3e-3, 1e-3, 1e-4)),
    *(partial(_calculix, refinement, 1e-4) for refinement in (1.5, 2, 2.5)),
]
"""Cheapest first."""


def _peer(clock: Clock, settings: Sequence[Solver], case: Case, within: float = ROUGH) -> Entrant:
    """At its first setting that is accurate enough."""
    design = case.design()
    for solver in settings:
        found, setting = solver(design)
        if abs(error := case.error(found)) <= within:
            return Entrant(clock.task(partial(solver, design)), setting, error)
    raise RuntimeError(f"a peer's λ for {case.title} is off by {error:.1e} at its finest setting: {setting}")


def _version(version: Version, case: Case) -> Entrant:
    return Entrant(lambda: version.solve(case)[0], "default", case.error(version.solve(case)[1]))


def _as_accurate(peer: str) -> str:
    return f"{peer}, within {AS_ACCURATE * 100:g} %"


def _race(case: Case, entrants: dict[str, Entrant], findings: Findings, rounds: int = 3) -> dict[str, float]:
    """The typical time of each. The quick ones have nine turns for each of CalculiX's."""
    slow = {tool: entrant.task for tool, entrant in entrants.items() if tool.startswith(CALCULIX)}
    quick = {tool: entrant.task for tool, entrant in entrants.items() if tool not in slow}
    found = [typical_times(quick, 9) | typical_times(slow, 1) for _ in range(rounds)]
    took = {tool: median(seconds[tool] for seconds in found) for tool in entrants}
    for place, (tool, entrant) in enumerate(entrants.items()):
        title = "" if place else case.title
        error = "" if entrant.error is None else percent(entrant.error)
        findings.peers.append([title, tool, entrant.setting, error, duration(took[tool])])
    return took


def _entrants(versions: Versions, case: Case) -> dict[str, Entrant]:
    return {
        OURS: _version(versions.present, case),
        FIRST_RELEASE: _version(versions.release, case),
        NGSOLVE: _peer(versions.clock, _NGSOLVE_SETTINGS, case),
        CALCULIX: _peer(versions.clock, _CALCULIX_SETTINGS, case),
    }


def _listed(ratios: Sequence[float]) -> str:
    return " and ".join(times(ratio).removesuffix(" times") for ratio in ratios) + " times"


def geometry(versions: Versions, findings: Findings) -> None:
    case, *others = (reference_case(name) for name in CASES)
    entrants = _entrants(versions, case)
    for peer, settings in ((NGSOLVE, _NGSOLVE_SETTINGS), (CALCULIX, _CALCULIX_SETTINGS)):
        entrants[_as_accurate(peer)] = _peer(versions.clock, settings, case, AS_ACCURATE)
    took = _race(case, entrants, findings)
    other_races = [_race(other, _entrants(versions, other), findings) for other in others]
    job = f"New geometry, default accuracy, {case.title}"
    for tool, target in ((FIRST_RELEASE, 2.5), (NGSOLVE, 2), (CALCULIX, 60)):
        ratio = took[tool] / took[OURS]
        measured = times(ratio)
        if _as_accurate(tool) in took:
            measured += f"; {times(took[_as_accurate(tool)] / took[OURS])} if it must be as accurate"
        measured += f". On the two other designs {_listed([race[tool] / race[OURS] for race in other_races])}"
        findings.judge(job, f"{target} times as fast as {tool}", measured, ratio >= target)
        job = "The same"


def pressures(versions: Versions, findings: Findings) -> None:
    case = reference_case(CASES[0], 10)
    took = _race(case, _entrants(versions, case), findings)
    ratio = took[CALCULIX] / took[OURS]
    findings.judge(f"New geometry, {case.title}", "300 times as fast as CalculiX", times(ratio), ratio >= 300)


def contact(versions: Versions, findings: Findings) -> None:
    cases, over_sliding, under_calculix = (
        [reference_case(name) for name in ("reentrant-contact", "gas-contact")],
        [],
        [],
    )
    for case in cases:
        sliding = replace(case, changes=case.changes | {"mounting.bearing": "sliding", "mounting.friction": None})
        entrants = {
            OURS: _version(versions.present, case),
            "pistonfem, as if sliding": replace(_version(versions.present, sliding), error=None),
            CALCULIX: _peer(versions.clock, _CALCULIX_SETTINGS, case),
        }
        took = _race(case, entrants, findings)
        over_sliding.append(took[OURS] / took["pistonfem, as if sliding"])
        under_calculix.append(took[CALCULIX] / took[OURS])
    findings.judge(
        f"A seat in contact, {' and '.join(case.title for case in cases)}",
        "at most 1.5 times as long as a sliding one",
        f"{_listed(over_sliding)}; {_listed(under_calculix)} as fast as CalculiX's contact",
        max(over_sliding) <= 1.5,
    )
