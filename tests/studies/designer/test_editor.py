import os
import shutil
from pathlib import Path

import pytest

from geometries import InputError, load_design
from geometries.design.doubts import PLACEHOLDER
from geometries.design.loading import SHIPPED
from studies.designer.editing import dropping
from studies.designer.editing.dropping import keep_dropped
from studies.designer.editing.editor import Editor
from studies.designer.editing.saving import ConflictError

LENGTH = ("piston", "length")
OIL_TABLE = (SHIPPED / "stepped-oil.csv").read_bytes()
STEPPED = (SHIPPED / "stepped.toml").read_bytes()


@pytest.fixture
def home(folder):
    (folder / "home").mkdir()
    for name in ("stepped.toml", "stepped-oil.csv"):
        shutil.copyfile(SHIPPED / name, folder / "home" / name)
    return folder / "home"


@pytest.fixture
def editor(home):
    return Editor(str(home / "stepped.toml"))


@pytest.fixture
def drop(editor, folder):
    (folder / "scratch").mkdir()

    def dropped(files):
        found = keep_dropped(files, editor.draft, editor.home, folder / "scratch")
        editor.open(found.draft)
        return found

    return dropped


def test_the_keystrokes_in_one_field_are_one_step_and_keep_its_comment(editor):
    original = editor.draft.text
    for typed in (None, "5", "57", "57 mm"):
        editor.set_value(LENGTH, typed)
    edited = original.replace('"56 mm"', '"57 mm"')
    assert editor.draft.text == edited and "# overall, with the head" in edited
    editor.finish_step()
    editor.set_value(LENGTH, "58 mm")
    editor.undo()
    assert editor.draft.text == edited
    editor.undo()
    assert editor.draft.text == original and not editor.can_undo and not editor.is_edited
    editor.redo()
    assert editor.draft.text == edited and editor.is_edited


def test_a_property_of_a_built_in_material_is_written_with_its_others(editor):
    editor.set_value(("materials", "carbide", "youngs_modulus"), "500 GPa")
    inputs = editor.draft.design().inputs
    assert inputs["materials.carbide.youngs_modulus"] == 500e9
    assert inputs["materials.carbide.poisson_ratio"] == load_design("stepped").inputs["materials.carbide.poisson_ratio"]


def test_a_placeholder_that_is_replaced_is_no_longer_warned_of(editor):
    marked = ("piston.length", "cylinder.length")
    editor.set_text(editor.draft.text + "[provenance]\n" + "".join(f'"{key}" = "{PLACEHOLDER}"\n' for key in marked))
    editor.set_value(LENGTH, "57 mm")
    assert list(editor.draft.design().file.provenance) == ["cylinder.length"]
    editor.set_value(LENGTH, "56 mm")
    assert tuple(editor.draft.design().file.provenance) == marked


@pytest.mark.parametrize("start", [b"", b"\xef\xbb\xbf"])
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_saving_changes_only_what_was_edited(home, start, line_end):
    path, content = home / "stepped.toml", start + STEPPED.replace(b"\n", line_end)
    path.write_bytes(content)
    path.chmod(0o640)
    mode, editor = path.stat().st_mode, Editor(str(path))
    editor.set_value(LENGTH, "57 mm")
    editor.save()
    assert path.read_bytes() == content.replace(b'"56 mm"', b'"57 mm"')
    assert path.stat().st_mode == mode and not editor.is_edited
    assert sorted(file.name for file in home.iterdir()) == ["stepped-oil.csv", "stepped.toml"]


def test_a_failed_save_leaves_the_old_file_whole(editor, home, monkeypatch):
    def fill_the_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    editor.set_value(LENGTH, "57 mm")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(InputError, match="No space left"):
        editor.save()
    assert (home / "stepped.toml").read_bytes() == STEPPED and len(list(home.iterdir())) == 2 and editor.is_edited


def test_a_file_that_changed_on_disk_is_replaced_only_when_told(editor, home):
    path, theirs = home / "stepped.toml", STEPPED + b"# a colleague's note\n"
    editor.set_value(LENGTH, "57 mm")
    path.write_bytes(theirs)
    with pytest.raises(ConflictError, match="changed on disk"):
        editor.save()
    assert path.read_bytes() == theirs
    editor.load_from_disk()
    assert "colleague" in editor.draft.text and not editor.is_edited
    editor.undo()
    path.write_bytes(theirs + b"# and another\n")
    editor.save(overwrite=True)
    assert b"57 mm" in path.read_bytes()


def test_a_shipped_design_is_saved_in_the_working_folder_with_its_table(folder):
    editor = Editor("Stepped")
    assert editor.file is None
    (folder / "stepped-oil.csv").write_text("mine")
    with pytest.raises(ConflictError, match=r"stepped-oil\.csv"):
        editor.save("mine")
    (folder / "stepped-oil.csv").unlink()
    assert editor.save("mine") == folder.resolve() / "mine.toml"
    assert load_design(folder / "mine.toml").name == load_design("stepped").name


@pytest.mark.parametrize("name", ["../out", "..\\out", "/out", "C:out", "sub/out", "..", " ", "a\0b", "x" * 300])
def test_a_name_to_save_under_cannot_lead_elsewhere(editor, folder, name):
    with pytest.raises(InputError, match="not a plain file name"):
        editor.save(name, overwrite=True)
    assert len(list(folder.rglob("*"))) == 3


@pytest.mark.skipif(os.name != "posix", reason="making a link needs privileges on Windows")
def test_links_that_leave_the_folder_are_neither_read_nor_written(editor, home, folder):
    (folder / "outside.csv").write_bytes(OIL_TABLE)
    for name in ("link.csv", "link.toml"):
        (home / name).symlink_to(folder / "outside.csv")
    with pytest.raises(InputError, match="leads out of"):
        editor.save("link.toml", overwrite=True)
    editor.set_value(("operation", "fluid", "table"), "link.csv")
    with pytest.raises(InputError, match="outside"):
        editor.draft.design()
    assert editor.draft.named_files() == {} and (folder / "outside.csv").read_bytes() == OIL_TABLE


@pytest.mark.parametrize(
    "place", [("operation", "fluid", "table"), ("cylinder", "profile"), ("piston", "profile")], ids=str
)
@pytest.mark.parametrize("way", ["../outside.csv", "..\\outside.csv", "absolute"])
def test_a_design_cannot_name_a_file_outside_its_folder(editor, folder, place, way):
    (folder / "outside.csv").write_bytes(OIL_TABLE)
    editor.set_value(place, str(folder / "outside.csv") if way == "absolute" else way)
    with pytest.raises(InputError, match="lies outside"):
        editor.draft.design()
    assert all(name.name != "outside.csv" for name in editor.draft.named_files())


def test_a_dropped_design_finds_its_dropped_table_and_is_saved_with_it(editor, home, drop):
    opened = editor.draft
    found = drop({"new.toml": STEPPED.replace(b"stepped-oil.csv", b"tables/oil.csv"), "oil.csv": OIL_TABLE})
    assert (
        found.unnamed == [] and editor.file is None and "tables/oil.csv" in editor.draft.design().document.attachments
    )
    editor.save()
    assert (home / "tables" / "oil.csv").read_bytes() == OIL_TABLE and load_design(home / "new.toml")
    editor.undo()
    assert editor.draft == opened and editor.file.name == "stepped.toml"


def test_a_dropped_table_stands_in_for_the_one_on_disk_until_it_is_saved(editor, home, drop):
    newer = b"# measured again\n" + OIL_TABLE
    drop({"stepped-oil.csv": newer})
    assert editor.draft.design().document.attachments["stepped-oil.csv"] == newer and editor.is_edited
    with pytest.raises(ConflictError, match=r"stepped-oil\.csv"):
        editor.save()
    editor.save(overwrite=True)
    assert (home / "stepped-oil.csv").read_bytes() == newer and not editor.is_edited


def test_once_saved_a_design_reads_the_table_beside_it_and_not_the_shipped_one(folder):
    editor = Editor("stepped")
    editor.save("mine")
    (folder / "stepped-oil.csv").write_bytes(b"# measured again\n" + OIL_TABLE)
    assert editor.draft.design().document.attachments["stepped-oil.csv"].startswith(b"# measured again")
    assert not editor.is_edited


def test_a_table_that_changes_on_disk_outdates_the_draft_but_is_no_edit(editor, home):
    table = home / "stepped-oil.csv"
    assert not editor.notice_changed_files()
    for change in (table.unlink, lambda: table.write_bytes(OIL_TABLE), lambda: table.write_bytes(OIL_TABLE + b"\n")):
        before = editor.draft
        change()
        assert editor.notice_changed_files() and editor.draft != before
        assert not editor.notice_changed_files()
    assert not editor.is_edited and not editor.can_undo


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"../x.csv": b""}, "cannot be a file's name"),
        ({"a.toml": b"", "b.toml": b""}, "one at a time"),
        ({"a.toml": b"\0\1\2\xff"}, "not a text file"),
        ({f"{number}.csv": b"" for number in range(21)}, "at most 20 files"),
        ({"a.csv": bytes(1001)}, "MB of dropped files"),
    ],
)
def test_what_cannot_be_dropped_is_refused_with_the_reason(editor, drop, monkeypatch, files, words):
    monkeypatch.setattr(dropping, "KEPT_BYTES", 1000)
    with pytest.raises(InputError, match=words):
        drop(files)
    assert not editor.can_undo
