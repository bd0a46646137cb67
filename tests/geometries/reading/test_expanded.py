"""An expanded uncertainty is divided by its k, or the doubt is told. All tables are synthetic."""

import pytest

from geometries.reading import units
from geometries.reading.headers import Column
from geometries.remarks import kind_of
from tests.geometries.reading.area_table import HEADER, READINGS, kinds, read
from tests.samples import near, refusal

EXPANDED = {
    "a column k": ("U (ppm),k", "20,2"),
    "a coverage factor": ("Expanded uncertainty (ppm),Coverage factor", "25,2.5"),
    "a plain word and a column k": ("uncertainty (ppm),k", "20,2"),
    "k with the unit": ('"U (ppm, k=2)"', "20"),
    "k before the unit": ("U (k = 2) / ppm", "20"),
    "k after the unit": ("U(A) [ppm] k=2", "20"),
    "k after a small u": ("u (k=2) (ppm)", "20"),
    "k and a probability": ('"U95 (ppm) (k=2, 95 %)"', "20"),
    "relative and expanded": ("Relative expanded uncertainty (k=2) (%)", "0.002"),
    "k in the cells": ("U", "±20 ppm (k=2)"),
    "u beside U": ("U (ppm),k,u (ppm)", "21,2.1,10"),
    "two sigma": ("uncertainty (2σ) (ppm)", "20"),
    "k without its sign": ("U_k2 (ppm)", "20"),
    "a shortened word": ("Unc. (k: 2) (ppm)", "20"),
    "a sign before U, and k for 95 %": ("± U (ppm),k (95 %)", "20,2"),
    "k named in its cells": ("U (ppm),coverage", "20,k=2"),
    "k of one": ("U (k=1) (ppm)", "10"),
}


@pytest.mark.parametrize("way", EXPANDED)
def test_an_expanded_uncertainty_is_divided_by_its_k(way):
    header, cells = EXPANDED[way]
    table = read(f"{HEADER},{header}", *(f"{row},{cells}" for row in READINGS))
    assert table["u"] == near([10e-6] * 3, 1e-12) and table.kinds["u"] == units.FRACTION
    assert kinds(table) == set()


def test_k_may_differ_by_row_or_stand_in_the_row_of_units():
    by_row = read(f"{HEADER},U (mm²),k", "4,49.1,0.002,2", "7,49.2,0.003,3")
    assert by_row["u"] == near([1e-9, 1e-9], 1e-12)
    assert by_row.description == 't.csv: 2 rows read (2 to 3); "U (mm²)" divided by k'
    assert read("pressure,area,U", "MPa,mm²,ppm (k=2)", "4,49.1,20")["u"] == near([10e-6], 1e-12)


@pytest.mark.parametrize(
    ("lines", "u", "said"),
    [
        (["Uncertainties for k = 2", f"{HEADER},U (ppm)", "4,49.1,20"], 10e-6, "a note in the file"),
        ([f"{HEADER},U (ppm)", "4,49.1,20", "", "U is expanded (k=2)"], 10e-6, "a note in the file"),
        (["Coverage factor:,2", f"{HEADER},U (ppm)", "4,49.1,20"], 10e-6, "a note in the file"),
        ([f"{HEADER},U (ppm),,k,2", "4,49.1,20"], 10e-6, "a note in the file"),
        (["Rejected beyond 3σ", f"{HEADER},U (ppm)", "4,49.1,20"], 20e-6, "taken as a standard uncertainty"),
        (["Uncertainties at 95 %", f"{HEADER},uncertainty (ppm)", "4,49.1,20"], 20e-6, "speaks of an expanded"),
        ([f"{HEADER},U (ppm)", "4,49.1,20"], 20e-6, "taken as a standard uncertainty"),
        ([f"{HEADER},u (ppm),k (N/m)", "4,49.1,20,350"], 20e-6, "the k in the file is not used"),
        ([f"{HEADER},u (ppm),k", "4,49.1,20,2"], 20e-6, "the k in the file is not used"),
    ],
)
def test_a_doubtful_coverage_factor_is_told(lines, u, said):
    table = read(*lines)
    assert table["u"] == near([u], 1e-12)
    assert [warning for warning in table.warnings if kind_of(warning) == "coverage-factor" and said in warning]


@pytest.mark.parametrize(
    ("header", "cells", "said"),
    [
        ("expanded uncertainty (ppm)", "20", "no coverage factor"),
        ("U95 (ppm)", "20", "no coverage factor"),
        ("U (k=2) (ppm),k", "20,3", "two different coverage factors"),
        ("U (ppm),k", "20,95", "is no coverage factor"),
    ],
)
def test_an_expanded_uncertainty_needs_one_sound_k(header, cells, said):
    assert said in refusal(read, f"{HEADER},{header}", f"4,49.1,{cells}")


def test_k_divides_the_uncertainty_of_a_mass_though_a_density_has_a_capital_u():
    columns = (
        Column("mass", (units.MASS,)),
        Column("u", (units.MASS,), ("uncertainty",), uncertainty=True),
        Column("u(density)", (units.DENSITY,), uncertainty=True),
    )
    table = read("mass (kg),uncertainty (mg),k,U(density) (kg/m3)", "1,4,2,30", columns=columns)
    assert table["u"] == near([2e-6], 1e-12) and table["u(density)"] == near([15], 1e-12)
