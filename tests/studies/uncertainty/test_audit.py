import csv
import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

from fem import solve
from geometries import load_design
from geometries.reading.documents import read_setting
from geometries.remarks import kind_of
from studies.distortion.comparison import compare
from studies.uncertainty.assumptions import unstated_choices
from studies.uncertainty.audit import audit
from studies.uncertainty.budget import budget
from studies.uncertainty.spread import Spread
from tests.samples import REFERENCE, near, reference, within

ROWS = Path(__file__).parent / "audit_rows"
"""Of invented designs, by an independent program."""
DISPUTED = ("sleeved-1gpa", "joint", "high_per_pa")
"""We are 8 % above this one figure. A test below shows why it is ill defined."""
STRAIGHT = [["0 mm", "0 nm"], ["100 mm", "0 nm"]]
OIL = {"operation.pressures": ["28 MPa"]}


def names(design):
    return {choice.name for choice in unstated_choices(design)}


def row_of(found, name):
    (row,) = [row for row in found.rows if row.name == name]
    return row


@pytest.mark.parametrize("name", sorted(path.stem for path in ROWS.glob("*.json")))
def test_the_rows_meet_the_independent_solver(ask, name):
    known = json.loads((ROWS / f"{name}.json").read_text("utf-8"))
    found = ask(f'audit "{(REFERENCE / f"{name}.toml").as_posix()}"')
    rows = {row["name"]: row for row in found["rows"]}
    for row in known["rows"]:
        for end in ("low_per_pa", "high_per_pa"):
            if (name, row["name"], end) == DISPUTED:
                continue
            allowed = 0.05 * abs(row[end]) + 0.002 * abs(known["lambda_per_pa"])
            assert rows[row["name"]][end] == within(row[end], allowed), (row["name"], end)
    contributions = [row["contribution_per_pa"] for row in found["rows"]]
    assert contributions == sorted(contributions, reverse=True)
    assert found["u_model_per_pa"] == near(math.hypot(*contributions), 1e-12)
    is_high = found["pressure_pa"] > 200e6
    assert [effect["name"] for effect in found["neglected"]] == (
        ["heating in the gap", "finite strain"] if is_high else []
    )


def test_the_disputed_figure_lies_within_the_jump_where_the_seat_reaches_the_core():
    """That seat ends exactly at the joint. We hold the sleeve alone; to hold the core's corner too has no limit."""
    known = json.loads((ROWS / "sleeved-1gpa.json").read_text("utf-8"))
    (theirs,) = [row["high_per_pa"] for row in known["rows"] if row["name"] == "joint"]
    design = reference("sleeved-1gpa", {"operation.pressures": ["1000 MPa"]})

    def by_sliding(seat):
        bonded = design.replace({"mounting.support_diameter": seat})
        return solve(bonded.replace({"cylinder.sleeve.joint": "sliding"})).b - solve(bonded).b

    clear_of_the_core = by_sliding("12.6 mm")
    assert by_sliding("12.4 mm") < theirs < clear_of_the_core
    assert row_of(audit(design), "joint").high == near(clear_of_the_core, 0.01)


def test_a_row_is_the_root_mean_square_of_its_range_about_zero():
    spread = Spread.of([-3.0, -1.0, 0.5])
    assert (spread.low, spread.high, Spread.of([2.0]).low) == (-3.0, 0.5, 0.0)
    assert spread.contribution == near(np.sqrt(np.mean(np.linspace(-3, 0.5, 100_001) ** 2)), 1e-4)


BARE = {"mounting.seal_diameter": None, "mounting.support_diameter": None, "piston.load_diameter": None}


@pytest.mark.parametrize(
    ("name", "key", "value", "cases"),
    [
        ("seat", "mounting.bearing", "sliding", "soft; contact"),
        ("weights", "piston.bearing", "sliding", "soft; stuck"),
        ("taper", "cylinder.profile", STRAIGHT, None),
        ("flow", "operation.flow", "viscous", "viscous; rarefied"),
        ("seal", "mounting.seal_diameter", "20 mm", "18 mm..22 mm"),
        ("support", "mounting.support_diameter", "20 mm", "18 mm..22 mm"),
        ("load", "piston.load_diameter", "8 mm", "6 mm..10 mm"),
    ],
)
def test_stating_a_key_or_giving_it_a_range_removes_its_row_alone(name, key, value, cases):
    design = reference("solid-gas-7mpa", BARE | {"operation.flow": None})
    assert names(design) == {"seat", "weights", "taper", "flow", "seal", "support", "load"}
    assert names(design.replace({key: value})) == names(design) - {name}
    if cases:
        assert names(design.replace({"unknown": {key: cases}})) == names(design) - {name}


def test_a_mesh_places_its_own_seal_and_seat_and_a_liquid_has_one_flow():
    assert names(load_design("mesh", {"piston.load_diameter": "3 mm"})) == {"seat", "weights", "taper"}


@pytest.mark.parametrize(
    ("name", "changes", "rows"),
    [
        ("oil-simple", BARE, {"seal", "support", "load"}),
        ("oil-reentrant", {"mounting.seal_height": None}, {"seal"}),
        ("oil-controlled", {"mounting.jacket": None}, {"jacket"}),
        ("oil-simple", {"cylinder.grooves": [{"diameter": "9 mm", "heights": ["8 mm", "11 mm"]}]}, {"taper", "seat"}),
    ],
)
def test_each_alternative_is_what_its_settings_give_in_a_plain_solve(name, changes, rows):
    from studies.views.verbs import to_dict

    design = reference(name, changes | OIL)
    data = to_dict(audit(design))
    assert rows <= {row["name"] for row in data["rows"]}
    for row in data["rows"]:
        case = row["alternatives"][-1]
        change = solve(design.replace(dict(map(read_setting, case["set"])))).b - data["b_per_pa"]
        assert case["lambda_change_per_pa"] == within(change, 0.02 * abs(change) + 1e-3 * abs(data["b_per_pa"]))


def test_a_floating_cylinder_carries_the_weights_and_its_piston_has_the_seat():
    design = load_design("floating-cylinder", {"cylinder.load_diameter": None})
    found = audit(design)
    assert {row.name for row in found.rows} == {"seat", "weights", "taper", "flow", "seal", "support", "load"}
    assert found.delta_b is None and not found.warnings
    assert "cylinder.bearing" in row_of(found, "weights").remedy and "piston" in row_of(found, "support").remedy
    # The fluid flows downward here, so a bore that opens along the flow is wider at the bottom.
    (_, lower), (_, upper) = row_of(found, "taper").alternatives[0].changes["cylinder.profile"]
    assert (lower, upper) == near((design.assembly.clearance / 20, -design.assembly.clearance / 20), 1e-9)
    for row in found.rows:
        change = solve(design.replace(row.alternatives[0].changes)).highest.lambda_ - found.solution.highest.lambda_
        assert row.alternatives[0].lambda_ == within(change, 0.02 * abs(change) + 2e-4 * found.solution.b)


def test_a_seal_at_the_rim_adds_the_poisson_strain_of_the_whole_thrust():
    design = reference("oil-simple", BARE | {"operation.pressures": ["1 MPa"], "cylinder.length": "36 mm"})
    material = design.assembly.cylinder.regions[0]
    assert row_of(audit(design), "seal").high == near(material.poisson_ratio / material.youngs_modulus, 0.03)


def test_delta_b_is_upright_less_inverted_under_the_same_choice():
    design = load_design("pg39", {"operation.pressures": ["1 MPa"], "piston.load_diameter": None})
    found, turned = audit(design), audit(design.replace({"piston.orientation": "inverted"}))
    soft = compare(design.replace({"mounting.bearing": "soft"})).delta_b - compare(design).delta_b
    assert row_of(found, "seat").alternatives[0].delta_b == near(soft, 0.05)
    assert (turned.delta_b, turned.u_model_delta_b) == near((found.delta_b, found.u_model_delta_b), 1e-6)
    # An inverted piston hangs on its rim, so the disc under the weights moves its Δb and not its λ.
    assert row_of(turned, "load").contribution == 0 < row_of(turned, "load").delta_b.contribution
    assert found.u_of(lambda results: results[0][1] - results[1][1]) == near(found.u_model_delta_b, 1e-6)
    assert pickle.loads(pickle.dumps(found)).u_model_delta_b == found.u_model_delta_b


def test_two_designs_are_two_gauges_whose_choices_are_independent():
    design = reference("oil-simple", OIL)
    found = audit(compare(design, design.replace({"cylinder.outer_diameter": "35 mm"})))
    assert found.u_model == near(audit(design).u_model, 1e-9)
    assert found.u_model_delta_b == near(math.hypot(found.u_model_b, found.second.u_model_b), 1e-9)


def test_an_alternative_that_closes_the_gap_is_reported_as_that(run):
    # This gap closes at 33.4 MPa, and sooner if the cylinder is held on a narrow seat.
    design = reference("oil-controlled", {"mounting.jacket_ratio": 2.0, "operation.pressures": ["33 MPa"]})
    found = audit(design)
    (narrow,) = row_of(found, "support").alternatives
    assert narrow.lambda_ is None and 30e6 < narrow.failure.pressure < 33e6
    assert row_of(found, "support").closes_gap and not row_of(found, "weights").closes_gap
    assert "alternative-closes" in map(kind_of, found.warnings)
    settings = '--set mounting.jacket_ratio=2 --set "operation.pressures=33 MPa"'
    assert "may close the gap" in run(f'audit "{(REFERENCE / "oil-controlled.toml").as_posix()}" {settings}').stdout


def test_a_jacket_that_pulls_the_cylinder_off_a_contact_gives_one_warning_and_keeps_the_gasket():
    chamfered = {"cylinder.upper_outer_chamfer": {"length": "2 mm"}, "mounting.jacket": None}
    found = audit(reference("oil-controlled", OIL | chamfered | {"mounting.seal_diameter": None}))
    (warning,) = found.warnings
    assert '"contact without friction" or "contact with friction 0.5" cannot be modelled' in warning
    assert [case.name for case in row_of(found, "seat").alternatives if case.lambda_ is not None] == ["soft"]


def test_a_prescribed_crevice_has_no_row_for_taper_or_flow():
    found = audit(solve(load_design("starter"), crevice="half"))
    assert "seat" in {row.name for row in found.rows} and not {"taper", "flow"} & {row.name for row in found.rows}
    assert "prescribed-crevice" in map(kind_of, found.notes)


def test_a_design_that_states_everything_has_no_rows(run):
    stated = {"mounting.bearing": "contact", "piston.bearing": "soft", "cylinder.profile": STRAIGHT}
    sizes = {"mounting.seal_diameter": "12 mm", "mounting.support_diameter": "12 mm", "piston.load_diameter": "4 mm"}
    found = audit(reference("oil-simple", OIL | stated | sizes))
    assert (found.rows, found.u_model) == ([], 0)
    assert set(map(kind_of, found.notes)) == {"one-profile", "usual-friction"}


def test_the_table_and_the_figure_are_written(run):
    run("audit oil --csv rows.csv --plot rows.png")
    rows = list(csv.DictReader(Path("rows.csv").read_text("utf-8-sig").splitlines()))
    assert {"seat", "weights", "taper"} <= {row["choice"] for row in rows}
    assert all(row["remedy"] for row in rows) and Path("rows.png").stat().st_size > 5000


def test_the_total_covers_synthetic_gauges_whose_choices_all_differ_at_once():
    """Each true gauge is solved in full, so the rows' interplay counts too."""
    design = reference("oil-simple", OIL | {"piston.material.youngs_modulus": "630(15) GPa"})
    stated, random = budget(design), np.random.default_rng(13)
    assembly, misses = design.assembly, []
    for _ in range(40):
        widening = random.uniform(-0.1, 0.1) * assembly.clearance
        truth = {
            "piston.material.youngs_modulus": f"{random.normal(630, 15)} GPa",
            "cylinder.profile": [
                [f"{assembly.low} m", f"{-widening / 2} m"],
                [f"{assembly.high} m", f"{widening / 2} m"],
            ],
        }
        for table in ("mounting", "piston"):
            truth[f"{table}.bearing"] = str(random.choice(["soft", "contact", "contact", "contact"]))
            truth[f"{table}.friction"] = random.uniform(0, 0.5)
        if "support" in names(design):
            inner = design.piston.diameter
            truth["mounting.support_diameter"] = (
                f"{inner + random.uniform(0, 0.75) * (design.cylinder.outer_diameter - inner)} m"
            )
        misses.append(abs(solve(design.replace(truth), "draft").b - stated.solution.b))
    assert np.mean(np.array(misses) < 2 * stated.u_total) >= 0.9
    assert np.sqrt(np.mean(np.square(misses))) == near(stated.u_total, 0.3)
    assert np.mean(np.array(misses) < 2 * stated.u_lambda) < 0.5
