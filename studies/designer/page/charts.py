"""The live charts, as options for ECharts. Values come in SI, and are drawn in the design's units."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from nicegui import ui
from numpy.typing import ArrayLike

from geometries.display_units import Unit
from studies.designer.page.widgets import named
from studies.figures.style import GREY
from studies.output.blocks import label

Options = dict[str, Any]

NO_UNIT = Unit("", 1.0)
RED = "#b3261e"
_TEXT = {"fontSize": 11, "color": "#3c4650"}


@dataclass(frozen=True)
class Axis:
    quantity: str
    unit: Unit
    limits: tuple[float | None, float | None] = (None, None)

    def options(self, is_vertical: bool) -> Options:
        low, high = (None if limit is None else limit / self.unit.scale for limit in self.limits)
        return {
            "type": "value",
            "name": label(self.quantity, self.unit.name),
            "nameLocation": "end" if is_vertical else "middle",
            "nameGap": 11 if is_vertical else 19,
            "nameTextStyle": _TEXT | ({"align": "left", "padding": [0, 0, 0, -40]} if is_vertical else {}),
            "scale": True,
            "min": low,
            "max": high,
            "splitNumber": 4 if is_vertical and high is None else 5,
            "axisLine": {"show": True, "onZero": False},
            "axisTick": {"show": False},
            "axisLabel": _TEXT
            | {"margin": 5, "hideOverlap": True, ":formatter": "value => String(+value.toPrecision(8))"}
            # A limit that we set is seldom a round number.
            | {"showMinLabel": False if low else None, "showMaxLabel": False if high and not is_vertical else None},
            "splitLine": {"lineStyle": {"color": "#eceff2"}},
        }


class Chart:
    def __init__(self, description: str, classes: str = "") -> None:
        self._chart = ui.echart({}, renderer="svg").classes(f"chart {classes}").props("role=img")
        named(self._chart, description)

    def draw(self, x: Axis, y: Axis, curves: list["Curve"], marks: list[Options] | None = None) -> None:
        series = [curve.options(x.unit, y.unit) for curve in curves]
        if series:
            series[0]["markLine"] = {"symbol": "none", "silent": True, "data": marks or []}
        legend = list(dict.fromkeys(curve.name for curve in curves if curve.in_legend))
        self._chart.props["options"] = {
            "animation": False,
            "textStyle": {"fontFamily": "inherit"},
            "grid": {"left": 46, "right": 12, "top": 25, "bottom": 33, "outerBoundsMode": "none"},
            "legend": {"data": legend, "right": 6, "top": 2, "padding": 0, "textStyle": _TEXT, "selectedMode": False}
            | {"itemWidth": 16, "itemHeight": 7, "itemGap": 7},
            "tooltip": {"trigger": "axis", "confine": True, "textStyle": _TEXT, "transitionDuration": 0},
            "xAxis": x.options(is_vertical=False),
            "yAxis": y.options(is_vertical=True),
            "series": series,
        }
        self._chart.update()


@dataclass(frozen=True, eq=False)
class Curve:
    """`fill` is start or end, to shade the side below or above the line."""

    name: str
    x: ArrayLike
    y: ArrayLike
    colour: str = GREY
    dash: str = "solid"
    dots: bool = False
    line: bool = True
    fill: str = ""
    in_legend: bool = True

    def options(self, x_unit: Unit, y_unit: Unit) -> Options:
        scaled = np.column_stack([np.divide(self.x, x_unit.scale), np.divide(self.y, y_unit.scale)])
        width = 1.8 if self.dash == "solid" else 1.2
        return {
            "type": "line",
            "name": self.name,
            "data": [[float(f"{x:.7g}"), float(f"{y:.10g}") if np.isfinite(y) else None] for x, y in scaled.tolist()],
            "color": self.colour,
            "symbol": "circle" if self.dots else "none",
            "symbolSize": 5 if self.line else 7,
            "showAllSymbol": True,
            "lineStyle": {"type": self.dash, "width": width if self.line else 0},
            "areaStyle": {"origin": self.fill or "auto", "opacity": 0.13 if self.fill else 0},
            "emphasis": {"disabled": True},
            "tooltip": {":valueFormatter": "value => value == null ? 'none' : String(+value.toPrecision(6))"},
        }


def mark(axis: str, value: float, unit: Unit, text: str, colour: str = GREY, align: str = "left") -> Options:
    """A line across the chart, at a value of the axis "x" or "y". Its text stands at its lower or left end."""
    place = {"position": "insideStartTop", "rotate": 0, "align": align, "verticalAlign": "bottom", "distance": 0}
    return {
        f"{axis}Axis": value / unit.scale,
        "lineStyle": {"color": colour, "type": "dashed", "width": 1.5},
        "label": _TEXT | place | {"formatter": text, "color": colour, "padding": [2, 5]},
    }
