import dataclasses
import json
import tomllib

import jsonschema
import numpy as np
import pytest

from geometries import limits, load_design, shipped_designs
from geometries.design.loading import SHIPPED
from geometries.design.schema import json_schema
from geometries.reading.documents import read_setting, write_setting
from tests.samples import REFERENCE, ROOT, near, points, reference, refusal

STARTER = (SHIPPED / "starter.toml").read_text("utf-8")


def from_text(tmp_path, content):
    path = tmp_path / "gauge.toml"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load_design(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp1250", "mac_roman"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_design_reads_the_same_however_it_was_saved(tmp_path, encoding, end):
    text = STARTER.replace("500 ± 50 nm", "0,5 ± 0,05 µm").replace("\n", end)
    design, clean = from_text(tmp_path, text.encode(encoding)), load_design("starter")
    assert design.inputs == clean.inputs
    assert design.cylinder.clearance.u == near(50e-9, 1e-12)


def test_keys_keywords_and_names_take_any_letter_case(tmp_path):
    text = STARTER.replace("[piston]", "[Piston]").replace("clearance =", "CLEARANCE =")
    design = from_text(tmp_path, text.replace('"carbide"', '"Tungsten Carbide"').replace('"gauge"', '"Absolute"'))
    assert design.inputs == load_design("starter").inputs
    assert design.operation.reference == "absolute"
    assert load_design("OIL", {"mounting.mode": "Re-Entrant"}).mounting.mode == "reentrant"


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"piston.material.youngs_modulus": "630 MPa"}, ["youngs_modulus is 630 MPa", "Did you mean GPa?"]),
        ({"operation.pressures": ["7 mPa"]}, ["operation.pressures.0", "Did you mean MPa?"]),
        ({"cylinder.clearance": "0.5 mm"}, ["cylinder.clearance is 0.5 mm", "Did you mean nm or µm?"]),
        ({"piston.material.poisson_ratio": float("nan")}, ["poisson_ratio", "not a number"]),
        ({"piston.length": 60}, ["piston.length", "has no unit"]),
        ({"piston.lenght": "60 mm"}, ["piston.lenght is not a known key", 'Did you mean "length"?']),
        ({"cylinder.seal_diameter": "20 mm"}, ["Does it belong under [mounting]?"]),
        ({"piston.diameter": None}, ["piston.diameter is missing"]),
        ({"piston.material": "carbyde"}, ["piston.material", 'Did you mean "carbide"?']),
        ({"operation.fluid": "nitrogn"}, ["operation.fluid", 'Did you mean "nitrogen"?']),
        ({"operation.temperature": "23 K"}, ["operation.temperature", "°C"]),
        ({"operation.pressures": ["1 MPa", "10 bar"]}, ["operation.pressures", "twice"]),
        ({"operation.fluid": "sebacate", "operation.flow": "rarefied"}, ["operation.flow", "liquid"]),
        ({"cylinder.outer_diameter": "15 mm"}, ["cylinder.outer_diameter is 15 mm", "Did you give a radius?"]),
        ({"cylinder.diameter": "15.999 mm"}, ["cylinder.diameter", "radial clearance of -500 nm"]),
        ({"piston.inner_diameter": "10 mm"}, ["piston.end_thickness is missing"]),
        ({"piston.inner_diameter": "17 mm", "piston.end_thickness": "3 mm"}, ["piston.inner_diameter", "smaller"]),
        ({"piston.inner_diameter": "9 mm", "piston.end_thickness": "70 mm"}, ["piston.end_thickness", "no hollow"]),
        ({"piston.protrusion": "70 mm"}, ["piston.protrusion", "outside the bore"]),
        ({"piston.load_diameter": "20 mm"}, ["piston.load_diameter", "wider than the top face"]),
        ({"piston.head": {"diameter": "20 mm", "length": "5 mm"}, "piston.protrusion": "2 mm"}, ["collide"]),
        ({"mounting.seal_diameter": "60 mm"}, ["mounting.seal_diameter", "off the lower face"]),
        ({"mounting.mode": "controlled-clearance"}, ["mounting.jacket_pressure is missing"]),
        ({"mounting.mode": "reentrant", "mounting.seal_height": "50 mm"}, ["mounting.seal_height", "0 to 40 mm"]),
        ({"format": 2}, ["Upgrade pistonfem"]),
        ({"operation.pressures": [f"{p + 1} kPa" for p in range(limits.PRESSURES + 1)]}, ["limit of 1000"]),
        ({"cylinder.outer_diameter": "16.05 mm"}, ["cylinder", "as long as it is thick"]),
        ({"piston.length": None, "piston.outline": points(*[(1, 1)] * 1001)}, ["piston.outline", "limit of 1000"]),
    ],
)
def test_a_slip_is_named_by_its_key_with_a_remedy(changes, said):
    message = refusal(load_design, "starter", changes)
    assert message.startswith("starter: ")
    assert all(words in message for words in said), message


def test_all_of_a_files_errors_are_told_at_once(tmp_path):
    text = STARTER.replace('"60 mm"', '"60"').replace("outer_diameter", "outer_diamter").replace('"gauge"', '"gage"')
    lines = refusal(from_text, tmp_path, text).split("\n")
    assert sorted(line.split("gauge.toml: ")[1].split()[0] for line in lines) == [
        "cylinder.outer_diamter",
        "operation.reference",
        "piston.length",
    ]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (STARTER.replace('"60 mm"', "60 mm"), "needs quotes"),
        (STARTER.replace('"60 mm"', "“60 mm”"), "straight quotation marks"),
        (STARTER + "[piston]\n", "each table once"),
        ("a = " + "[" * 5000, "not valid TOML"),
        ("#" * (limits.TOML_BYTES + 1), "over the limit"),
    ],
    ids=range(5),
)
def test_a_file_that_is_not_toml_gets_a_remedy(tmp_path, text, said):
    assert said in refusal(from_text, tmp_path, text)


def test_a_missing_file_and_a_misspelt_name_are_told_apart(tmp_path):
    assert "no such file" in refusal(load_design, tmp_path / "absent.toml")
    assert 'Did you mean "starter"?' in refusal(load_design, "startr")


def test_a_design_is_frozen_and_replace_leaves_it_as_it_was():
    design = load_design("starter")
    assert design.replace({"cylinder.length": "30 mm"}).cylinder.length == 0.03
    assert design.cylinder.length == 0.04
    with pytest.raises(dataclasses.FrozenInstanceError):
        design.name = "other"


def test_a_shared_material_is_one_input_and_two_inline_tables_are_two():
    def moduli(design):
        return [key for key in design.inputs if key.endswith("youngs_modulus")]

    assert moduli(load_design("starter")) == ["materials.carbide.youngs_modulus"]
    assert moduli(reference("oil-simple")) == ["piston.material.youngs_modulus", "cylinder.material.youngs_modulus"]


def test_setting_a_key_takes_the_place_of_its_rival():
    assert load_design("starter", {"cylinder.diameter": "16.002 mm"}).assembly.clearance == near(1e-6, 1e-9)


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("cylinder.length=40,5 mm", "40,5 mm"),
        ("mounting.jacket_ratio = 0.5", 0.5),
        ("operation.pressures=[1,5 MPa, 2 MPa]", ["1,5 MPa", "2 MPa"]),
        ('operation.fluid={ real_gas = "helium" }', {"real_gas": "helium"}),
        ("piston.protrusion=", None),
    ],
)
def test_a_setting_is_toml_or_bare_text_and_is_written_back(setting, value):
    key, found = read_setting(setting)
    assert found == value
    assert read_setting(write_setting(key, found)) == (key, value)


def test_a_liquids_table_must_reach_the_highest_pressure():
    assert "ends at 100 MPa" in refusal(load_design, "stepped", {"operation.pressures": ["120 MPa"]})


def test_a_key_of_another_mounting_warns_if_no_mode_is_given():
    design = load_design("starter", {"mounting.mode": None, "mounting.jacket_ratio": 0.5})
    assert "mounting.jacket_ratio is not used" in design.warnings[0]


@pytest.mark.parametrize("name", ["pg38", "pg39", "sabuga"])
def test_every_input_of_a_real_gauge_says_where_it_comes_from(name):
    design = load_design(name)
    inputs = {
        key.removesuffix(f".{index}") for key in design.inputs for index in [key.rpartition(".")[2]] if index.isdigit()
    }
    inputs |= {key for key in design.inputs if not key[-1].isdigit()} - {"operation.temperature"}
    assert inputs <= set(design.file.provenance)


def test_every_other_shipped_design_says_that_it_is_synthetic():
    assert all("synthetic" in load_design(name).name for name in set(shipped_designs()) - {"pg38", "pg39", "sabuga"})


def test_the_published_schema_is_current():
    assert json.loads((ROOT / "docs" / "design.schema.json").read_text("utf-8")) == json_schema()


def test_the_schema_takes_every_sample_and_refuses_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(json_schema())
    for path in [*SHIPPED.glob("*.toml"), *REFERENCE.glob("*.toml")]:
        validator.validate(tomllib.loads(path.read_text("utf-8")))
    assert not validator.is_valid(tomllib.loads(STARTER.replace("outer_diameter", "outer_diamter")))


def test_any_value_under_any_key_gives_a_design_or_our_own_error():
    from geometries import InputError

    random, outcomes = np.random.default_rng(1), set()
    values = [None, "", "x", 0, -1, 1e300, True, [], {}, [[]], ["1 mm"], {"a": 1}, "0 mm", "-3 mm", "1 µm", "2 m"]
    values += ["5 mm", "8 mm", "16 mm", "36 mm", ["0 mm", "0 mm"], points((0, 0), (0, 0)), "outer", "inverted"]
    for name in shipped_designs():
        design = load_design(name)
        keys = [
            f"{part}.{key}"
            for part in ("piston", "cylinder", "mounting", "operation")
            for key in vars(getattr(design, part))
        ]
        keys += [*design.inputs, *vars(design.file)]
        for _ in range(250):
            try:
                design.replace({str(random.choice(keys)): values[random.integers(len(values))]})
                outcomes.add("design")
            except InputError as error:
                assert str(error).startswith(f"{name}: ")
                outcomes.add("refused")
    assert outcomes == {"design", "refused"}
