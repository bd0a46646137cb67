"""The manual's commands run, and print what it says they print."""

import re
from decimal import Decimal
from pathlib import Path

import pytest

import fem
import geometries
import pistonfem
import studies
from geometries.design.schema import json_schema
from tests.samples import ROOT

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
NUMBER = r"[-+]?\d+(?:\.\d+)?(?:e[-+]\d+)?"


def text_of(page):
    return PAGES[page].read_text("utf-8")


def same_line(quoted, printed):
    """A mesh differs a little between machines, so a number may move by 0.1 % or by its last digit."""
    if re.sub(NUMBER, "#", quoted).split() != re.sub(NUMBER, "#", printed).split():
        return False
    pairs = zip(re.findall(NUMBER, quoted), re.findall(NUMBER, printed), strict=True)
    return all(
        float(b) == pytest.approx(float(a), rel=1e-3, abs=1.5 * 10.0 ** Decimal(a).as_tuple().exponent)
        for a, b in pairs
    )


@pytest.mark.parametrize("page", [page for page in PAGES if re.search("^pistonfem |^```python", text_of(page), re.M)])
def test_a_pages_commands_run_and_print_what_it_quotes(run, monkeypatch, capsys, page):
    monkeypatch.setenv("MPLBACKEND", "agg")
    printed, notebook = [], {}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL):
        if language == "toml" and (name := re.match(r"# (\S+\.toml)", block)):
            Path(name[1]).write_text(block, "utf-8")
        elif language == "python":
            exec(block, notebook)
            printed = capsys.readouterr().out.splitlines()
        elif language == "sh":
            lines = re.findall(r"^(?:pistonfem|\./run) (?!test|serve)([^#\n]*)", block, re.MULTILINE)
            printed = [shown for line in lines for shown in run(line).stdout.splitlines()]
        elif language == "text":
            for quoted in block.splitlines():
                assert any(same_line(quoted, shown) for shown in printed), quoted


@pytest.mark.parametrize("page", PAGES)
def test_every_link_and_figure_exists_and_the_readme_lists_the_page(page):
    for link in re.findall(r'(?:\]\(|src=")([^)"#]+)', text_of(page)):
        assert (PAGES[page].parent / link).is_file(), link
    assert page == "README.md" or f"(docs/{page})" in text_of("README.md")


@pytest.mark.parametrize("page", PAGES)
def test_every_link_to_a_heading_finds_it(page):
    for target, anchor in re.findall(r"\]\(([\w/.-]*)#([^)]+)\)", text_of(page)):
        headings = re.findall(r"^#+ (.+)", text_of(Path(target).name or page), re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_key_of_the_design_file_is_in_its_reference():
    schema, words = json_schema(), set(re.findall(r"\w+", text_of("design-file.md")))
    assert {key for model in (schema, *schema["$defs"].values()) for key in model["properties"]} <= words


@pytest.mark.parametrize("package", [geometries, fem, studies, pistonfem])
def test_every_public_name_exists_and_is_in_the_manual(package):
    for name in package.__all__:
        assert getattr(package, name).__name__ == name
        assert f"`{name}" in text_of("python.md")
