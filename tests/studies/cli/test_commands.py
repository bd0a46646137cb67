import csv
import json
import os
import subprocess
from pathlib import Path

import meshio
import numpy as np
import pytest
import typer

from geometries import shipped_designs
from studies.cli.options import app
from studies.starting import STUDIES
from tests.samples import PISTONFEM, REFERENCE, ROOT, near, within

COMMANDS = list(typer.main.get_command(app).commands)
CLOSING = f'"{(REFERENCE / "oil-controlled.toml").as_posix()}" --set mounting.jacket_ratio=2 '
CLOSING += '--set "operation.pressures=10 MPa; 60 MPa"'


def outside(*arguments, **environment):
    """In a process of its own."""
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run([*PISTONFEM, *arguments], capture_output=True, env=environment, check=False)


def test_solve_has_the_json_fields_of_the_contract(ask):
    found = ask("solve pg39")
    assert {"name", "a0_m2", "b_per_pa", "lame_per_pa", "warnings", "points"} <= set(found)
    fields = "pressure_pa effective_area_m2 rigid_area_m2 lambda_per_pa lambda_error_per_pa min_gap_m fall_rate_m_per_s"
    assert set(fields.split()) <= set(found["points"][0])
    assert found["a0_m2"] == near(1007.9484e-6, 1e-7)


def test_solve_prints_the_result_beside_lame_and_its_assumptions(run):
    text = run("solve pg39 --unit 1e-12/Pa --details").stdout
    assert all(words in text for words in ("1007.9484 mm²", "16.1 % below b", "share of b", "Inferred inputs"))
    assert "10⁻¹²/Pa" in text and "10⁻⁶/MPa" not in text


def test_compare_gives_upright_then_inverted_whichever_way_the_file_has_it(ask):
    found = ask("compare pg39 --set piston.orientation=inverted")
    assert found["first"]["b_per_pa"] == ask("solve pg39")["b_per_pa"]
    assert found["delta_b_per_pa"] == found["first"]["b_per_pa"] - found["second"]["b_per_pa"] > 0


def test_compare_takes_any_two_designs_but_not_one_solid_piston(ask, run):
    assert (
        ask("compare oil reentrant")["second"]["b_per_pa"] == ask("solve oil --set mounting.mode=reentrant")["b_per_pa"]
    )
    assert "Name a second design" in run("compare oil", 2).stderr


def test_a_closed_gap_exits_3_and_the_pressures_that_solved_are_still_given(run, ask):
    result = run(f"solve {CLOSING}", 3)
    assert "closes to 10 nm at 33.4 MPa" in result.stderr and "By pressure" in result.stdout
    found = ask(f"solve {CLOSING}", 3)
    assert [point["pressure_pa"] for point in found["points"]] == [10e6]
    assert found["b_per_pa"] is None
    assert 33e6 < found["failures"][0]["reached_pressure_pa"] < 34e6


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("solve absent.toml", "no such file"),
        ("solve starter --set piston.length=60", "piston.length"),
        ("solve starter --set nonsense", "key=value"),
        ("solve starter --plot figure.jpg", ".png or .svg or .pdf"),
        ("solve starter --csv nowhere/table.csv", "no folder"),
        ("solve starter --unit furlongs", "1e-6/MPa or 1e-12/Pa"),
        ("plot starter --figure sektion -o a.png", 'Did you mean "section"?'),
        ("plot starter --colour red -o a.png", "colour"),
        ("sweep starter --vary cylinder.lenght=1..2mm", 'Did you mean "length"?'),
        ("tune starter --vary cylinder.length=20..40mm --target lambda", "result=value"),
        ("uncertainty starter --monte-carlo 5", "200 to"),
        ("jacket oil --between 5", "--between"),
        ("area birdcage --travel 2", "--travel"),
        ("fit absent.csv", "no such file"),
        ("crossfloat readings.csv", "Name the TOML description"),
        ("new --from nothing", "--from"),
    ],
)
def test_bad_input_exits_2_with_a_remedy_and_writes_nothing(run, folder, line, said):
    result = run(line, 2)
    assert said in result.stderr and not result.stdout
    assert not list(folder.iterdir())


@pytest.mark.parametrize("kind", [*shipped_designs(), *STUDIES])
def test_every_starter_runs_as_it_says(run, kind):
    told = run(f'new "own unit" --from {kind}').stdout
    line = told.partition("then run: pistonfem ")[2]
    assert "warnings" in json.loads(run(line.replace("solve", "show") + " --json").stdout)


def test_new_never_overwrites(run):
    Path("gauge.toml").write_text("mine")
    assert "left as it is" in run("new gauge.toml", 2).stderr
    assert Path("gauge.toml").read_text() == "mine"


def test_no_output_may_replace_an_input(run):
    run("new areas.csv --from fit")
    before = Path("areas.csv").read_bytes()
    assert "is an input" in run("fit areas.csv --csv areas.csv", 2).stderr
    assert Path("areas.csv").read_bytes() == before


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_an_example_and_a_place_in_the_manual(run, name):
    assert f"Example: pistonfem {name}" in " ".join(run(f"{name} --help").stdout.split())
    assert f"`{name}" in (ROOT / "docs" / "commands.md").read_text("utf-8")


def test_tables_and_profiles_are_written_with_their_units(ask):
    found = ask("solve oil --csv table.csv --profiles gap.csv")
    table, profiles = (
        list(csv.DictReader(Path(n).read_text("utf-8-sig").splitlines())) for n in ("table.csv", "gap.csv")
    )
    assert float(table[-1]["λ / (10⁻⁶/MPa)"]) == near(found["points"][-1]["lambda_per_pa"] * 1e12, 1e-12)
    assert min(float(row["gap / nm"]) for row in profiles) == within(
        min(p["min_gap_m"] for p in found["points"]) * 1e9, 0.1
    )
    assert (float(profiles[0]["p / MPa"]), float(profiles[-1]["p / MPa"])) == (7, 0)


def test_the_vtu_file_holds_each_part_with_its_displacement_and_stress(run):
    run("solve sleeved --vtu unit.vtu")
    mesh = meshio.read("unit.vtu")
    assert set(mesh.cell_data["part"][0]) == {0, 1, 2}
    foot = mesh.points[:, 1] < -0.004  # the piston's lower end lies in 1 GPa all round
    assert mesh.point_data["stress_hoop_pa"][foot] == near(-1e9, 1e-3)
    strain = -1e9 * (1 - 2 * 0.218) / 620e9
    assert mesh.point_data["displacement_m"][foot, 0] == within(mesh.points[foot, 0] * strain, 1e-9)


def test_a_stress_peak_on_a_sharp_corner_is_marked_and_one_in_a_fillet_is_not(ask):
    def peak(fillet):
        found = ask(f'solve hollow --set piston.load_diameter= --set "piston.fillet={fillet}"')["stresses"][0]
        assert (found["part"], found["kind"]) == ("piston", "largest principal")
        return found

    sharp, rounded = peak(""), peak("1 mm")
    assert not sharp["converges"] and (sharp["r_m"], sharp["z_m"]) == within((0.020, 0.046), 1e-6)
    assert rounded["converges"] and np.hypot(rounded["r_m"] - 0.019, rounded["z_m"] - 0.045) == near(1e-3, 1e-3)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_output_survives_a_console_that_cannot_print_lambda(folder, encoding):
    result = outside("compare", "pg39", PYTHONIOENCODING=encoding)
    assert result.returncode == 0
    assert b"lambda upright" in result.stdout and b"1e-6/MPa" in result.stdout and b"?" not in result.stdout
    assert outside("--help", PYTHONIOENCODING=encoding).returncode == 0


def test_help_loads_none_of_the_slow_libraries(folder):
    loaded = outside("--help", PYTHONPROFILEIMPORTTIME="1").stderr.decode()
    assert "typer" in loaded
    assert not any(name in loaded for name in ("numpy", "pydantic", "matplotlib", "gmsh"))


def test_ctrl_c_while_writing_leaves_the_old_file_and_no_scrap(run, folder, monkeypatch):
    def interrupted(path, content):
        path.write_text("half")
        raise KeyboardInterrupt

    Path("table.csv").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", interrupted)
    run("solve oil --csv table.csv", 130)
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("table.csv", "old")]
