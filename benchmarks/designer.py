"""How soon the designer's page follows an edit, in Chromium. With a file's name, take the manual's screenshot."""

import statistics
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks.measuring import print_table
from tests.studies.designer.driving import NO_BROWSER, Designer, chromium, find_browser, serving

TARGET_MS = 300
EDITS = 15

# From the keystroke until b and all four pictures have changed, and the browser has painted them.
_TIMED_EDIT = """async ([key, text]) => {
    const changed = (selector) => new Promise((resolve, reject) => {
        const observer = new MutationObserver(() => resolve(observer.disconnect()));
        const anything = { subtree: true, childList: true, characterData: true, attributes: true };
        observer.observe(document.querySelector(selector), anything);
        setTimeout(() => reject(new Error(`${selector} did not follow the edit.`)), 20000);
    });
    const charts = [".gap-chart svg", ".pressure-chart svg", ".lambda-chart svg"];
    const changes = ["[data-result=b] .number", ".section .drawing > :first-child", ...charts].map(changed);
    const box = document.querySelector(`[data-key="${key}"] input`);
    const start = performance.now();
    box.value = text;
    box.dispatchEvent(new Event("input", { bubbles: true }));
    await Promise.all(changes);
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
    return performance.now() - start;
}"""


@contextmanager
def _pg39(scale: float = 1) -> Iterator[Designer]:
    with tempfile.TemporaryDirectory() as folder, serving(folder, "pg39") as server, chromium() as browser:
        designer = Designer(browser, server, scale)
        designer.wait_for("ranking")
        yield designer


def _milliseconds(designer: Designer, key: str, start_mm: float, pause_ms: int) -> list[float]:
    """Each edit gives a shape that has not been meshed before."""
    designer.box(key).focus()
    times = []
    for edit in range(EDITS):
        designer.page.wait_for_timeout(pause_ms)
        times.append(designer.page.evaluate(_TIMED_EDIT, [key, f"{start_mm - 0.25 * edit:.2f} mm"]))
    return times


def main() -> None:
    if find_browser() is None:
        print(f"\nThe designer was not timed. {NO_BROWSER}")
        return
    with _pg39() as designer:
        cases = {
            "Inner diameter of the piston, edits 0.2 s apart": _milliseconds(
                designer, "piston.inner_diameter", 29.4, 200
            ),
            "Outer diameter of the cylinder, while the budget runs": _milliseconds(
                designer, "cylinder.outer_diameter", 45.0, 700
            ),
        }
    print_table(
        [f"From an edit of pg39 to its pictures (target {TARGET_MS} ms)", "median / ms", f"slowest of {EDITS} / ms"],
        [[name, f"{statistics.median(times):.0f}", f"{max(times):.0f}"] for name, times in cases.items()],
    )


def take_screenshot(path: str) -> None:
    with _pg39(scale=1.5) as designer:
        designer.box("piston.inner_diameter").focus()
        designer.page.locator(".lit-edge").wait_for(state="attached")
        designer.page.screenshot(path=path)


if __name__ == "__main__":
    if sys.argv[1:]:
        take_screenshot(sys.argv[1])
    else:
        main()
