"""One published figure beside ours."""

from dataclasses import dataclass, replace

MEASUREMENT = "measurement"
"""The model against nature."""
CALCULATION = "calculation"
"""Our arithmetic against a paper's."""
FITTED = "fitted"
"""Used to infer an input, and so no test of anything."""
SHOWN = "shown"
"""For comparison only."""


@dataclass(frozen=True)
class Unit:
    """That of a paper's figure: its name, its size in SI, and the SI unit."""

    shown: str
    scale: float
    si: str


PER_MPA = Unit("10⁻⁶/MPa", 1e-12, "1/Pa")
PPM = Unit("ppm", 1e-6, "1")
MM2 = Unit("mm²", 1e-6, "m^2")


@dataclass(frozen=True)
class Check:
    """Values are in SI. `printed` is the paper's figure where that differs from its own arithmetic, `published`."""

    name: str
    source: str
    kind: str
    computed: float
    published: float
    unit: Unit
    decimals: int
    tolerance: float | None = None
    printed: float | None = None
    note: str = ""

    @property
    def passed(self) -> bool | None:
        """None for a figure that is fitted, or only shown."""
        return None if self.tolerance is None else bool(abs(self.computed - self.published) <= self.tolerance)


def _decimals(figure: str) -> int:
    return len(figure.partition(".")[2])


def calculation(
    name: str,
    source: str,
    computed: float,
    figure: str,
    unit: Unit,
    within: float | None = None,
    printed: float | None = None,
    note: str = "",
) -> Check:
    """`figure` is written as the paper has it. Unless `within` says otherwise, ours must round to it."""
    tolerance = 0.5001 * 10.0 ** -_decimals(figure) if within is None else within
    return replace(
        beside(name, source, CALCULATION, computed, figure, unit, note),
        tolerance=tolerance * unit.scale,
        printed=None if printed is None else printed * unit.scale,
    )


def measurement(name: str, source: str, computed: float, figure: str, u: float, note: str = "") -> Check:
    """A coefficient, held to two standard uncertainties of the measurement."""
    return replace(beside(name, source, MEASUREMENT, computed, figure, note=note), tolerance=2 * u * PER_MPA.scale)


def beside(
    name: str, source: str, kind: str, computed: float, figure: str, unit: Unit = PER_MPA, note: str = ""
) -> Check:
    """A figure that is held to no tolerance."""
    return Check(
        name=name,
        source=source,
        kind=kind,
        computed=computed,
        published=float(figure) * unit.scale,
        unit=unit,
        decimals=_decimals(figure),
        note=note,
    )
