"""What the figures show, beyond their labels being legible."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.collections import PolyCollection, TriMesh
from matplotlib.path import Path as Polygon

import pistonfem as pf
from studies.figures.seat import plot_seat
from tests.samples import near, within

SLIM = Path(__file__).parent.parent / "slim-psi.toml"


@pytest.fixture(scope="module")
def slim():
    return pf.solve(SLIM)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("size", ["page", "column"])
def test_a_slim_section_fills_the_width_says_its_stretch_and_has_the_gap_in_line_beneath(slim, size):
    figure = pf.plot(slim, figure="section", size=size)
    figure.draw_without_rendering()
    section, gap = figure.axes[:2]
    box = section.get_window_extent()
    assert box.width > 0.7 * figure.bbox.width
    stretch = box.height / np.ptp(section.get_ylim()) / (box.width / np.ptp(section.get_xlim()))
    assert section.get_ylabel() == f"r / in (stretched × {stretch:.2g})"
    assert [name.get_text() for name in section.texts] == ["piston", "cylinder"]
    assert gap.get_xlim() == section.get_xlim() and gap.get_window_extent().intervalx == near(box.intervalx, 1e-9)
    assert np.nanmin(gap.lines[0].get_ydata()) == near(slim.highest.min_gap / 25.4e-9, 1e-3)


@pytest.mark.parametrize(("colour", "is_signed"), [("displacement", True), ("hoop", True), ("von-mises", False)])
def test_a_signed_field_has_a_diverging_scale_about_zero(slim, colour, is_signed):
    [field, _] = pf.plot_section(slim, colour=colour).findobj(TriMesh)
    low, high = field.get_clim()
    assert low == (-high if is_signed else 0) and (field.get_cmap().name == "RdBu_r") == is_signed


def test_each_wall_of_a_gas_gauges_gap_fills_a_scale_of_its_own():
    solution = pf.solve("starter", set={"operation.pressures": "3 MPa"})
    top, panels = solution.highest, pf.plot(solution, figure="gap").axes
    for ax, values in zip(panels, (top.bore_displacement, top.flank_displacement, top.bore - top.flank), strict=True):
        assert ax.lines[0].get_ydata() == within(values * 1e9, 1e-9)
        assert np.ptp(values * 1e9) > 0.4 * np.ptp(ax.get_ylim())


def test_the_residuals_of_the_area_are_those_of_a_straight_line(slim):
    pressures, areas = np.array([(point.pressure, point.effective_area) for point in slim.points]).T
    changes = (areas / slim.a0 - 1) * 1e6
    residuals = changes - np.polyval(np.polyfit(pressures, changes, 1), pressures)
    assert pf.plot(slim, figure="area").axes[1].lines[1].get_ydata() == within(residuals, 1e-6)


@pytest.mark.parametrize("design", [SLIM, "stepped", "floating-cylinder"])
def test_no_arrow_or_bearing_is_drawn_inside_the_metal(design):
    ax = pf.plot_design(design)
    symbols = np.concatenate([path.vertices for drawn in ax.findobj(PolyCollection) for path in drawn.get_paths()])
    assert len(symbols) > 100 and len(ax.patches) >= 4
    assert not any(Polygon(metal.get_xy()).contains_points(symbols).any() for metal in ax.patches)


def test_each_bearing_has_its_own_symbol_and_its_name():
    symbols = set()
    for bearing in ("sliding", "soft", "stuck", "contact"):
        ax = pf.plot_design(pf.load_design("oil", {"mounting.bearing": bearing}))
        [seat] = [line for line in ax.lines if line.get_label().startswith(f"seat: {bearing}")]
        symbols.add(seat.get_marker().vertices.tobytes())
    assert len(symbols) == 4


def test_the_seat_figure_shows_a_sliding_seat_pull_where_one_in_contact_lifts():
    changes = {"operation.pressures": "1 MPa"}
    sliding, contact = (
        plot_seat(pf.solve("pg39", set=changes | {"piston.bearing": bearing}), face="weights")
        for bearing in ("sliding", "contact")
    )
    assert "is pulled" in legend(sliding) and "shear, outward" not in legend(sliding)
    assert "lifts" in legend(contact) and "is pulled" not in legend(contact)
    assert contact.lines[0].get_ydata().min() > -1e-6 > -1 > sliding.lines[0].get_ydata().min()


def test_the_jackets_open_markers_are_explained():
    ax = pf.plot(pf.jacket("controlled-clearance", set={"operation.pressures": "7 MPa; 28 MPa"})).axes[0]
    assert any(line.get_markerfacecolor() == "white" and len(line.get_xdata()) for line in ax.lines)
    assert "open markers" in ax.texts[0].get_text()
