"""Sweeping or tuning the input in focus."""

from functools import partial

from nicegui import ui

from geometries.design.names import plain_name
from geometries.display_units import Unit
from geometries.reading.quantities import Quantity
from studies.designer.computing.exploring import RESULTS, Exploration, Request
from studies.designer.editing import entries
from studies.designer.page.charts import Axis, Chart, Curve, mark
from studies.designer.page.form import Form
from studies.designer.page.widgets import Changes, Sentences, button, choice_box, mark_age, named, pane, text_box
from studies.designer.session import Session
from studies.figures.style import BLUE, VERMILION


class SweepTab:
    def __init__(self, session: Session, form: Form) -> None:
        self._session = session
        self._form = form
        self._focus = ""
        self._opening = session.editor.draft.opening
        self._uses: list[ui.button] = []
        self._changes = Changes()
        self._offered_changes = Changes()
        with ui.element().classes("sweep"):
            with pane("settings"):
                self._add_settings()
            with pane("found") as self._found:
                self._chart = Chart("The result against the input that is varied")
                self._findings = ui.element().classes("findings")
                with self._findings:
                    ui.label("Sweep draws the result over the range. Tune finds where it meets the target.").classes(
                        "hint"
                    )

    def _add_settings(self) -> None:
        ui.label("Vary")
        self._key = choice_box("Input to vary", {}).classes("wide").on_value_change(self._offer_range)
        ui.label("from")
        self._low = text_box("From")
        ui.label("to")
        self._high = text_box("To")
        ui.label("for")
        self._result = choice_box("Result", dict(RESULTS), "b").classes("wide")
        ui.label("points")
        self._points = text_box("Points", "11")
        self._sweep = button("Sweep", partial(self._begin, is_tuning=False), main=True).classes("go")
        ui.label("target")
        self._target = text_box("Target", "0")
        self._tune = button("Tune", partial(self._begin, is_tuning=True), main=True).classes("go")
        with ui.element().classes("progress") as self._running:
            self._bar = ui.linear_progress(show_value=False, size="6px").props("instant-feedback")
            named(self._bar, "Progress")
            self._count = ui.label()
            button("Cancel", self._session.cancel_exploring)
        self._problems = Sentences("notice problem", role="alert")

    def show(self) -> None:
        session, latest = self._session, self._session.exploration
        self._offer_inputs()
        self._running.set_visibility(session.progress is not None)
        if session.progress:
            done, total = session.progress
            self._bar.set_value(min(done / total, 1) if total else 0)
            self._count.set_text(f"{done} of {total}" if total else "Starting…")
        self._problems.show(() if session.progress else latest.problems)
        is_current = latest.is_for(session.editor.draft) and session.progress is None
        mark_age(self._found, latest.value is None or is_current)
        if latest.value and self._changes(latest.value):
            self._draw(latest.value)
        for use in self._uses:
            use.set_enabled(is_current)  # for another design, the value would miss the target

    def _offer_inputs(self) -> None:
        """Any quantity that the file gives, and the one in focus."""
        focus = self._session.focus
        if not self._offered_changes(self._form.inputs, focus):
            return
        options = {
            key: item.name
            for key, item in self._form.inputs.items()
            if item.form == "quantity" and (item.value is not None or key in (focus, self._key.value))
        }
        follows_focus = focus in options and focus != self._focus
        chosen = (
            focus if follows_focus else self._key.value if self._key.value in options else next(iter(options), None)
        )
        self._focus = focus
        if options != self._key.options or chosen != self._key.value:
            self._key.set_options(options, value=chosen)
        if self._opening != self._session.editor.draft.opening:
            self._opening = self._session.editor.draft.opening
            self._offer_range()

    def _offer_range(self) -> None:
        item = self._form.inputs.get(self._key.value or "")
        stated = {key: other for key, other in self._form.inputs.items() if other.value is not None}
        travel, value = (entries.travel_of(item, stated), entries.quantity_of(item)) if item else (None, None)
        if travel:
            ends = [travel.text(travel.low), travel.text(travel.high)]
        elif value:
            ends = [f"{share * value.number:.3g} {value.unit}".strip() for share in (0.8, 1.2)]
        else:
            ends = ["", ""]
        self._low.value, self._high.value = ends

    def _begin(self, is_tuning: bool) -> None:
        self._session.explore(
            Request(
                key=self._key.value or "",
                low=self._low.value or "",
                high=self._high.value or "",
                result=self._result.value or "b",
                points=self._points.value or "",
                target=(self._target.value or "") if is_tuning else None,
            )
        )

    def _draw(self, found: Exploration) -> None:
        along = Unit(found.input_unit, 1.0)
        curves = [Curve(found.symbol, found.values, found.results, BLUE, dots=True, in_legend=False)]
        marks = [mark("x", root.number, along, "", VERMILION) for root in found.roots]
        if found.target is not None:
            marks.append(mark("y", found.target, found.unit, "target"))
        self._chart.draw(Axis(plain_name(found.key), along), Axis(found.symbol, found.unit), curves, marks)
        with self._findings.clear():
            self._uses = [
                button(f"Use {_short(root)}", partial(self._use, found.key, root), main=True) for root in found.roots
            ]
            for line in found.remarks:
                ui.label(line).classes("hint")

    def _use(self, key: str, root: Quantity) -> None:
        if item := self._form.inputs.get(key):
            self._session.editor.finish_step()
            self._form.edit(item.place, entries.entered(item, _short(root), entries.value_and_uncertainty(item)[1]))
            self._session.editor.finish_step()


def _short(root: Quantity) -> str:
    """A diameter that sets the clearance needs all its digits; for any other, the last do no harm."""
    return f"{root.number:.8g} {root.unit}".strip()
