"""A table of measured areas over the model."""

import numpy as np
from nicegui import ui

from geometries.display_units import PPM
from studies.designer.computing.dropped import Measurements
from studies.designer.computing.snapshot import Snapshot, coefficient_text
from studies.designer.page.charts import Axis, Chart, Curve
from studies.designer.page.widgets import Changes, Sentences, button, mark_age, pane
from studies.designer.session import Session
from studies.figures.style import BLUE, VERMILION
from studies.output import notation as n

_SAME_GAUGE = 1e-3
_HINT = (
    "Drop a table of measured areas anywhere on the page, or choose it under Open. "
    "Its columns name their units, such as pressure (MPa), area (mm²) and u (ppm)."
)


class MeasuredTab:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._changes = Changes()
        self._hint = ui.label(_HINT).classes("hint")
        with pane("measured-areas") as self._box:
            self._chart = Chart("The measured change of area over the model's")
            with ui.element().classes("facts"):
                self._facts = Sentences("lines")
                self._warnings = Sentences("warning")
                button("Remove the table", self._remove)

    def show(self) -> None:
        session = self._session
        measured, model = session.measurements, session.solved.value
        self._hint.set_visibility(measured is None)
        self._box.set_visibility(measured is not None)
        mark_age(self._box, session.solved.is_for(session.editor.draft))
        if measured and self._changes(measured, model):
            self._draw(measured, model if model and not model.failures else None)

    def _draw(self, measured: Measurements, model: Snapshot | None) -> None:
        """Each is taken from its own straight line's area at P = 0, since the two areas may differ by more than bP."""
        units = model.units if model else measured.units
        change = measured.areas / measured.a0 - 1
        curves = [Curve("measured", measured.pressures, change, VERMILION, dots=True, line=False)]
        if measured.u.any():
            width, gaps = 2 * measured.u / measured.a0, np.full(len(change), np.nan)
            bars = np.column_stack([change - width, change + width, gaps]).ravel()
            curves.append(Curve("k = 2", np.repeat(measured.pressures, 3), bars, VERMILION, in_legend=False))
        if model:
            curves.append(Curve("model", model.pressures, model.areas / model.intercept - 1, BLUE, dots=True))
            ends = np.array([0.0, max(model.pressures.max(), measured.pressures.max())])
            curves.append(Curve("slope b", ends, model.b * ends, BLUE, "dotted"))
        self._chart.draw(Axis("pressure P", units.pressure, (0, None)), Axis("(A/A₀ − 1)", PPM), curves)
        with n.showing(units):
            self._facts.show(_facts(measured, model))
        is_another_gauge = model is not None and abs(measured.a0 / model.intercept - 1) > _SAME_GAUGE
        doubts = (
            ["The areas differ from the design's by over 0.1 %. Are they of this gauge?"] if is_another_gauge else []
        )
        self._warnings.show([*doubts, *measured.warnings])

    def _remove(self) -> None:
        self._session.measurements = None
        self._session.changed()


def _facts(measured: Measurements, model: Snapshot | None) -> list[str]:
    unit = n.units().coefficient
    lines = [
        f"{measured.name}: {len(measured.areas)} areas, {n.span(measured.pressures.tolist())}",
        f"Measured: λ = {n.plus_minus(measured.slope, measured.expanded_slope, unit)}, at 95 %",
    ]
    if model:
        apart = PPM.text(measured.a0 / model.intercept - 1, "+.4g")
        lines.append(f"Model: b = {coefficient_text(model.b, model.b_error)}, {n.span(model.pressures.tolist())}")
        lines.append(f"Each is drawn from its own area at P = 0. The measured one is {apart} from the model's.")
    return lines
