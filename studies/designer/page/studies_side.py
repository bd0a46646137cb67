"""The tabs under the pictures, and the notice of what is wrong."""

from collections.abc import Callable
from typing import Protocol

from nicegui import ui

from studies.designer.page.comparing_tabs import OrientationsTab, PinnedTab
from studies.designer.page.inputs_side import InputsSide
from studies.designer.page.measured_tab import MeasuredTab
from studies.designer.page.ranking_tab import BudgetTab, RankingTab
from studies.designer.page.sweep_tab import SweepTab
from studies.designer.page.widgets import Changes, Sentences, mark_age, named, pane
from studies.designer.session import Session

_TABS = {
    "ranking": ("What to measure next", "KeyN"),
    "budget": ("Audit and budget", "KeyB"),
    "orientations": ("Upright and inverted", "KeyU"),
    "pinned": ("Pinned", "KeyC"),
    "sweep": ("Sweep or tune", "KeyS"),
    "measured": ("Measured areas", "KeyM"),
    "warnings": ("Warnings", "KeyW"),
}
"""Each tab's title, and the key that goes to it with Alt and Shift."""


class Part(Protocol):
    def show(self) -> None: ...


class WarningsTab:
    def __init__(self, session: Session) -> None:
        self._session = session
        with pane("warnings") as self._box:
            self._warnings = Sentences("warning")
            self._covered_title = ui.html("Small beside the uncertainty of b", tag="h3")
            self._covered = Sentences("lines covered")
            ui.html("The model assumes", tag="h3")
            self._assumptions = Sentences("lines")

    def show(self) -> None:
        solved = self._session.solved
        mark_age(self._box, solved.is_for(self._session.editor.draft))
        that_matter, covered = sorted_warnings(self._session)
        self._warnings.show(that_matter)
        self._covered.show(covered)
        self._covered_title.set_visibility(bool(covered))
        self._assumptions.show(solved.value.assumptions if solved.value else ())


def sorted_warnings(session: Session) -> tuple[list[str], list[str]]:
    """Those that matter, and those that the uncertainty covers. Until the uncertainty is known, all matter."""
    snapshot, ranking = session.solved.value, session.ranking.value
    if snapshot is None:
        return [], []
    if ranking is None or not session.ranking.is_for(snapshot.draft):
        return snapshot.warnings, []
    every = dict.fromkeys([*snapshot.warnings, *ranking.warnings])
    return [warning for warning in every if warning not in ranking.covered_warnings], ranking.covered_warnings


class StudiesSide:
    """Only the tab in front is kept up to date, so that the others cost an edit nothing."""

    def __init__(self, session: Session, inputs: InputsSide) -> None:
        self._session = session
        self._new_table = Changes()
        self._new_table(session.measurements)
        makers: dict[str, Callable[[], Part]] = {
            "ranking": lambda: RankingTab(session, inputs.reveal),
            "budget": lambda: BudgetTab(session),
            "orientations": lambda: OrientationsTab(session),
            "pinned": lambda: PinnedTab(session),
            "sweep": lambda: SweepTab(session, inputs.form),
            "measured": lambda: MeasuredTab(session),
            "warnings": lambda: WarningsTab(session),
        }
        self._parts: dict[str, Part] = {}
        with pane("studies").props("role=region") as side:
            named(side, "Studies")
            self._problems = Sentences("notice problem banner", role="alert")
            with ui.tabs().props("dense no-caps inline-label align=left") as self._tabs:
                tabs = {name: ui.tab(name, title).props(f"data-shortcut={key}") for name, (title, key) in _TABS.items()}
            with tabs["warnings"]:
                self._count = ui.label().classes("count")
            with ui.tab_panels(self._tabs, value="ranking", animated=False):
                for name, make in makers.items():
                    with ui.tab_panel(name):
                        self._parts[name] = make()
        self._tabs.on_value_change(self.show)

    def show(self) -> None:
        session, solved = self._session, self._session.solved
        self._problems.show(solved.problems or (solved.value.failures if solved.value else ()))
        self._count.set_text(str(len(sorted_warnings(session)[0]) or ""))
        if self._new_table(session.measurements) and session.measurements:
            self._tabs.value = "measured"
        self._parts[str(self._tabs.value)].show()
