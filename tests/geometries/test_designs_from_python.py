"""Designs from dicts, SI numbers and arrays; and that nothing changes one afterwards."""

import locale
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

from geometries import load_design
from geometries.design.unknown import check_unknown
from geometries.meshes.triangulation import triangulate
from tests.geometries.sketches import told
from tests.samples import near, refusal, write_table

IN_SI = {
    "piston": {"diameter": 0.016, "length": 0.06, "material": "carbide"},
    "cylinder": {"clearance": 5e-7, "outer_diameter": 0.048, "length": 0.04, "material": "carbide"},
    "mounting.seal_diameter": 0.022,
    "operation": {"fluid": "nitrogen", "pressures": np.array([0.5, 1, 2, 3]) * 1e6},
}


def test_a_dict_in_si_gives_the_design_that_the_file_gives():
    assert dict(load_design(IN_SI).inputs) == near(dict(load_design("starter").inputs), 1e-12)


@pytest.mark.parametrize("name", ["starter", "stepped", "sleeved", "outline", "floating-cylinder", "pg39"])
def test_every_input_may_be_given_back_as_the_float_that_it_is(name):
    design = load_design(name)
    assert design.replace({key: float(value) for key, value in design.inputs.items()}).inputs == design.inputs


@pytest.mark.parametrize(("written", "number"), [("21 mPa·s", 0.0213), ("23 cSt", 24e-6)])
def test_a_liquids_viscosity_in_si_is_of_the_kind_that_was_written(written, number):
    oil = load_design("oil", {"operation.fluid": {"density": "913 kg/m³", "viscosity": written}})
    changed = oil.replace({"operation.fluid.viscosity": number}).fluid.viscosity
    assert (changed, changed.kind) == (near(number, 1e-12), oil.fluid.viscosity.kind)


def test_arrays_serve_for_pressures_profiles_and_outlines():
    design = load_design("starter").replace(
        {
            "operation.pressures": np.arange(1, 4) * 1_000_000,
            "cylinder.profile": np.array([[0, 0], [0.04, 2e-8]]),
            "piston.length": None,
            "piston.outline": np.array([[0, 0], [8, 0], [8, 50], [0, 50]]) * 1e-3,
        }
    )
    assert design.operation.pressures == (1e6, 2e6, 3e6)
    assert design.assembly.form.bore.mean(np.array([0.02])) == near([1e-8], 1e-12)
    assert design.assembly.protrusion == near(0.005, 1e-9)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"cylinder.length": 30.0}, "no unit and so is in m"),
        ({"operation.temperature": 20}, "so is in K"),
        ({"cylinder": {"length": 0.03}}, 'write "cylinder.length"'),
        ([("cylinder.length", 0.03)], "must be a dict"),
    ],
)
def test_a_slip_in_python_is_explained(changes, said):
    assert said in refusal(load_design("starter").replace, changes)


@pytest.mark.parametrize("source", [None, 3, ["starter"], b"starter"])
def test_the_wrong_kind_of_design_is_named(source):
    assert "design must be a Design, a file's path" in refusal(load_design, source)


def test_a_list_in_the_changes_is_copied():
    pressures = ["1 MPa", "2 MPa"]
    design = load_design("starter", {"operation.pressures": pressures})
    pressures.append("3 MPa")
    assert design.replace({"name": "later"}).operation.pressures == (1e6, 2e6)


def test_nothing_in_a_design_can_be_changed_even_after_pickling():
    design = pickle.loads(pickle.dumps(load_design("birdcage")))
    for mapping in (design.inputs, design.materials, design.file.materials, design.document.data["piston"]):
        with pytest.raises(TypeError):
            mapping.clear()
    with pytest.raises(ValueError, match="read-only"):
        design.assembly.form.bore.deviation[0] = 0
    with pytest.raises(ValueError, match="frozen"):
        design.cylinder.length = 1


def test_a_file_that_a_change_names_is_read_afresh_and_earlier_designs_keep_theirs(tmp_path):
    design, made = load_design("starter"), []
    for deviation in (10, 50, 90):
        table = write_table(tmp_path / "bore.csv", "height (mm),deviation (nm)", [(0, 0), (40, deviation)])
        design = design.replace({"cylinder.profile": table})
        made.append(design)
    found = [one.replace({"name": "later"}).assembly.form.bore.deviation[0, 1] for one in made]
    assert found == near([10e-9, 50e-9, 90e-9], 1e-12)


def test_a_value_outside_its_own_range_is_reported_and_bars_a_budget():
    design = load_design("starter", {"unknown": {"mounting.seal_diameter": (0.017, 0.019)}})
    assert "outside its own range" in told(design, "outside-unknown")
    assert "17 mm to 19 mm" in refusal(check_unknown, design)


def test_the_reference_temperature_and_expansion_change_no_dimension():
    design = load_design("starter", {"reference_temperature": "68 °F", "materials.carbide.expansion": "4.5e-6/K"})
    assert design.file.reference_temperature == near(293.15, 1e-12)
    assert design.materials["piston"].expansion == design.materials["cylinder"].expansion == near(4.5e-6, 1e-12)
    assert design.assembly.bodies == load_design("starter").assembly.bodies
    assert "power of ten" in refusal(design.replace, {"materials.carbide.expansion": "4.5/K"})


def test_meshing_leaves_the_locale_and_the_environment_as_they_were(monkeypatch):
    """gmsh takes its locale from the environment, and extends variables that only a child process shows."""
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    before = locale.setlocale(locale.LC_ALL)
    triangulate(1e-3 * np.array([0, 1, 1 + 1j, 1j]), [[0, 1, 2, 3]])
    assert locale.setlocale(locale.LC_ALL) == before
    script = "import os; print(os.environ['PATH'], os.environ.get('PYTHONPATH'))"
    inherited = subprocess.run([sys.executable, "-S", "-c", script], capture_output=True, text=True, check=True)
    assert inherited.stdout.strip() == f"{os.environ['PATH']} {os.environ.get('PYTHONPATH')}"
