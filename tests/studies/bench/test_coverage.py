"""A quick, seeded part of benchmarks/coverage.py, and the coverage of the other measured results."""

from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binom
from scipy.stats import t as student

import pistonfem as pf
from benchmarks.coverage import MAIN_CASES, measure
from tests.samples import write_table

RUNS, AGAINST = 60, 10
FEWEST_COVERED = binom.ppf(0.002, RUNS, 0.95) / RUNS
"""Intervals that cover 95 % fall short of this for one seed in 500."""


@pytest.fixture(scope="module")
def shares():
    return [measure(case, RUNS, seed, AGAINST) for seed, case in enumerate(MAIN_CASES)]


def test_intervals_cover_and_alarms_are_rare_for_every_kind_of_error(shares):
    for case, found in zip(MAIN_CASES, shares, strict=True):
        assert min(found.a0_covered, found.lambda_covered, 1 - found.outlier_warned) >= FEWEST_COVERED, case.title
    a0, slope, outliers, disagreements = np.mean([found[:4] for found in shares], axis=0)
    assert 0.92 <= a0 <= 0.99 and 0.92 <= slope <= 0.99
    assert 0.02 <= outliers <= 0.08 and disagreements <= 0.12


def test_the_interval_of_a_clearance_from_fall_rates_covers_it(folder):
    random, pressures, hits = np.random.default_rng(6), np.linspace(4e6, 20e6, 5), []
    for _ in range(RUNS):
        gap = 600e-9 * (1 + pressures / 80e6)
        viscosity = random.normal(0.02, 0.0002)
        rates = gap**3 * pressures / (6 * viscosity * 4e-3 * 36e-3) * random.normal(1, 0.02, 5)
        write_table("rates.csv", "pressure (Pa),fall rate (m/s)", zip(pressures, rates, strict=True))
        fluid = '{ density = "900 kg/m³", viscosity = "20.0(2) mPa·s" }'
        text = f'diameter = "8 mm"\nengagement = "36 mm"\nfluid = {fluid}\nreadings = "rates.csv"'
        Path("rates.toml").write_text(text, "utf-8")
        found = pf.fallrate("rates.toml")
        hits.append(abs(found.clearance.x - 600e-9) / found.expanded_clearance)
    assert np.mean(np.array(hits) <= 1) >= FEWEST_COVERED
    assert np.median(hits) > 0.15  # and it is not needlessly wide


def test_the_uncertainties_of_the_stall_curve_and_of_d_cover_them(folder):
    random, hits = np.random.default_rng(7), []
    pressure, jacket = (grid.ravel() for grid in np.meshgrid([7e6, 14e6, 21e6, 28e6], np.linspace(0, 24e6, 5)))
    stall, d = 41e6 + 0.7 * pressure, 3.4e-12
    fluid = '{ density = "900 kg/m³", viscosity = "20 mPa·s" }'
    files = 'readings = "rates.csv"\nload_changes = "loads.csv"'
    Path("jacket.toml").write_text(f'diameter = "8 mm"\nengagement = "36 mm"\nfluid = {fluid}\n{files}', "utf-8")
    for _ in range(RUNS):
        rates = 1e-14 * pressure * (1 - jacket / stall) ** 3 * random.normal(1, 0.01, len(jacket))
        loads = 5e-6 * pressure * (1 - d * jacket) * random.normal(1, 3e-7, len(jacket))
        for name, column, values in (("rates.csv", "fall rate (m/s)", rates), ("loads.csv", "load (kg)", loads)):
            write_table(
                name, f"pressure (Pa),jacket pressure (Pa),{column}", zip(pressure, jacket, values, strict=True)
            )
        found = pf.fallrate("jacket.toml")
        curve = found.stall_curve
        truths = (found.stalls[0], stall[0]), (curve.intercept, 41e6), (curve.slope, 0.7), (found.d[7e6], d)
        truths += ((found.d_line.intercept, d),)
        hits.append([abs(number.x - true) / (student.ppf(0.975, number.df) * number.u) for number, true in truths])
    assert np.all(np.mean(np.array(hits) <= 1, axis=0) >= FEWEST_COVERED)
    assert np.all(np.median(hits, axis=0) > 0.1)
