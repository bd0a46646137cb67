"""The manual explains every kind of warning, and no kind that is gone."""

import re

from tests.samples import ROOT

PAGE = (ROOT / "docs" / "warnings.md").read_text("utf-8")
SOURCE = "\n".join(
    path.read_text("utf-8") for package in ("geometries", "fem", "studies") for path in (ROOT / package).rglob("*.py")
)


def test_every_kind_that_is_raised_is_explained():
    raised = set(re.findall(r'(?:Remark\(|notes\.add\(|_remark\(|_warn\()\s*"([a-z-]+)"', SOURCE))
    of_tables = (ROOT / "geometries" / "reading" / "table_warnings.py").read_text("utf-8")
    raised |= set(re.findall(r'yield "([a-z-]+)",', of_tables))
    assert {"rarefaction", "hidden-rows"} <= raised
    assert {kind for kind in raised if f"`{kind}`" not in PAGE} == set()


def test_every_kind_that_is_explained_is_raised():
    first_cells = re.findall(r"^\| (`[^|]*)\|", PAGE, re.MULTILINE)
    explained = set(re.findall(r"`([^`]+)`", " ".join(first_cells)))
    assert "rarefaction" in explained
    assert {kind for kind in explained if f'"{kind}"' not in SOURCE} == set()
