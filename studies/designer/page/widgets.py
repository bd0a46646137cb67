"""Small elements that several parts of the page use."""

from collections.abc import Callable, Sequence
from typing import Any

from nicegui import ui


def pane(classes: str) -> ui.element:
    """A region that the browser redraws by itself, so that a new picture does not cost a redraw of the form.

    Vue redraws the whole of the nearest component round a changed element. The card is that component, and no more.
    """
    with ui.element("q-card").style("display: contents"):
        return ui.element().classes(classes)


def named(element: ui.element, name: str) -> None:
    """Give a control the name by which screen readers know it. The name is never parsed, so it may be a user's."""
    element.props["aria-label"] = name


def button(
    text: str, on_click: Callable[..., Any] | None = None, icon: str | None = None, main: bool = False
) -> ui.button:
    made = ui.button(text, on_click=on_click, icon=icon).props("no-caps dense :ripple=false")
    return made.props("unelevated" if main else "flat")


def text_box(name: str, value: str = "") -> ui.input:
    box = ui.input(value=value).props("dense outlined hide-bottom-space spellcheck=false autocomplete=off")
    named(box, name)
    return box


def choice_box(name: str, options: dict[str, str], value: str | None = None) -> ui.select:
    box = ui.select(options, value=value).props("dense outlined options-dense hide-bottom-space transition-duration=0")
    named(box, name)
    return box


def mark_age(element: ui.element, is_current: bool) -> None:
    """The style sheet fades whatever is out of date."""
    state = "current" if is_current else "stale"
    if element.props.get("data-state") != state:
        element.props["data-state"] = state
        element.props["aria-busy"] = str(not is_current).lower()


class Sentences:
    """Lines of plain text, hidden while there are none."""

    def __init__(self, classes: str, role: str = "") -> None:
        self._box = ui.element().classes(classes)
        if role:
            self._box.props["role"] = role
        self._box.set_visibility(False)
        self._lines: Sequence[str] = ()

    def show(self, lines: Sequence[str]) -> None:
        if list(lines) == list(self._lines):
            return
        self._lines = lines
        self._box.set_visibility(bool(lines))
        with self._box.clear():
            for line in lines:
                ui.label(line)


class Changes:
    """Tells whether some objects are others than at the last call, so that nothing is drawn twice."""

    def __init__(self) -> None:
        self._last: tuple[object, ...] | None = None

    def __call__(self, *objects: object) -> bool:
        is_same = self._last is not None and all(old is new for old, new in zip(self._last, objects, strict=True))
        self._last = objects
        return not is_same
