"""Mass sets, and loads written as their pieces. The certificates are synthetic."""

from pathlib import Path

import numpy as np
import pytest

import pistonfem as pf
from geometries.remarks import kind_of
from studies.starting import write_starter
from tests.samples import near, refusal, within

G, AIR, AREA = 9.8, 1.1, 50e-6
PIECES = {"Piston": (0.2, 0.4, 14000), "bell": (0.8, 1.6, 2700)}
PIECES |= {str(number): (5 + number / 1000, 10, 7900) for number in range(1, 8)}
"""Mass in kg, U in mg and density."""
GAUGE = """
mass_set = "set.csv"
expansion = "9e-6/K"
reference_temperature = "20 °C"
temperature = "20 °C"
"""
KNOWN = 'area = "50 mm²"\ndistortion = "0/MPa"\n'
SITE = f'[site]\ngravity = "{G} m/s²"\nmode = "gauge"\nair_density = "{AIR} kg/m³"\n'
LOAD = ["Piston", "bell", "1", "2", "3", "4", "7"]


def write_set(convention="true", name="set.csv"):
    rows = [f"{piece},{mass},{expanded},2,{density}" for piece, (mass, expanded, density) in PIECES.items()]
    Path(name).write_text("\n".join([f"piece,{convention} mass (kg),U (mg),k,density (kg/m³)", *rows]), "utf-8")


def force_of(names, convention="true"):
    mass, _, density = np.array([PIECES[name] for name in names]).T
    if convention == "conventional":  # OIML D 28: it balances as much steel of 8000 kg/m³ in air of 1.2 kg/m³
        mass = mass * (1 - 1.2 / 8000) / (1 - 1.2 / density)
    return float(G * mass @ (1 - AIR / density))


@pytest.fixture
def loaded(folder):
    write_set()
    Path("gauge.toml").write_text(f'[gauge]{GAUGE}{KNOWN}load = "piston + bell + 1-4 + 7"\n{SITE}', "utf-8")
    return lambda settings=None: pf.pressure("gauge.toml", set=settings)


@pytest.mark.parametrize("convention", ["true", "conventional"])
def test_each_piece_is_buoyed_up_by_its_own_density(loaded, convention):
    write_set(convention)
    result = loaded()
    assert result.pressure.x == near(force_of(LOAD, convention) / AREA, 1e-12)
    assert result.warnings == []


@pytest.mark.parametrize(
    "load", ["7+4-1+BELL+piston", "piston, bell, 1 to 4, 7", "piston ＋ bell ＋ 1−2 ＋ 3–4; 7", "piston+bell+1..4+7"]
)
def test_a_load_may_be_written_in_several_ways(loaded, load):
    assert loaded({"gauge.load": load}).pressure.x == near(force_of(LOAD) / AREA, 1e-12)


@pytest.mark.parametrize(
    ("load", "said"),
    [
        ("piston + bel", 'Did you mean "bell"'),
        ("piston + 1-9", '"8" is not a piece of set.csv'),
        ("piston + 1-4 + 3", 'names the piece "3" twice'),
        ("piston + + 1", "has an empty place"),
        ("2026-01-04", "is a date"),
        ("4-Jan", "is a date"),
    ],
)
def test_a_wrong_load_is_named(loaded, load, said):
    assert said in refusal(loaded, {"gauge.load": load})


def test_a_load_without_the_piston_is_warned_of(loaded):
    assert list(map(kind_of, loaded({"gauge.load": "bell + 1-4"}).warnings)) == ["load-without-piston"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("true mass", "mass", "does not say whether its masses are true or conventional"),
        ("\n2,", "\n1,", "is the name of two pieces"),
        ("U (mg)", "U (kg)", "over 10 % of the mass"),
        (",7900", ",7.9", "must be from 1000 to 25000 kg/m³"),
    ],
)
def test_a_fault_in_a_certificate_is_named(loaded, old, new, said):
    Path("set.csv").write_text(Path("set.csv").read_text("utf-8").replace(old, new), "utf-8")
    assert said in refusal(loaded)


def test_a_description_may_not_contradict_the_certificate(loaded):
    assert "set.csv lists the true mass" in refusal(loaded, {"gauge.masses": "conventional"})


def u_of_forces(names):
    return np.array([G * PIECES[name][1] / 2e6 * (1 - AIR / PIECES[name][2]) for name in names])


def variance(u, correlation):
    return correlation * u.sum() ** 2 + (1 - correlation) * (u @ u)


@pytest.mark.parametrize("correlation", [None, 0, 0.6, 1])
def test_the_pieces_of_a_set_are_correlated_as_stated_and_otherwise_fully(loaded, correlation):
    expected = np.sqrt(variance(u_of_forces(LOAD), 1 if correlation is None else correlation)) / AREA
    assert loaded({"gauge.mass_correlation": correlation}).pressure.u == near(expected, 1e-9)


def test_pieces_of_one_density_share_its_error(loaded):
    header, *rows = Path("set.csv").read_text("utf-8").splitlines()
    Path("set.csv").write_text("\n".join([f"{header},U(density) (kg/m³)", *(f"{row},40" for row in rows)]), "utf-8")
    by_material = [(0.2, 14000), (0.8, 2700), (25.017, 7900)]
    expected = np.linalg.norm([G * mass * AIR * 20 / density**2 / AREA for mass, density in by_material])
    budget = {row.input: row.contribution for row in loaded().budget}
    assert budget["gauge.mass_set.densities"] == near(expected, 1e-6)


def write_cross_float(trims=(0, 0, 0)):
    write_set()
    write_set(name="other.csv")
    text = f'readings = "run.csv"\n[test]{GAUGE}[reference]{GAUGE.replace("set.csv", "other.csv")}{KNOWN}{SITE}'
    Path("run.toml").write_text(text, "utf-8")
    rows = [f"piston + 1-{last},{trim},piston + 1-{last}" for last, trim in zip((2, 4, 6), trims, strict=True)]
    Path("run.csv").write_text("\n".join(["test load,trim mass (g),reference load", *rows]), "utf-8")


def test_a_trim_mass_adds_to_its_row_and_an_empty_cell_is_none(folder):
    write_cross_float((0.5, "", -0.2))
    forces = np.array([force_of(["Piston", *map(str, range(1, last + 1))]) for last in (2, 4, 6)])
    trims = G * np.array([0.5e-3, 0, -0.2e-3]) * (1 - AIR / 2700)
    assert pf.crossfloat("run.toml", set={"test.trim_density": 2700}).areas == near(AREA * (1 + trims / forces), 1e-12)


@pytest.mark.parametrize("between", [0, 0.5, 0.8])
def test_what_two_sets_share_cancels_in_a_cross_float(folder, between):
    write_cross_float()
    correlations = {"test.mass_correlation": 0.8, "reference.mass_correlation": 0.8, "mass_set_correlation": between}
    names = ["Piston", "1", "2"]
    u = u_of_forces(names) / force_of(names)
    expected = AREA * np.sqrt(2 * variance(u, 0.8) - 2 * between * u.sum() ** 2)
    assert pf.crossfloat("run.toml", set=correlations).means.type_b[0] == near(expected, 1e-6)


def test_sets_cannot_be_more_alike_than_the_pieces_of_one(folder):
    write_cross_float()
    settings = {"test.mass_correlation": 0.25, "mass_set_correlation": 0.6}
    assert "cannot exceed" in refusal(lambda: pf.crossfloat("run.toml", set=settings))


def test_one_piece_cannot_be_on_both_gauges_however_the_file_is_named(folder):
    write_cross_float()
    assert "on the reference as well" in refusal(
        lambda: pf.crossfloat("run.toml", set={"reference.mass_set": "./set.csv"})
    )


def test_the_starter_returns_what_it_was_made_with(folder):
    write_starter("masses", Path("run.toml"))
    result = pf.crossfloat("run.toml")
    assert result.warnings == []
    assert result.delta_b.x == within(7.4e-12, result.expanded_delta_b)
    assert result.ratio.a0.x == within(1 + 1.3e-6, 0.3e-6)
    assert result.hysteresis.covers(0.2e-6) and not result.hysteresis.covers(0)
    assert [table["rows_read"] for table in pf.to_dict(result)["tables"]] == [13, 13, 30]


def test_two_numbers_with_a_space_between_are_not_one_piece(loaded):
    Path("set.csv").write_text("piece,true mass (kg),density (g/cm³)\n1,1,8\n2,2,8\nW 12,4,8\n12,5,8", "utf-8")
    assert '"1 2" is not a piece' in refusal(loaded, {"gauge.load": "1 2"})
    assert loaded({"gauge.load": "w12"}).pressure.x == near(4 * G * (1 - AIR / 8000) / AREA, 1e-12)


def write_corrections(header, cells):
    rows = [f"{piece},{cells(round(mass, 1), mass)},{u},2,{density}" for piece, (mass, u, density) in PIECES.items()]
    Path("set.csv").write_text("\n".join([f"piece,{header},U (mg),k,density (kg/m³)", *rows]), "utf-8")


def in_two_cells(nominal, mass):
    return f"{nominal},{(mass - nominal) * 1e6:+.3f}"


@pytest.mark.parametrize(
    ("header", "cells", "key", "convention"),
    [
        ("nominal mass (kg),correction (mg)", in_two_cells, "true", "true"),
        ("Nominal value / kg,Deviation / mg", in_two_cells, "conventional", "conventional"),
        ("nominal (kg),conventional mass correction (mg)", in_two_cells, None, "conventional"),
        ("true mass", lambda nominal, mass: f"{nominal} kg + {(mass - nominal) * 1e6:.1f} mg", None, "true"),
        ("true mass (g)", lambda nominal, mass: f"{nominal + 0.01} kg − {10 + (nominal - mass) * 1e3} g", None, "true"),
    ],
)
def test_a_mass_may_be_a_nominal_value_and_a_correction(loaded, header, cells, key, convention):
    write_corrections(header, cells)
    result = loaded({"gauge.masses": key} if key else None)
    assert result.pressure.x == near(force_of(LOAD, convention) / AREA, 1e-12)
    assert result.warnings == []
    assert len(result.tables) == 1


@pytest.mark.parametrize(
    ("header", "cells", "said"),
    [
        ("nominal mass (kg),correction (mg)", in_two_cells, "true or conventional"),
        ("nominal mass (kg),true mass correction (g)", in_two_cells, "over 2 % of the nominal mass"),
        ("nominal mass (kg)", lambda nominal, _: nominal, "correction (mg)"),
        ("true mass", lambda *_: "5 kg - 4 kg", "could be a range"),
    ],
)
def test_a_nominal_value_is_never_taken_for_the_mass(loaded, header, cells, said):
    write_corrections(header, cells)
    assert said in refusal(loaded)


def test_beside_whole_masses_a_nominal_value_is_a_label(loaded):
    write_corrections("nominal,true mass (kg)", lambda nominal, mass: f"{nominal} kg*,{mass}")
    assert loaded().pressure.x == near(force_of(LOAD) / AREA, 1e-12)
