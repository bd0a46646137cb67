"""Series, directions and repeats: how they are recognised, and what they do to the uncertainty. All synthetic."""

from pathlib import Path

import numpy as np
import pytest
from scipy.stats import t as student

import pistonfem as pf
from benchmarks.synthetic_runs import Case, Run, draw_run, write_run
from geometries.remarks import kind_of
from studies.bench.sequence import layout_of
from tests.samples import near, refusal, within

LOADS = (4, 8, 12, 16, 20)
A0, LAMBDA = 50e-6, 1e-12


def reduced(case, run=None, seed=0, **options):
    areas = A0 * (1 + LAMBDA * 1e6 * np.array(case.loads))
    file = write_run(case, run or draw_run(case, np.random.default_rng(seed)), areas, Path())
    return getattr(pf, case.command)(file, **options)


@pytest.mark.parametrize(
    ("order", "series"),
    [
        ("12345", "11111"),
        ("1234512345", "1111122222"),
        ("1234554321", "1111122222"),
        ("123454321", "111112222"),
        ("12344321" * 2, "1" * 8 + "2" * 8),
        ("3142524135", "1111122222"),
        ("111222333", "111111111"),
        ("1122334411223344", "1111111122222222"),
        ("123452", "111111"),
    ],
)
def test_series_are_recognised_from_the_order_of_the_loads(order, series):
    assert "".join(str(number + 1) for number in layout_of(np.array(list(order), float)).series) == series


def test_recognised_series_are_said_and_labelled_ones_need_no_word(folder):
    plain, labelled = (reduced(Case("", LOADS, 3, relative=1, labelled=flag)) for flag in (False, True))
    assert any("taken as 3 series, starting at rows 2, 7, 12" in warning for warning in plain.warnings)
    assert "series-recognised" not in map(kind_of, labelled.warnings)
    assert plain.expanded_a0 == labelled.expanded_a0


@pytest.mark.parametrize("command", ["crossfloat", "fit"])
def test_series_that_differ_give_the_standard_error_of_their_mean(folder, command):
    case, offsets = Case("", LOADS, 3, relative=0.01, command=command), np.array([-3e-6, 0, 6e-6])
    run = draw_run(case, np.random.default_rng(1))
    result = reduced(case, Run(run.load, run.series, run.descending, run.errors + offsets[run.series]))
    assert result.reproducibility == near(offsets.std(ddof=1), 0.01)
    assert result.a0.u / A0 == near(offsets.std(ddof=1) / np.sqrt(3), 0.01)
    assert result.expanded_a0 / result.a0.u == near(student.ppf(0.975, 2), 0.01)


def test_a_series_that_skips_loads_does_not_pass_for_an_error_of_the_loads(folder):
    case, offsets = Case("", LOADS, 3, relative=0.01, labelled=True), np.array([-3e-6, 0, 3e-6])
    run = draw_run(case, np.random.default_rng(1))
    taken = ~((run.series == 2) & (run.load > 2))
    errors = run.errors + offsets[run.series]
    result = reduced(case, Run(run.load[taken], run.series[taken], run.descending[taken], errors[taken]))
    assert result.fit.model.components.between_loads < 0.05e-6
    # The line through the means is tilted by a known amount, which its interval must just take in.
    assert 1 < result.expanded_lambda / abs(result.lambda_.x - LAMBDA) < 1.1


def test_repeats_at_three_loads_leave_one_degree_of_freedom(folder):
    case = Case("", (4, 12, 20), 5, relative=0.05, between_loads=1, order="load by load")
    result = reduced(case, seed=2)
    (_, intercept), covariance = np.polyfit(result.means.pressures, result.means.values, 1, cov=True)
    assert result.fit.dof == 1
    assert result.lambda_.u == near(np.sqrt(covariance[0, 0]) / intercept, 0.01)
    assert result.expanded_lambda / result.lambda_.u == near(student.ppf(0.975, 1), 0.1)


def test_two_repeats_that_happen_to_agree_earn_no_weight(folder):
    case = Case("", LOADS, 2, relative=1, order="load by load")
    run = draw_run(case, np.random.default_rng(3))
    run.errors[[1, 9]] = run.errors[[0, 8]] + 1e-9
    weighted, plain = reduced(case, run, weighted=True), reduced(case, run)
    assert weighted.lambda_.u > 0.7 * plain.lambda_.u
    assert weighted.lambda_.x == within(LAMBDA, weighted.expanded_lambda)


def test_the_error_model_finds_a_scatter_in_force_and_weights_by_it(folder):
    case = Case("", tuple(range(2, 41, 2)), 4, relative=0.6, in_force=4, command="fit")
    models = [pf.to_dict(reduced(case, seed=seed))["error_model"] for seed in range(10)]
    assert np.mean([model["relative_scatter"] for model in models]) == near(0.6e-6, 0.2)
    assert np.mean([model["force_scatter_n"] for model in models]) == near(4e-6 * 2e6 * A0, 0.2)
    assert reduced(case, weighted=True).expanded_lambda < 0.8 * reduced(case).expanded_lambda


def test_unweighted_estimates_are_those_of_a_straight_line_through_the_means(folder):
    result = reduced(Case("", LOADS, 3, in_force=3, between_series=1, missing=0.3), seed=4)
    slope, intercept = np.polyfit(result.means.pressures, result.means.values, 1)
    assert (result.a0.x, result.lambda_.x) == near((intercept, slope / intercept), 1e-8)


def test_directions_give_the_hysteresis_as_down_less_up(folder):
    result = reduced(
        Case("", LOADS, 2, relative=0.1, between_series=2, hysteresis=1, order="up and down", labelled=True)
    )
    down = np.array(result.directions) == "down"
    assert result.hysteresis.value == near((result.areas[down].mean() - result.areas[~down].mean()) / A0, 0.05)
    assert result.hysteresis.u == near(0.1e-6 * np.sqrt(2 / 10), 0.6)  # the differences between series drop out


def write_areas(column, labels, loads):
    noise = np.random.default_rng(5).normal(0, 1e-6, len(loads))
    rows = [f"{p},{50 * (1 + error)},{label}" for p, error, label in zip(loads, noise.tolist(), labels, strict=True)]
    Path("areas.csv").write_text("\n".join([f"pressure (MPa),area (mm²),{column}", *rows]), "utf-8")
    return "areas.csv"


@pytest.mark.parametrize(("labels", "loads"), [("123456", "123456"), ("11223344", "11223344")])
def test_a_column_that_numbers_the_rows_or_the_loads_makes_no_series(folder, labels, loads):
    counted, plain = (pf.fit(write_areas(column, labels, loads)) for column in ("run", "remark"))
    assert (counted.expanded_a0, counted.expanded_lambda) == (plain.expanded_a0, plain.expanded_lambda)
    assert "series-are-labels" in map(kind_of, counted.notes)


def test_a_series_may_be_named_in_its_first_row_only(folder):
    assert pf.fit(write_areas("series", ["Mon", "", "", "Tue", "", ""], "123123")).series == ["Mon"] * 3 + ["Tue"] * 3


def test_an_unknown_direction_is_named(folder):
    table = write_areas("direction", ["Up.", "ｕｐ", "sideways"], "123")
    assert refusal(pf.fit, table).endswith('row 4, column direction: is not a direction. Write "up" or "down".')
    assert "row 2" not in refusal(pf.fit, table) and "row 3" not in refusal(pf.fit, table)


def test_the_figure_has_the_residuals_of_each_series(folder):
    result = reduced(Case("", LOADS, 3, relative=1, between_series=1, labelled=True))
    lines = {line.get_label(): line for ax in pf.plot(result).figure.axes for line in ax.lines}
    for number in range(3):
        assert lines[f"series {number + 1}"].get_ydata() == near(1e6 * result.residuals[5 * number :][:5] / A0, 1e-4)
