import pickle
import tomllib

import numpy as np
import pytest

from geometries import load_design
from geometries.reading import units
from geometries.reading.documents import document_from_data, document_from_text, read_document
from geometries.reading.headers import Column
from geometries.reading.quantities import read_quantity
from geometries.reading.settings import read_setting, split_list, write_setting
from tests.samples import near, refusal

COLUMNS = (Column("height", (units.LENGTH,)),)


def write_heights(path, height):
    path.write_text(f"height (m)\n{height}\n", "utf-8")


def height(document, name="bore.csv"):
    return document.table(name, COLUMNS)["height"][0]


def test_a_change_is_copied_and_nothing_in_a_document_can_be_changed(tmp_path):
    pressures, array = ["1 MPa"], np.array([1.0, 2.0])
    changes = {"operation.pressures": pressures, "part": {"Heights": array, "file": tmp_path}}
    document = document_from_text("[operation]\nfluid = 'air'", tmp_path).changed(changes)
    pressures.append("2 MPa")
    array[0] = 7
    for copy in (document, pickle.loads(pickle.dumps(document))):
        assert copy.data["part"] == {"heights": [1.0, 2.0], "file": str(tmp_path)}
        assert copy.data["operation"]["pressures"] == copy.changes[0][1] == ["1 MPa"]
        for container in (copy.data, copy.data["operation"], copy.changes[0][1], copy.attachments):
            with pytest.raises(TypeError):
                container.clear()


def test_a_design_shares_nothing_that_can_be_changed():
    design = load_design("starter")
    with pytest.raises(AttributeError):
        design.piston.diameter.u = 1.0
    with pytest.raises(TypeError):
        design.file.materials.clear()
    with pytest.raises(TypeError):
        design.piston.diameter.kind.units["mm"] = 1.0


def test_a_file_that_a_change_names_is_read_afresh_and_the_others_stay_as_read(tmp_path):
    write_heights(tmp_path / "bore.csv", 1)
    base = document_from_text("profile = 'bore.csv'", tmp_path)
    assert height(base) == 1
    for value in (2, 3):
        write_heights(tmp_path / "bore.csv", value)
        assert height(base.changed({"profile": "bore.csv"})) == value
    assert height(base) == height(base.changed({"name": "other"})) == 1
    assert [table.source for table in pickle.loads(pickle.dumps(base)).tables] == ["bore.csv"]
    assert base.changed({"profile": None}).tables == ()


def test_a_profile_that_is_rewritten_in_a_loop_changes_the_design(tmp_path):
    base, path, areas = load_design("starter"), tmp_path / "bore.csv", set()
    for deviation in (10, 50):
        path.write_text(f"height (mm),deviation (nm)\n0,0\n40,{deviation}\n", "utf-8")
        design = base.replace({"cylinder.profile": str(path)})
        areas.add(design.document.tables[0]["deviation"][-1].round(12))
    assert areas == {10e-9, 50e-9}


def test_a_linked_file_reads_its_own_tables_beside_it(tmp_path):
    (tmp_path / "set").mkdir()
    (tmp_path / "set" / "masses.toml").write_text("pieces = 'bore.csv'", "utf-8")
    write_heights(tmp_path / "set" / "bore.csv", 5)
    document = document_from_text("", tmp_path)
    assert height(document.linked("set/masses.toml")) == 5
    assert len(document.tables) == 1 and list(document.attachment_hashes) == ["set/masses.toml"]


@pytest.fixture
def confined(tmp_path):
    for folder in ("dropped", "design", "design-other"):
        (tmp_path / folder).mkdir()
    write_heights(tmp_path / "design" / "bore.csv", 1)
    write_heights(tmp_path / "design-other" / "secret.csv", 2)
    folders = [tmp_path / "dropped", tmp_path / "design"]
    document = document_from_text("", folders[0], allowed_folders=folders)
    return pickle.loads(pickle.dumps(document.changed({"name": "x"})))


def test_a_confined_document_looks_in_its_folders_in_order(confined, tmp_path):
    assert height(confined) == height(confined, str(tmp_path / "design" / "bore.csv")) == 1
    write_heights(tmp_path / "dropped" / "bore.csv", 3)
    assert height(confined.changed({"profile": "bore.csv"})) == 3
    assert "no such file" in refusal(height, confined, "absent.csv")


@pytest.mark.parametrize("file", ["secret.csv", "absent.csv"])
@pytest.mark.parametrize("folder", ["../design-other/", "..\\design-other\\", "a/../../design-other/", "{}/", "/{}/"])
def test_a_confined_document_reads_nothing_outside_and_does_not_say_what_is_there(confined, tmp_path, folder, file):
    assert "outside" in refusal(height, confined, folder.format(tmp_path / "design-other") + file)


def test_neither_a_link_nor_a_linked_document_leads_outside(confined, tmp_path):
    (tmp_path / "design" / "masses.toml").write_text("", "utf-8")
    assert "outside" in refusal(height, confined.linked("masses.toml"), "../design-other/secret.csv")
    try:
        (tmp_path / "design" / "link.csv").symlink_to(tmp_path / "design-other" / "secret.csv")
        (tmp_path / "design" / "folder").symlink_to(tmp_path / "design-other", target_is_directory=True)
    except OSError:
        pytest.skip("this account may not make links")
    assert all("outside" in refusal(height, confined, name) for name in ("link.csv", "folder/secret.csv"))


def test_a_document_from_data_has_the_text_that_says_the_same(tmp_path):
    data = {
        "name": 'It\'s "A"\n',
        "piston": {"outline": [["0 mm", "1 mm"]], "hollow": True},
        "unknown": {"a.b": "1..2"},
    }
    document = document_from_data(data, tmp_path)
    assert tomllib.loads(document.text) == document.data == data


@pytest.mark.parametrize("text", ["35.82246(3) mm", "3 ± 1 mm rectangular", "550 ± 0.00001 nm (k = 2)"])
def test_a_setting_keeps_a_quantitys_digits_and_uncertainty(text):
    quantity = read_quantity(text, units.LENGTH)
    again = read_quantity(read_setting(write_setting("length", quantity))[1], units.LENGTH)
    assert (again, again.u) == near((quantity, quantity.u), 1e-11) and again.rectangular == quantity.rectangular


def test_a_list_is_not_cut_within_an_uncertainty():
    items = ["1,5 ± 0,1 mm, k = 2", "2 ± 1 mm (k=2, 95 %)", "3 mm"]
    assert split_list(", ".join(items)) == split_list("; ".join(items)) == items


@pytest.mark.parametrize(
    ("name", "encoding"), [("表示", "cp932"), ("圧力天びん ソ", "cp932"), ("活塞式压力计", "gbk"), ("Größe", "cp1252")]
)
def test_a_name_in_a_code_page_is_read_as_written(tmp_path, name, encoding):
    (tmp_path / "d.toml").write_bytes(f'name = "{name}"\nlength = "3 mm"\n'.encode(encoding))
    assert read_document(tmp_path / "d.toml").data == {"name": name, "length": "3 mm"}
