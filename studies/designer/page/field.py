"""One input: its name, its value, its uncertainty, its slider, and what is wrong with it."""

from collections.abc import Callable
from typing import Any

from nicegui import ui

from studies.designer.editing import entries
from studies.designer.editing.inputs import MOST_ITEMS, Input
from studies.designer.editing.toml_edits import Place
from studies.designer.page.widgets import choice_box, named, pane, text_box
from studies.designer.session import Session

_CHARACTERS_BESIDE_NAME = 24
"""A longer value gets a line of its own."""


class Field:
    def __init__(self, session: Session, shown: Input, on_edit: Callable[[Place, Any], None]) -> None:
        self._session = session
        self._input = shown
        self._on_edit = on_edit
        self._written: Any = None
        """The value that the boxes stand for. While the file has it, they are left as the user typed them."""
        self._is_showing = False
        self._uncertainty: ui.input | None = None
        self._slider: ui.slider | None = None
        self._travel: entries.Travel | None = None
        self._slid_to: Any = None
        with pane(f"field {shown.form}") as self._row:
            ui.label(shown.name).classes("name")
            self._box = self._value_box(shown)
            if shown.form == "quantity":
                self._uncertainty = text_box(f"{shown.name}: standard uncertainty").classes("uncertainty")
                self._uncertainty.props("prefix=±").on_value_change(self._typed)
            self._problem = ui.label().classes("problem")
        self.key = shown.key
        self.element = next(self._row.ancestors())
        self._row.props["data-key"] = shown.key
        self._row.on("focusin", lambda: session.set_focus(shown.key), args=[])
        self._row.on("focusout", self._finish, args=[])
        self._row.on("keydown.enter", self._finish, args=[])
        self._fill_boxes()
        if shown.form in ("list", "text") and len(self._box.value or "") > _CHARACTERS_BESIDE_NAME:
            self._row.classes("long")

    def _value_box(self, shown: Input) -> ui.input | ui.select:
        box: ui.input | ui.select
        if shown.form == "choice":
            box = choice_box(shown.name, {"": ""}, "")
        else:
            box = text_box(shown.name).set_autocomplete(list(shown.choices))
            box.props["placeholder"] = shown.default or "not given"
        box.props["aria-description"] = shown.help
        box.set_enabled(shown.form != "too-long")
        return box.classes("value").on_value_change(self._typed)

    def focus(self) -> None:
        self._box.run_method("focus")

    def show(self, shown: Input, stated: dict[str, Input]) -> None:
        """`stated` are all the inputs that have a value, by key."""
        has_new_choices = shown.choices != self._input.choices
        self._input = shown
        if shown.value != self._written or has_new_choices:
            self._fill_boxes()
        self._place_slider(stated)

    def mark(self, problems: list[str]) -> None:
        text = " ".join(problems)
        if text != self._problem.text:
            self._problem.set_text(text)
            self._row.classes(**{"add" if text else "remove": "wrong"})
            self._box.props["aria-invalid"] = "true" if text else "false"

    def mark_unused(self, is_unused: bool) -> None:
        if is_unused != ("unused" in self._row.classes):
            self._row.classes(toggle="unused")

    def _fill_boxes(self) -> None:
        shown, self._is_showing = self._input, True
        self._written = shown.value
        text = entries.as_text(shown.value)
        if isinstance(self._box, ui.select):
            words = dict.fromkeys([*map(entries.as_text, shown.choices), text])
            unstated = f"not given ({shown.default})" if shown.default else "not given"
            self._box.set_options({"": unstated} | {word: word for word in words if word}, value=text)
            self._box.classes(**{"remove" if text else "add": "unstated"})
        elif self._uncertainty is not None:
            self._box.value, self._uncertainty.value = entries.value_and_uncertainty(shown)
        else:
            self._box.value = f"over {MOST_ITEMS} items: see TOML" if shown.form == "too-long" else text
        self._is_showing = False

    def _place_slider(self, stated: dict[str, Input]) -> None:
        """A slider keeps its range while it is in use, and is otherwise centred on the value."""
        if self._slid_to is not None and self._input.value == self._slid_to and self._session.focus == self._input.key:
            return
        travel, value = entries.travel_of(self._input, stated), entries.quantity_of(self._input)
        if travel is None or value is None:
            return
        self._is_showing = True
        if self._slider is None:
            self._slider = self._make_slider(travel, value.number)
        elif travel != self._travel:
            self._slider.props.update({"min": travel.low, "max": travel.high, "step": travel.step})
        self._travel = travel
        self._slider.value = value.number
        self._is_showing = False

    def _make_slider(self, travel: entries.Travel, number: float) -> ui.slider:
        with self._row:
            slider = ui.slider(min=travel.low, max=travel.high, step=travel.step, value=number, on_change=self._slid)
        slider.props("dense thumb-size=13px track-size=2px").move(self._row, target_index=3)
        named(slider, f"{self._input.name}: slider")
        return slider.on("pointerdown", self._session.editor.finish_step, args=[])

    def _slid(self) -> None:
        if not self._is_showing and self._slider is not None and self._travel:
            text = self._travel.text(self._slider.value or 0.0)
            self._slid_to = self._entered(text)
            self._box.value = text

    def _entered(self, text: str) -> Any:
        uncertainty = self._uncertainty.value if self._uncertainty is not None else ""
        return entries.entered(self._input, text, uncertainty or "")

    def _typed(self) -> None:
        if self._is_showing:
            return
        self._written = self._entered(self._box.value or "")
        self._on_edit(self._input.place, self._written)
        if isinstance(self._box, ui.select):
            self._finish()

    def _finish(self) -> None:
        if self._session.editor.step_at == self._input.place:
            self._session.editor.finish_step()
            self._fill_boxes()
            self._session.changed()
