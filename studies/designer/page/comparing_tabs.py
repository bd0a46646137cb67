"""Upright beside inverted, and the design beside a pinned variant."""

from nicegui import ui

from geometries.display_units import Unit
from studies.designer.computing.section import svg
from studies.designer.computing.snapshot import Snapshot, change_text
from studies.designer.editing.entries import as_text
from studies.designer.editing.inputs import groups_of
from studies.designer.page.widgets import Changes, Sentences, button, mark_age, pane
from studies.designer.session import Session


class OrientationsTab:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._changes = Changes()
        self._problems = Sentences("notice")
        self._box = pane("orientations")

    def show(self) -> None:
        latest, draft = self._session.orientations, self._session.editor.draft
        mark_age(self._box, latest.is_for(draft))
        self._problems.show(latest.problems)
        self._box.set_visibility(latest.value is not None and not latest.problems)
        if latest.value is None or not self._changes(latest.value):
            return
        both, ranking = latest.value, self._session.ranking
        expanded = ranking.value.expanded_delta_b if ranking.value and ranking.is_for(both.draft) else ""
        with self._box.clear():
            for side in both.sides:
                ui.html(svg(side.section.shapes, f"The section, {side.name.lower()}"), sanitize=False).classes(
                    "drawing"
                )
                with ui.element().classes("facts"):
                    ui.label(side.name).classes("title")
                    ui.label(f"b = {side.b}")
            with ui.element().classes("facts difference"):
                ui.label("Upright − inverted").classes("title")
                ui.label(f"Δb = {both.delta_b}").classes("delta-b")
                if expanded:
                    ui.label(f"± {expanded} (k = 2)").classes("delta-b-uncertainty")
                ui.label(f"Lamé: {both.lame_delta_b}")
                for line in (both.sides[0].section.caption, *both.warnings):
                    ui.label(line).classes("hint")


class PinnedTab:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._changes = Changes()
        with ui.element().classes("controls"):
            self._hint = ui.label("Pin a design, and its curves and results stay beside those of your edits.")
            self._back = button("Go back to the pinned design", self._go_back)
            self._unpin = button("Unpin", self._remove)
        self._box = pane("pinned")

    def show(self) -> None:
        session = self._session
        pinned, now = session.pinned, session.solved.value
        self._hint.set_visibility(pinned is None)
        for element in (self._back, self._unpin, self._box):
            element.set_visibility(pinned is not None)
        mark_age(self._box, session.solved.is_for(session.editor.draft))
        if pinned and now and self._changes(pinned, now):
            with self._box.clear():
                _table(("Result", "Pinned", "Now", "Change"), _results(pinned, now))
                _table(("Input", "Pinned", "Now"), _changed_inputs(pinned, now) or [("No input differs", "", "")])

    def _go_back(self) -> None:
        if self._session.pinned:
            self._session.editor.open(self._session.pinned.draft)
            self._session.changed()

    def _remove(self) -> None:
        self._session.pinned = None
        self._session.changed()


def _table(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> None:
    with ui.element("table"):
        for tag, cells in [("th", header), *(("td", row) for row in rows)]:
            with ui.element("tr"):
                for cell in cells:
                    with ui.element(tag):
                        ui.label(cell)


def _results(pinned: Snapshot, now: Snapshot) -> list[tuple[str, ...]]:
    def row(name: str, before: float | None, after: float | None, unit: Unit, format: str) -> tuple[str, ...]:
        after = None if now.failures else after
        cells = ["–" if value is None else unit.number(value, format) for value in (before, after)]
        change = "–" if before is None or after is None else change_text(after - before, unit)
        return (f"{name} / ({unit.name})" if "/" in unit.name else f"{name} / {unit.name}", *cells, change)

    units = now.units
    return [
        row("b", pinned.b, now.b, units.coefficient, ".4g"),
        row("Lamé", pinned.lame, now.lame, units.coefficient, ".4g"),
        row("A₀", pinned.a0, now.a0, units.area, ".9g"),
        row("Fall rate", pinned.fall_rate, now.fall_rate, units.fall_rate, ".3g"),
        row("Least gap", pinned.least_gap, now.least_gap, units.gap, ".4g"),
    ]


def _changed_inputs(pinned: Snapshot, now: Snapshot) -> list[tuple[str, ...]]:
    before, after = (
        {
            item.key: item
            for group in groups_of(side.draft.data() or {})
            if group.key != "provenance"
            for item in group.inputs
        }
        for side in (pinned, now)
    )
    rows: list[tuple[str, ...]] = []
    for key, item in (before | after).items():
        old, new = (as_text(side[key].value) if key in side else "" for side in (before, after))
        if old != new:
            rows.append((item.name, old[:60] or "not given", new[:60] or "not given"))
    return rows
