"""How often the 95 % intervals of `crossfloat` and `fit` cover the truth, on synthetic runs with known errors.

    python -m benchmarks.coverage [RUNS]

prints the table of docs/measurements.md. Each run is written as a laboratory's files. A design gives the true areas.
"""

import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

import pistonfem
from benchmarks.synthetic_runs import Case, draw_run, stated_design, write_run
from geometries.remarks import kind_of

THREE, FIVE, TEN = (4, 12, 20), (4, 8, 12, 16, 20), tuple(range(2, 21, 2))
WIDE = (1, 3.5, 6, 8.5, 11, 13.5, 16, 18.5)
MIXED = {"relative": 0.5, "in_force": 2, "between_series": 1, "between_loads": 0.5, "manometer": 0.5}
CYCLES = {"order": "up and down", "labelled": True}
MAIN_CASES = (
    Case("Equal noise 1", TEN, 1, relative=1),
    Case("Noise in force 2", TEN, 1, in_force=2),
    Case("Series 1, noise 0.5", TEN, 3, relative=0.5, between_series=1),
    Case("Equal noise 1, `--weighted`", TEN, 2, relative=1, weighted=True),
    Case("Loads 1, noise 0.3", THREE, 5, relative=0.3, between_loads=1, order="load by load"),
)
CASES = (
    *MAIN_CASES,
    Case("Equal noise 1", FIVE, 3, relative=1),
    Case("Equal noise 1, `--weighted`", FIVE, 2, relative=1, weighted=True),
    Case("Noise in force 2", FIVE, 3, in_force=2),
    Case("Noise in force 2, loads from 1 to 18.5, by `fit`", WIDE, 1, in_force=2, command="fit"),
    Case("Noise in force 2, noise 0.1, `--weighted`", TEN, 3, relative=0.1, in_force=2, weighted=True),
    Case("Series 1, noise 0.3", FIVE, 2, relative=0.3, between_series=1),
    Case("Series 1, noise 0.3, in random order", FIVE, 3, relative=0.3, between_series=1, order="shuffled"),
    Case("Series 1, noise 0.3, with gaps", TEN, 3, relative=0.3, between_series=1, missing=0.3, labelled=True),
    Case("Series 1, noise 0.3, hysteresis 1", FIVE, 3, relative=0.3, between_series=1, hysteresis=1, **CYCLES),
    Case("Slopes of series 2, noise 0.1", FIVE, 3, relative=0.1, tilt=2),
    Case("Loads 1, noise 0.3", FIVE, 3, relative=0.3, between_loads=1),
    Case("Series 1, loads 0.5, noise 0.5, in force 2, manometer 0.5", FIVE, 3, **MIXED),
)


class Shares(NamedTuple):
    """Of the runs of one case. The last two are None where they were not tried."""

    a0_covered: float
    lambda_covered: float
    outlier_warned: float
    disagreed: float | None
    hysteresis_covered: float | None


def measure(case: Case, runs: int, seed: int = 0, against: int = 0) -> Shares:
    """Only the first `against` runs are held against the design, since that takes most of the time."""
    design, random = stated_design(case.loads), np.random.default_rng(seed)
    truth = pistonfem.solve(design)
    true_areas = np.array([point.effective_area for point in truth.points])
    reduce = getattr(pistonfem, case.command)
    a0_covered, lambda_covered, outlier_warned, disagreed, hysteresis_covered = [], [], [], [], []
    with tempfile.TemporaryDirectory() as folder:
        for number in range(runs):
            file = write_run(case, draw_run(case, random), true_areas, Path(folder))
            result = reduce(file, weighted=case.weighted, against=design if number < against else None)
            a0_covered.append(abs(result.a0.x - truth.intercept) <= result.expanded_a0)
            lambda_covered.append(abs(result.lambda_.x - truth.b) <= result.expanded_lambda)
            outlier_warned.append("outlier" in map(kind_of, result.warnings))
            if result.verdict:
                disagreed.append(not result.verdict.agrees)
            if result.hysteresis:
                hysteresis_covered.append(result.hysteresis.covers(1e-6 * case.hysteresis))
    outcomes = (a0_covered, lambda_covered, outlier_warned, disagreed, hysteresis_covered)
    return Shares(*(float(np.mean(hits)) if hits else None for hits in outcomes))


def main(runs: int = 1000) -> None:
    against = max(runs // 5, 1)
    print(f"Per cent of {runs} synthetic runs; the first {against} of each row are held against their design.\n")
    print("| Errors | Loads × repeats | A₀ covered | λ covered | False outlier | False disagreement |")
    print("|---|---|---|---|---|---|")
    found = []
    for seed, case in enumerate(CASES):
        found.append(measure(case, runs, seed, against))
        figures = " | ".join(f"{100 * share:.1f}" for share in found[-1][:4])
        repeats = case.series * (2 if case.order == "up and down" else 1)
        print(f"| {case.title} | {len(case.loads)} × {repeats} | {figures} |", flush=True)
    means = np.mean([shares[:4] for shares in found], axis=0)
    print(f"| All rows | | {' | '.join(f'{100 * share:.1f}' for share in means)} |")
    hysteresis = np.mean([shares.hysteresis_covered for shares in found if shares.hysteresis_covered is not None])
    print(f"\nThe interval of the hysteresis covers it in {100 * hysteresis:.1f} %.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
