"""A quick, seeded part of benchmarks/coverage.py, and the coverage of the other measured results."""

from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binom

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
