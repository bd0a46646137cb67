"""Why a pressure has no result, and what to do about it."""

from fem.coupling import Failure
from geometries import Design
from geometries.display_units import DisplayUnits
from geometries.remarks import Remark
from geometries.shapes.form import CLOSED_GAP

GAP_CLOSES = "gap-closes"
NO_CONVERGENCE = "no-convergence"


def describe(failure: Failure, design: Design) -> Remark:
    """A failure in words."""

    def wording(units: DisplayUnits) -> str:
        place = f"z = {units.length.text(round(failure.height, 5), '.4g')}"
        cause = _closing(failure, design, place, units) if failure.closed else _stalling(failure, place, units)
        return f"No result at {units.pressure.text(failure.pressure)}: {cause}"

    return Remark(GAP_CLOSES if failure.closed else NO_CONVERGENCE, wording, design.written_units)


def _stalling(failure: Failure, place: str, units: DisplayUnits) -> str:
    return (
        f"the solution does not converge beyond {units.pressure.text(failure.closing_pressure, '.3g')}, "
        f"where the gap is {units.gap.text(failure.gap, '.3g')} at {place}. "
        "Lower the pressure, or try a finer accuracy."
    )


def _closing(failure: Failure, design: Design, place: str, units: DisplayUnits) -> str:
    pressure = units.pressure.text(failure.closing_pressure, ".3g")
    jacket = units.pressure.text(failure.closing_jacket, ".3g")
    if not failure.closing_jacket:
        when = f"at {pressure}"
    elif failure.closing_pressure == failure.pressure:
        when = f"once the jacket pressure reaches {jacket}"
    else:
        when = f"at {pressure} (jacket {jacket})"
    too_high = "jacket pressure" if design.mounting.mode == "controlled-clearance" else "pressure"
    return (
        f"the gap closes to {units.gap.text(CLOSED_GAP, '.2g')} {when}, at {place}. "
        f"Lower the {too_high}, or widen the clearance."
    )
