"""The section, the gap, the pressure along it, and λ against pressure."""

from nicegui import ui

from studies.designer.computing.section import svg
from studies.designer.computing.snapshot import Profiles, Snapshot
from studies.designer.page.charts import NO_UNIT, RED, Axis, Chart, Curve, mark
from studies.designer.page.widgets import Changes, mark_age, pane
from studies.designer.session import Session
from studies.figures.style import BLUE, GREY, PURPLE, VERMILION


class Pictures:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._changes = Changes()
        with pane("pictures") as self._row:
            with pane("section"):
                self._caption = ui.label("Solving…").classes("caption")
                with ui.element().classes("drawing"):
                    self._section = ui.html(sanitize=False)
                    self._highlight = ui.html(sanitize=False).classes("highlight")
                self._legend = ui.html(sanitize=False).classes("legend")
            with pane("gap-chart"):
                self._gap = Chart("The bore and the piston's flank along the gap")
            with pane("pressure-chart"):
                self._pressure = Chart("The pressure along the gap")
            with pane("lambda-chart"):
                self._lambda = Chart("λ against pressure")

    def show(self) -> None:
        session, snapshot = self._session, self._session.solved.value
        mark_age(self._row, session.solved.is_for(session.editor.draft))
        self._highlight.set_content(svg(session.highlight))
        if snapshot is None:
            self._caption.set_text("No picture yet" if session.solved.problems else "Solving…")
        elif self._changes(snapshot, session.pinned):
            self._draw_section(snapshot)
            self._draw_profiles(snapshot, session.pinned.profiles if session.pinned else None)
            self._draw_lambda(snapshot, session.pinned)

    def _draw_section(self, snapshot: Snapshot) -> None:
        section = snapshot.section
        self._caption.set_text(section.caption)
        self._section.set_content(svg(section.shapes, "The section: its loads on the left, distorted on the right"))
        entries = (f'<span><i style="background:{colour}"></i>{name}</span>' for name, colour in section.legend)
        self._legend.set_content("".join(entries))

    def _draw_profiles(self, snapshot: Snapshot, pinned: Profiles | None) -> None:
        units, now = snapshot.units, snapshot.profiles
        gap: list[Curve] = []
        pressure: list[Curve] = []
        heights: list[float] = []
        if now:
            gap.append(Curve("bore", now.height, now.bore, BLUE, fill="end"))
            gap.append(Curve("piston", now.height, now.flank, VERMILION, fill="start"))
            pressure.append(Curve("in the gap", now.height, now.gap_pressure / now.pressure, BLUE))
            heights += now.height.tolist()
        if pinned:
            gap += [Curve("pinned", pinned.height, side, PURPLE, "dashed") for side in (pinned.bore, pinned.flank)]
            pressure.append(Curve("pinned", pinned.height, pinned.gap_pressure / pinned.pressure, PURPLE, "dashed"))
            heights += pinned.height.tolist()
        along = Axis("height z", units.length, (min(heights, default=None), max(heights, default=None)))
        marks = []
        if heights and (closure := snapshot.closure):
            align = "right" if closure.height > (min(heights) + max(heights)) / 2 else "left"
            marks.append(mark("x", closure.height, units.length, "closes here", RED, align))
        self._gap.draw(along, Axis("Gap: r − r₀", units.gap), gap, marks)
        self._pressure.draw(along, Axis("Pressure: p / P", NO_UNIT, (0, 1)), pressure, marks)

    def _draw_lambda(self, snapshot: Snapshot, pinned: Snapshot | None) -> None:
        units = snapshot.units
        curves = [
            Curve("λ", snapshot.pressures, snapshot.lambdas, BLUE, dots=True),
            Curve("Lamé", snapshot.pressures, snapshot.lame_lambdas, GREY, "dotted", dots=len(snapshot.pressures) < 2),
        ]
        if pinned:
            curves.append(Curve("pinned", pinned.pressures, pinned.lambdas, PURPLE, "dashed", dots=True))
        self._lambda.draw(Axis("pressure P", units.pressure, (0, None)), Axis("λ", units.coefficient), curves)
