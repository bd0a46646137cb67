"""What to measure next: the audit's rows and the inputs' contributions, largest first."""

from collections.abc import Callable
from functools import partial

from nicegui import ui

from studies.designer.computing.ranking import Contribution, Ranking
from studies.designer.page.widgets import Changes, Sentences, button, mark_age, pane
from studies.designer.session import Session


class RankingTab:
    def __init__(self, session: Session, reveal: Callable[[str], None]) -> None:
        self._session = session
        self._reveal = reveal
        self._changes = Changes()
        self._problems = Sentences("notice problem")
        self._box = pane("ranking")

    def show(self) -> None:
        latest, draft = self._session.ranking, self._session.editor.draft
        mark_age(self._box, latest.is_for(draft))
        self._problems.show(latest.problems if latest.draft == draft else ())
        if self._changes(latest.value):
            with self._box.clear():
                if latest.value:
                    self._fill(latest.value)
                else:
                    ui.label("The audit and the budget follow, once the design is solved.")

    def _fill(self, ranking: Ranking) -> None:
        ui.label(ranking.summary).classes("summary")
        largest = max((abs(row.size) for row in ranking.rows), default=0.0) or 1.0
        with ui.element().classes("rows"):
            for title in ("Source", f"In u(b) / ({ranking.unit})", "", "What would reduce it"):
                ui.label(title).classes("column-title")
            for row in ranking.rows:
                self._add_row(row, largest)
        if ranking.exact:
            ui.label(f"Taken as exact, since no uncertainty is given: {'; '.join(ranking.exact)}.").classes("hint")

    def _add_row(self, row: Contribution, largest: float) -> None:
        if row.key:
            button(row.name, partial(self._reveal, row.key)).classes("source").props("align=left")
        else:
            ui.label(row.name).classes("source")
        with ui.element().classes("bar"):
            bar = ui.element().classes("assumed" if row.is_assumption else "measured")
            bar.style(f"width: {100 * abs(row.size) / largest:.1f}%")
        ui.label(row.size_text).classes("size")
        ui.label(row.advice).classes("advice")


class BudgetTab:
    """The audit and the budget in full, as the command line prints them."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._problems = Sentences("notice problem")
        self._text = ui.html().classes("reading-matter budget")

    def show(self) -> None:
        latest, draft = self._session.ranking, self._session.editor.draft
        mark_age(self._text, latest.is_for(draft))
        self._problems.show(latest.problems if latest.draft == draft else ())
        self._text.set_content(latest.value.in_full if latest.value else "")
