from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path as Polygon
from matplotlib.text import Text

import studies
from fem import solve
from geometries import load_design
from studies.figures.section import exaggeration
from studies.output.images import drawn
from studies.views import outcome_of
from studies.views.catalogue import FIGURES
from studies.views.plot import chosen_figure
from tests.samples import near


def shown_labels(figure):
    """The box of each text that is drawn. Matplotlib keeps ticks beyond the limits, which are not."""
    boxes, draw = {}, Text.draw

    def record(text, renderer):
        if text.get_visible() and text.get_text().strip():
            boxes[text] = text.get_window_extent(renderer).padded(-0.5)
        draw(text, renderer)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", record)
        figure.draw_without_rendering()
    return [(text.get_text(), box) for text, box in boxes.items()]


def faults(figure):
    labels = shown_labels(figure)
    assert len(labels) > 3
    clipped = [text for text, box in labels if not all(figure.bbox.contains(*point) for point in box.get_points())]
    return clipped + [(a, b) for (a, one), (b, other) in combinations(labels, 2) if one.overlaps(other)]


@pytest.mark.parametrize("size", ["page", "column"])
@pytest.mark.parametrize(
    ("design", "name"),
    [
        *(("hollow", name) for name in FIGURES),
        *(("sleeved", name) for name in FIGURES if name != "orientations"),
        *(("stepped", name) for name in ("design", "section")),
    ],
)
def test_no_label_is_clipped_or_overlaps_from_a_small_piston_to_a_large_one(design, name, size):
    outcome = outcome_of(chosen_figure(design, name))
    with drawn(outcome.picture, size, title=outcome.title) as figure:
        assert faults(figure) == []
        assert figure.get_figwidth() * 25.4 == near({"page": 170, "column": 85}[size], 1e-9)


@pytest.mark.parametrize("size", ["page", "column"])
@pytest.mark.parametrize(
    ("starter", "line"),
    [
        (None, "uncertainty starter --monte-carlo 200 --workers 1 --set operation.pressures=1MPa"),
        (None, "jacket oil"),
        (None, "area birdcage"),
        (None, "sweep oil --vary cylinder.clearance=300..900nm:4 --vary operation.temperature=20..25°C:4 --workers 1"),
        (None, "tune controlled-clearance --vary mounting.jacket_ratio=0..1 --target lambda=0"),
        ("pressure", "pressure my.toml"),
        ("twins", "crossfloat my.toml"),
        ("equivalence", "equivalence my-nist.csv my-npli.csv"),
        ("fallrate", "fallrate my.toml"),
        ("link", "link my.toml"),
    ],
    ids=lambda value: str(value).split()[0],
)
def test_no_label_is_clipped_or_overlaps_in_any_study(run, monkeypatch, starter, line, size):
    found = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: found.append(faults(figure)))
    if starter:
        run(f"new my --from {starter}")
    run(f"{line} --plot figure.png --size {size}")
    assert found == [[]]


@pytest.mark.parametrize("name", ["pg39", "reentrant", "sleeved", "stepped", "outline"])
def test_the_distorted_parts_never_appear_to_overlap(name):
    solution = solve(load_design(name))
    piston, cylinder = solution.fields(solution.points[-1].pressure)
    scale = exaggeration([(piston, cylinder)])
    wall, inner = scale.surface(cylinder), scale.placed(piston, piston.points, piston.displacement)
    assert scale.radial >= 100
    assert (
        not Polygon(np.column_stack([wall.real, wall.imag]))
        .contains_points(np.column_stack([inner.real, inner.imag]))
        .any()
    )


@pytest.mark.parametrize("name", ["section", "gap", "pressure", "area", "lambda", "fall_rate", "mesh", "convergence"])
def test_a_plot_function_returns_its_axes_and_touches_no_global_state(name):
    before, ax = dict(matplotlib.rcParams.items()), Figure().add_subplot()
    assert getattr(studies, f"plot_{name}")(solve(load_design("oil")), ax) is ax
    assert " / " in ax.get_ylabel()
    assert dict(matplotlib.rcParams.items()) == before


def test_the_plotted_lambda_is_the_solutions_in_the_unit_that_the_user_picks():
    solution = solve(load_design("oil"))
    ax = studies.plot_lambda(solution, unit="1e-12/Pa")
    assert ax.get_ylabel() == "λ / (10⁻¹²/Pa)"
    assert ax.lines[0].get_ydata() == near([point.lambda_ * 1e12 for point in solution.points], 1e-12)


def test_both_orientations_share_one_scale():
    left, right = studies.plot_comparison(studies.compare(load_design("pg39")))
    assert (left.get_xlim(), left.get_ylim()) == (right.get_xlim(), right.get_ylim())
    assert left.collections[0].get_clim() == right.collections[0].get_clim()


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_name_that_looks_like_mathematics_is_plotted_as_text(run, folder, suffix, start):
    run(rf"plot oil --figure gap -o gap.{suffix} --set 'name=$\frac <b> & $'")
    assert (folder / f"gap.{suffix}").read_bytes().startswith(start)
