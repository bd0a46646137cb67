"""The main journeys, in real Chromium. They share one server and one page, and each starts from the design `oil`."""

import io
import os
import re
import zipfile

import pytest
from playwright.sync_api import expect

from geometries.design.loading import SHIPPED
from tests.geometries.drawings.drafting import ROD, TUBE, dxf_of
from tests.studies.designer.driving import NO_BROWSER, ROOT, Designer, chromium, find_browser, serving

expect.set_options(timeout=60_000)

OIL = (SHIPPED / "oil.toml").read_text(encoding="utf-8")
OUTSIDE = "cylinder.outer_diameter"
OIL_B = "0.889"


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    if find_browser() is None:
        if os.environ.get("PISTONFEM_REQUIRE_BROWSER"):
            pytest.fail(NO_BROWSER)
        pytest.skip(NO_BROWSER)
    home = tmp_path_factory.mktemp("designer")
    (home / "gauge.toml").write_text(OIL, encoding="utf-8")
    with serving(home, "gauge.toml") as server, chromium() as browser:
        designer = Designer(browser, server)
        expect(designer.page.locator(".header .file")).to_have_text("gauge.toml")
        yield designer


@pytest.fixture
def designer(opened):
    """Every journey also shows that the page asks nothing of any other server, and logs no error."""
    opened.start_afresh("oil")
    expect(opened.result("b")).to_have_text(re.compile(f"^{OIL_B}"))
    opened.wait_for("numbers")
    yield opened
    own = re.compile(rf"(http|ws|blob:http)://127\.0\.0\.1:{opened.server.port}/|data:")
    assert len(opened.requests) > 5 and [url for url in opened.requests if not own.match(url)] == []
    complaints, opened.complaints[:] = list(opened.complaints), []
    assert complaints == []


def assert_shown(text, value):
    """The first number in the text is this value, rounded to the last digit shown."""
    number = re.search(r"[-+]?\d+(?:\.(\d+))?", text)
    assert float(number[0]) == pytest.approx(value, abs=0.51 * 10.0 ** -len(number[1] or "")), text


def edit(designer, key, text):
    """Type a value, and wait for the results that it changes."""
    before = designer.result("b").inner_text()
    designer.box(key).fill(text)
    expect(designer.result("b")).not_to_have_text(before)
    designer.wait_for("numbers")


def test_the_results_follow_an_edit_and_are_the_command_lines(designer, ask):
    section = designer.page.locator(".section").inner_html()
    edit(designer, OUTSIDE, "16 mm")
    designer.field("materials.carbide.youngs_modulus").locator("input").nth(1).fill("6 GPa")
    changes = f'--set "{OUTSIDE}=16 mm" --set "materials.carbide.youngs_modulus=620(6) GPa"'
    solved, budget = ask(f"solve oil {changes}"), ask(f"uncertainty oil {changes}")
    top = solved["points"][-1]
    expected = {
        "b": solved["b_per_pa"] * 1e12,
        "lame": solved["lame_per_pa"] * 1e12,
        "a0": solved["a0_m2"] * 1e6,
        "fall-rate": top["fall_rate_m_per_s"] * 6e4,
        "least-gap": min(point["min_gap_m"] for point in solved["points"]) * 1e9,
    }
    for name, value in expected.items():
        assert_shown(designer.result(name).inner_text(), value)
    assert designer.page.locator(".section").inner_html() != section
    expect(designer.page.locator(".ranking")).to_contain_text("better than 6.0 GPa")
    designer.wait_for("ranking")
    assert_shown(designer.result("b", "note").inner_text(), 2 * budget["u_total_b_per_pa"] * 1e12)

    designer.press("Bearing of the seat")
    expect(designer.field("mounting.bearing").get_by_role("combobox")).to_be_focused()


def test_a_bad_value_is_marked_at_its_field_and_the_last_picture_stays(designer, run):
    picture = designer.page.locator(".section .drawing > :first-child").inner_html()
    designer.box(OUTSIDE).fill("5 mm")
    words = " ".join(run(f'solve oil --set "{OUTSIDE}=5 mm"', 2).stderr.split()).removeprefix("oil: ")
    expect(designer.field(OUTSIDE).locator(".problem")).to_have_text(words)
    expect(designer.page.locator(".pictures")).to_have_css("opacity", "0.4")
    assert designer.page.locator(".section .drawing > :first-child").inner_html() == picture
    assert designer.result("b").inner_text().startswith(OIL_B)
    designer.press("Undo")
    expect(designer.box(OUTSIDE)).to_have_value("29.5 mm")
    expect(designer.field(OUTSIDE).locator(".problem")).to_have_text("")
    expect(designer.page.locator(".pictures")).to_have_css("opacity", "1")


def test_a_closing_gap_is_shown_where_it_closes(designer, ask):
    expect(designer.field("mounting.seal_height")).to_contain_class("unused")
    designer.choose("Mounting mode", "reentrant")
    expect(designer.field("mounting.seal_height")).not_to_contain_class("unused")
    designer.box("mounting.seal_height").fill("36 mm")
    designer.box("operation.pressures").fill("28 MPa, 200 MPa")
    expect(designer.page.locator(".banner")).to_contain_text("gap closes")
    changes = '--set mounting.mode=reentrant --set "mounting.seal_height=36 mm"'
    failure = ask(f'solve oil {changes} --set "operation.pressures=28 MPa, 200 MPa"', 3)["failures"][0]
    assert_shown(designer.result("least-gap", "note").inner_text(), failure["height_m"] * 1e3)
    expect(designer.result("b")).to_have_text("–")
    expect(designer.page.locator(".section .closure")).to_have_count(2)
    expect(designer.page.locator(".gap-chart")).to_contain_text("closes here")


def test_form_and_toml_follow_each_other_and_a_reload_loses_nothing(designer):
    page, text = designer.page, designer.page.locator(".cm-content")
    edit(designer, OUTSIDE, "20 mm")
    designer.tab("TOML")
    expect(text).to_contain_text('outer_diameter = "20 mm"')
    page.locator(".cm-line", has_text="[piston]").click()
    page.keyboard.press("End")
    page.keyboard.insert_text('\nload_diameter = "4 mm')
    expect(page.locator(".banner")).to_contain_text("not valid TOML")
    page.reload()
    designer.wait_until_connected()
    designer.tab("TOML")
    page.locator(".cm-line", has_text="load_diameter").click()
    page.keyboard.press("End")
    page.keyboard.insert_text('"')
    page.keyboard.press("Tab")
    expect(text).not_to_be_focused()
    designer.tab("Inputs")
    expect(designer.box("piston.load_diameter")).to_have_value("4 mm")
    expect(designer.box(OUTSIDE)).to_have_value("20 mm")
    designer.press("Undo")
    designer.tab("TOML")
    expect(text).not_to_contain_text('"4 mm"')


def test_the_keyboard_alone_edits_slides_undoes_and_saves(designer):
    page, keyboard = designer.page, designer.page.keyboard
    keyboard.press("Alt+Shift+I")
    for _ in range(40):
        keyboard.press("Tab")
        if designer.box(OUTSIDE).evaluate("box => box === document.activeElement"):
            break
    expect(page.locator(".help")).to_contain_text(OUTSIDE)
    expect(page.locator(".highlight .lit-edge")).to_have_count(1)
    keyboard.type("24 mm")
    keyboard.press("Tab")
    keyboard.press("Tab")
    expect(designer.field(OUTSIDE).get_by_role("slider")).to_have_attribute("aria-valuenow", "24")
    keyboard.press("ArrowRight")
    expect(designer.box(OUTSIDE)).to_have_value("24.1 mm")
    keyboard.press("Control+z")
    expect(designer.box(OUTSIDE)).to_have_value("24 mm")
    keyboard.press("Control+s")
    expect(page.get_by_label("File name")).to_be_focused()
    keyboard.press("Control+a")
    keyboard.type("by keys")
    keyboard.press("Enter")
    expect(page.locator(".header .file")).to_have_text("by keys.toml")
    saved = (designer.server.folder / "by keys.toml").read_text(encoding="utf-8")
    assert saved == OIL.replace('"29.5 mm"', '"24 mm"')
    assert page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]") == [1280, 720]


def test_saving_asks_first_if_the_file_has_changed_on_disk(designer):
    path = designer.server.folder / "shared.toml"
    designer.press("Save as")
    designer.page.get_by_label("File name").fill("shared.toml")
    designer.page.get_by_role("dialog").get_by_role("button", name="Save").click()
    expect(designer.page.locator(".header .file")).to_have_text("shared.toml")
    designer.box("mounting.seal_height").fill("25 mm")
    path.write_text(OIL + "# a colleague's note\n", encoding="utf-8")
    designer.press("Save")
    expect(designer.page.get_by_role("dialog")).to_contain_text("shared.toml has changed on disk")
    assert "colleague" in path.read_text(encoding="utf-8")
    designer.press("Replace")
    expect(designer.page.locator(".header .file")).to_have_text("shared.toml")
    assert path.read_text(encoding="utf-8") == OIL.replace('"24 mm"', '"25 mm"')


def test_upright_beside_inverted_and_a_pinned_variant(designer, ask):
    designer.press("Pin")
    designer.page.get_by_role("button", name="Piston:").click()
    designer.box("piston.inner_diameter").fill("4 mm")
    expect(designer.field("piston.end_thickness").locator(".problem")).to_contain_text("is missing")
    edit(designer, "piston.end_thickness", "3 mm")
    both = ask('compare oil --set "piston.inner_diameter=4 mm" --set "piston.end_thickness=3 mm"')
    designer.tab("Upright and inverted")
    assert_shown(designer.page.locator(".delta-b").inner_text(), both["delta_b_per_pa"] * 1e12)
    budget = ask('uncertainty oil --set "piston.inner_diameter=4 mm" --set "piston.end_thickness=3 mm"')
    assert_shown(designer.page.locator(".delta-b-uncertainty").inner_text(), 2e12 * budget["u_total_delta_b_per_pa"])
    designer.tab("Pinned")
    change = designer.page.locator(".pinned tr").nth(1).locator("td").last.inner_text()
    assert_shown(change, (both["first"]["b_per_pa"] - ask("solve oil")["b_per_pa"]) * 1e12)
    expect(designer.page.locator(".pinned")).to_contain_text("Inner diameter of the piston")
    expect(designer.page.locator(".lambda-chart")).to_contain_text("pinned")
    designer.press("Unpin")
    expect(designer.page.locator(".lambda-chart")).not_to_contain_text("pinned")
    designer.page.get_by_role("button", name="Piston:").click()


def test_a_sweep_shows_progress_and_is_cancelled_and_a_tuning_meets_its_target(designer):
    page = designer.page
    designer.box("mounting.seal_diameter").focus()
    designer.tab("Sweep or tune")
    expect(page.get_by_label("From", exact=True)).to_have_value("7 mm")
    designer.box(OUTSIDE).focus()
    expect(page.get_by_label("From", exact=True)).to_have_value("14.8 mm")
    page.get_by_label("Points").fill("1000")
    designer.press("Sweep")
    expect(page.locator(".progress")).to_contain_text(re.compile("[1-9][0-9]* of 1000"))
    designer.press("Cancel")
    expect(page.locator(".progress")).to_be_hidden()
    page.get_by_label("Points").fill("3")
    page.get_by_label("Target").fill("1.1e-6/MPa")
    designer.press("Tune")
    page.get_by_role("button", name="Use").click()
    expect(designer.result("b")).to_have_text("1.100")
    assert not any(path.suffix == ".csv" for path in designer.server.folder.iterdir())


def test_a_dropped_design_is_shown_in_its_own_units_and_its_names_stay_text(designer):
    page, markup = designer.page, "<img src=x onerror=alert(1)></script>${1}`"
    design = (SHIPPED / "stepped.toml").read_text(encoding="utf-8")
    design = re.sub("name = .*", f'name = "{markup}"', design).replace('"10 MPa", "30 MPa", "50 MPa"', '"5000 psi"')
    design = design.replace('"carbide"', f'"{markup}"')
    design += f'[materials."{markup}"]\nyoungs_modulus = "600(30) GPa"\npoisson_ratio = 0.2\n'
    designer.drop({"mine.toml": design.encode(), "stepped-oil.csv": (SHIPPED / "stepped-oil.csv").read_bytes()})
    expect(page.locator(".design-name")).to_have_text(markup)
    expect(designer.result("b", "unit")).to_have_text("× 10⁻⁹/psi")
    expect(page.locator(".lambda-chart")).to_contain_text("P / psi")
    expect(page.locator(".ranking")).to_contain_text(f"Young's modulus of {markup}")
    designer.tab("Audit and budget")
    expect(page.locator(".budget")).to_contain_text(markup)
    assert page.locator("img").count() == 0
    assert markup not in page.request.get(designer.server.address).text()

    designer.press("Download")
    assert designer.download("Design as TOML") == ("mine.toml", design.encode())
    assert zipfile.ZipFile(io.BytesIO(designer.download("Design as ZIP")[1])).namelist() == [
        "mine.toml",
        "stepped-oil.csv",
    ]


def test_a_table_that_is_saved_again_on_disk_is_solved_again(designer):
    table, header = designer.server.folder / "my oil.txt", "pressure (MPa),density (kg/m3),viscosity (mPa s)\n"
    table.write_text(header + "0,900,20\n50,900,20\n")
    designer.drop({"tabled.toml": OIL.replace('"sebacate"', '{ table = "my oil.txt" }').encode()})
    expect(designer.box("operation.fluid.table")).to_have_value("my oil.txt")
    designer.wait_for("numbers")
    thin = designer.result("fall-rate").inner_text()
    table.write_text(header + "0,900,200\n50,900,200\n")
    expect(designer.result("fall-rate")).not_to_have_text(thin)
    designer.wait_for("numbers")
    assert float(designer.result("fall-rate").inner_text()) == pytest.approx(float(thin) / 10, rel=0.01)


def test_a_forgotten_table_is_marked_at_its_field_and_can_be_dropped_afterwards(designer):
    page = designer.page
    designer.drop({"lone.toml": OIL.replace('"sebacate"', '{ table = "late.csv" }').encode()})
    expect(designer.field("operation.fluid.table").locator(".problem")).to_have_text(re.compile(r"^late\.csv: "))
    expect(page.locator(".header .state")).to_have_text("Showing the design that was open before")
    designer.drop({"late.csv": (SHIPPED / "stepped-oil.csv").read_bytes()})
    designer.wait_for("numbers")
    expect(page.locator(".banner")).to_be_hidden()


def test_a_dropped_design_cannot_read_outside_the_folder(designer):
    table = designer.server.folder.parent / "private.csv"
    table.write_bytes((SHIPPED / "stepped-oil.csv").read_bytes())
    designer.drop({"prying.toml": OIL.replace('"sebacate"', f"{{ table = '{table}' }}").encode()})
    expect(designer.page.locator(".banner")).to_contain_text("lies outside")


def test_measured_areas_are_drawn_over_the_model_and_downloads_are_whole(designer, ask):
    table = ROOT / "studies" / "starters" / "fit.csv"
    with designer.page.expect_file_chooser() as chooser:
        designer.press("Open")
        designer.press("Choose files…")
    chooser.value.set_files(table)
    designer.wait_for("measured-areas")
    assert_shown(designer.page.get_by_text("Measured: λ").inner_text(), ask(f"fit '{table}'")["lambda_per_pa"] * 1e12)
    expect(designer.page.locator(".measured-areas .chart")).to_contain_text(re.compile("measured.*model"))
    designer.drop({"notes.csv": b"when,who\nMonday,me\n"})
    expect(designer.page.locator(".q-notification", has_text="notes.csv")).to_contain_text("no table of areas")
    designer.press("Close")

    designer.press("Download")
    designer.choose("Figure", "Gap")
    name, figure = designer.download("Figure as SVG")
    assert name == "oil-gap.svg" and figure.rstrip().endswith(b"</svg>")
    name, report = designer.download("Report as HTML")
    assert name == "oil-report.html" and b"28 MPa oil unit" in report and b"</html>" in report


def test_dropped_drawings_start_a_design(designer):
    designer.drop({"a.dxf": dxf_of(TUBE), "b.dxf": dxf_of(ROD)})
    expect(designer.box("piston.drawing")).to_have_value("b.dxf")
    expect(designer.result("a0")).to_have_text(re.compile(r"^78\.5"))
