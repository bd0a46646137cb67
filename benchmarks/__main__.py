"""Measure, and print the tables of docs/performance.md. Progress goes to standard error."""

import argparse
import io
import os
import platform
import sys
import time
from contextlib import nullcontext, redirect_stdout
from importlib import import_module
from importlib.metadata import version

from benchmarks.cases import Findings
from benchmarks.measuring import Clock, print_table, update_page
from benchmarks.versions import both_versions
from studies.workers import cores

TARGETS = {
    "geometry": "peers.geometry",
    "pressures": "peers.pressures",
    "contact": "peers.contact",
    "audit": "jobs.audit",
    "growth": "jobs.growth",
    "solve": "jobs.solve_command",
    "trials": "jobs.trials",
    "report": "jobs.report",
    "accuracy": "accuracy.accuracy",
}
"""Each adds its rows to the tables of the targets and of the peers."""
OWN_TABLES = {"designer": "designer", "other": "product", "caches": "caches", "random": "random_designs"}
"""Each of these modules prints a table of its own."""
USUAL = (*TARGETS, "designer")


def _measure_targets(names: list[str], clock: Clock) -> None:
    findings = Findings()
    with both_versions(clock) as versions:
        for name in names:
            module, function = TARGETS[name].split(".")
            start = time.perf_counter()
            getattr(import_module(f"benchmarks.{module}"), function)(versions, findings)
            print(f"{name}: {time.perf_counter() - start:.0f} s", file=sys.stderr)
    print_table(["Job", "Target", "Measured", "Result"], findings.targets)
    if findings.peers:
        print_table(["Case", "Tool", "Setting", "Error in λ / %", "Time"], findings.peers)


def main() -> None:
    parser = argparse.ArgumentParser("benchmarks/run", description=__doc__)
    others = ", ".join(name for name in OWN_TABLES if name not in USUAL)
    parser.add_argument("rows", nargs="*", help=f"By default {', '.join(USUAL)}. On request also {others}.")
    parser.add_argument("--cpu", action="store_true", help="Count processor time: for a machine that is busy.")
    parser.add_argument("--update", action="store_true", help="Also put the tables into docs/performance.md.")
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in TARGETS | OWN_TABLES]:
        parser.error(f"there is no row {unknown[0]}. Choose from: {', '.join(TARGETS | OWN_TABLES)}")
    names = options.rows or USUAL
    if options.update and 0 < len(TARGETS.keys() & names) < len(TARGETS):
        parser.error("--update replaces whole tables, so it needs all the rows of the targets. Name no rows.")
    print(f"{cores()} cores, {platform.machine()}, Python {platform.python_version()}, numpy {version('numpy')}.")
    print(f"{'Processor' if options.cpu else 'Elapsed'} time, at a load of {os.getloadavg()[0]:.1f}.", flush=True)
    with redirect_stdout(io.StringIO()) if options.update else nullcontext() as tables:
        if targets := [name for name in names if name in TARGETS]:
            _measure_targets(targets, Clock(options.cpu))
        for name in names:
            if name in OWN_TABLES:
                import_module(f"benchmarks.{OWN_TABLES[name]}").main()
    if options.update:
        print(tables.getvalue())
        update_page(tables.getvalue())


if __name__ == "__main__":
    main()
