"""The row of results above the pictures."""

import math

from nicegui import ui

from geometries.display_units import Unit
from studies.designer.computing.snapshot import Snapshot, change_text, coefficient_text
from studies.designer.page.widgets import mark_age, named, pane
from studies.designer.session import Session
from studies.output import notation as n


class Tile:
    def __init__(self, name: str, title: str) -> None:
        with ui.element().classes("tile").props(f"data-result={name}"):
            self._title = ui.label(title).classes("title")
            with ui.element().classes("reading"):
                self._number = ui.label("–").classes("number")
                self._unit = ui.label().classes("unit")
            self._note = ui.label().classes("note")

    def show(self, text: str | None, unit: Unit, note: str = "", title: str | None = None) -> None:
        """`text` is the value with its unit, as the command line prints it."""
        number = text.partition(" ")[0] if text else "–"
        self._number.set_text(number)
        self._unit.set_text(unit.attach("").strip() if text else "")
        self._note.set_text(note)
        if title:
            self._title.set_text(title)


class Numbers:
    def __init__(self, session: Session) -> None:
        self._session = session
        with pane("numbers").props("role=status") as self._row:
            named(self._row, "Results")
            self._b = Tile("b", "Distortion coefficient b")
            self._lame = Tile("lame", "Lamé's value")
            self._area = Tile("a0", "Area A₀")
            self._fall_rate = Tile("fall-rate", "Fall rate")
            self._gap = Tile("least-gap", "Least gap")

    def show(self) -> None:
        session = self._session
        mark_age(self._row, session.solved.is_for(session.editor.draft))
        if (snapshot := session.solved.value) is None:
            return
        units, pinned = snapshot.units, session.pinned
        with n.showing(units):
            self._show_coefficients(snapshot, pinned)
            self._area.show(n.area(snapshot.a0), units.area, "undistorted, at P = 0")
            if snapshot.failures or snapshot.least_gap is None or snapshot.least_gap_height is None:
                self._fall_rate.show(None, units.fall_rate)
                closure = snapshot.closure
                self._gap.show(None, units.gap, f"closes at z = {n.length(closure.height, '.1f')}" if closure else "")
                return
            rate = None if snapshot.fall_rate is None else units.fall_rate.text(snapshot.fall_rate, ".3g")
            self._fall_rate.show(rate, units.fall_rate, f"at {n.pressure(snapshot.pressures[-1])}")
            where = f"at z = {n.length(snapshot.least_gap_height, '.1f')}"
            self._gap.show(n.gap(snapshot.least_gap, ".0f"), units.gap, where)

    def _show_coefficients(self, snapshot: Snapshot, pinned: Snapshot | None) -> None:
        unit = snapshot.units.coefficient
        if math.isnan(snapshot.b):
            self._b.show(None, unit, "not every pressure has a result", title="Distortion coefficient b")
            self._lame.show(None, unit)
            return
        title = (
            f"b over {n.span(snapshot.pressures.tolist())}"
            if len(snapshot.pressures) > 1
            else f"b at {n.pressure(snapshot.pressures[0])}"
        )
        notes = [self._uncertainty_of(snapshot)]
        if pinned:
            notes.append(f"{change_text(snapshot.b - pinned.b, unit)} from pinned")
        self._b.show(coefficient_text(snapshot.b, snapshot.b_error), unit, "; ".join(notes), title)
        self._lame.show(n.coefficient(snapshot.lame), unit, f"{change_text(snapshot.lame - snapshot.b, unit)} from b")

    def _uncertainty_of(self, snapshot: Snapshot) -> str:
        """Never that of another draft, which would pass for this one's."""
        ranking = self._session.ranking
        if ranking.value and ranking.is_for(snapshot.draft):
            expanded = 2 * ranking.value.u_b / snapshot.units.coefficient.scale
            return f"± {n.rounded(expanded, expanded)} (k = 2)"
        return "uncertainty not known" if ranking.draft == snapshot.draft else "± follows"
