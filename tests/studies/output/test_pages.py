"""How any outcome is set out on pages, tried on made-up content and on one whole report."""

import re
from pathlib import Path

import pypdf
import pytest

import pistonfem as pf
from studies.output import lettering
from studies.output.blocks import Outcome, Picture, Section, Series, Table, Text
from studies.output.images import drawn
from studies.output.lettering import MissingFontWarning
from studies.views import outcome_of

SLIM = Path(__file__).parent.parent / "slim-psi.toml"
EASTERN = "活塞 ピストン 피스톤"
BLANK = Picture("A plot.", lambda figure: figure.add_subplot(), 0.2)


def pages_of(result, folder):
    pf.write_report(result, folder / "pages.pdf")
    return [page.extract_text() for page in pypdf.PdfReader(folder / "pages.pdf").pages]


def tables(lengths):
    return [
        Section(f"Part {part}", [Table([Series("name", [f"<{part}:{row}>" for row in range(length)])], f"Of {part}.")])
        for part, length in enumerate(lengths)
    ]


@pytest.fixture(scope="module")
def slim(tmp_path_factory):
    report = pf.report(SLIM)
    return report, pages_of(report, tmp_path_factory.mktemp("slim"))


def test_a_short_table_stays_on_one_page_with_its_heading_and_a_long_one_loses_no_row(tmp_path):
    lengths = [25, 30, 7, 28, 19, 30, 150, 12, 26]
    pages = pages_of(Outcome("Made up", {}, tables(lengths)), tmp_path)
    for part, length in enumerate(lengths):
        holding = [page for page in pages if f"<{part}:" in page]
        assert f"Part {part}" in holding[0] and f"Table {part + 1}. Of {part}." in holding[0]
        assert sum(page.count(f"<{part}:") for page in holding) == length
        assert (len(holding) == 1) == (length <= 30)
    for number, page in enumerate(pages, 1):
        assert f"page {number} of {len(pages)}" in page and "Made up" in page


def test_a_first_page_keeps_to_one_page_however_many_warnings_it_has(tmp_path):
    warnings = [f"Number {number}. " + "Mind this. " * 25 for number in range(30)]
    [page] = pages_of(Outcome("Made up", {}, tables([3]), warnings, front_page=True), tmp_path)
    assert page.count("Warning.") == 30


def test_the_warnings_of_any_result_come_before_its_pictures(tmp_path):
    blocks = [Text("The result."), BLANK]
    [page] = pages_of(Outcome("Made up", {}, [Section("", blocks)], ["Mind this."]), tmp_path)
    assert page.index("The result.") < page.index("Mind this.") < page.index("Figure 1.")


def test_the_contents_lead_to_every_heading_and_print_has_its_header_and_page_numbers(tmp_path):
    pf.write_report(Outcome("</style>", {}, tables([2] * 4)), tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    links = re.findall(r'<a href="#([^"]+)">(?:\d|Appendix A)\. ([^<]+)', page)
    assert len(links) == 5 and links == re.findall(r'<section id="([^"]+)"[^>]*>\s*<h2>([^<]+)', page)
    assert "counter(pages)" in page and page.count("</style>") == 1


def test_a_report_is_nine_pages_at_most_and_numbers_its_captions_which_all_differ(slim):
    _, pages = slim
    assert len(pages) <= 9 and "Appendix A. Inputs" in "".join(pages[-2:])
    for kind in ("Figure", "Table"):
        numbers, captions = zip(*re.findall(rf"^{kind} (\d+)\. (.*)", "\n".join(pages), re.MULTILINE), strict=True)
        assert list(map(int, numbers)) == list(range(1, len(numbers) + 1)) and len(set(captions)) == len(numbers) > 5


def test_a_report_is_in_the_units_of_its_design_and_keeps_keys_out_of_its_tables(slim):
    report, pages = slim
    assert "10⁻⁹/psi" in pages[0] and "in²" in pages[0] and "2000 to 10000 psi" in pages[0]
    assert not re.search(r"MPa|\bmm\b|\bnm\b", "".join(pages))
    body = [block for section in outcome_of(report).sections if not section.appendix for block in section.blocks]
    cells = {cell for block in body if isinstance(block, Table) for row in block.rows for cell in row}
    assert "Young's modulus of the cylinder" in cells and not any("youngs_modulus" in cell for cell in cells)
    assert "cylinder.material.youngs_modulus" in "".join(pages[-2:])


def test_the_summary_is_the_first_page_and_nothing_else(slim, tmp_path):
    [page] = pages_of(pf.report(SLIM, summary=True), tmp_path)
    assert page.replace("page 1 of 1", "") == re.sub(r"page 1 of \d", "", slim[1][0])


@pytest.mark.filterwarnings("error::studies.output.lettering.MissingFontWarning")
def test_chinese_japanese_and_korean_letters_come_from_a_font_that_has_them(tmp_path):
    if not any(re.search("CJK|WenQuanYi Zen Hei", family) for family in lettering.system_families()):
        pytest.skip("no Chinese, Japanese or Korean font is installed")
    [page] = pages_of(Outcome(EASTERN, {}, [Section("", [Text("Nothing else.")])]), tmp_path)
    assert EASTERN in page and "Warning" not in page
    with drawn(BLANK, title=EASTERN) as figure:
        usual, *borrowed = figure.texts[0].get_fontfamily()
    assert usual == lettering.USUAL_FONT and borrowed


def test_letters_that_no_font_has_are_named_on_the_page_and_in_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(lettering, "system_families", lambda: [lettering.USUAL_FONT])
    with pytest.warns(MissingFontWarning, match=r"U\+6D3B"):
        [page] = pages_of(Outcome("活", {}, [Section("", [Text("Nothing else.")])]), tmp_path)
    assert "Install a font" in " ".join(page.split())
    with pytest.warns(MissingFontWarning, match="empty boxes"), drawn(BLANK, title="活"):
        pass
