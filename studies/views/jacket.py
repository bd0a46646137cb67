"""A controlled-clearance characterisation, for reading, as a figure and as JSON."""

from functools import partial
from typing import Any

from geometries.display_units import PPM
from studies.distortion.jacket import Characterisation, JacketPoint
from studies.figures.layout import side_by_side
from studies.output import notation as n
from studies.output.blocks import Facts, Notes, Outcome, Picture, Section, Series, Table, Text
from studies.views.stall import plot_runs, plot_stall_curve

_EQUATIONS = (
    "(2) controlled clearance, at the operating jacket pressure; (3) re-entrant, with the jacket joined to P",
    "(4) simple, from d P_z; (5) simple, from the clearance and Lamé; (6) is (4) to first order; "
    "(7) simple, from D P_z0 and Lamé",
)


def jacket_facts(found: Characterisation) -> list[tuple[str, str]]:
    """The stall curve and the jacket coefficient, each as a line in the system pressure."""
    pressure = n.units().pressure
    d_slope = f"{found.d_slope * pressure.scale**2:.3g} /{pressure.name}²"
    stall_slope = f"{'-' if found.stall_slope < 0 else '+'} {abs(found.stall_slope):.4g} P"
    return [
        ("Stall curve", f"P_z = {pressure.text(found.stall_intercept, '.4g')} {stall_slope}"),
        ("Jacket coefficient", f"d = D + εP, with D = {n.coefficient(found.d)} and ε = {d_slope}"),
    ]


def _checks(found: Characterisation) -> list[tuple[str, str]]:
    assembly = found.design.assembly
    from_stall = PPM.text(found.d * found.stall_intercept, ".1f")
    as_designed = PPM.text(assembly.clearance / assembly.radius, ".1f")
    return [
        ("Piston", f"b_p = {n.coefficient(found.piston_coefficient)}"),
        ("Clearance over radius", f"{from_stall} as D P_z0; the design has {as_designed}"),
    ]


def jacket_table(found: Characterisation) -> Table:
    points = found.points
    return Table(
        [
            n.pressures(point.pressure for point in points),
            n.pressures((point.run.jacket[point.run.used].max() for point in points), "fitted up to", ".5g"),
            n.pressures((point.stall_pressure for point in points), "P_z", ".5g"),
            n.pressures((point.closing_jacket_pressure for point in points), "gap closes at", ".5g"),
            n.coefficients("d", (point.d for point in points)),
            n.pressures((point.operating_jacket_pressure for point in points), "operating P_j", ".5g"),
        ],
        caption="The stall pressure P_z and the jacket coefficient d at each system pressure.",
    )


def _misses(found: Characterisation, heading: str) -> list[Series]:
    return [
        n.ppm(f"{heading}({number})", (point.misses[number] for point in found.points), "+.2f")
        for number in found.points[0].misses
    ]


def jacket_picture(found: Characterisation) -> Picture:
    runs = [point.run for point in found.points]
    closing = [point.closing_jacket_pressure for point in found.points]
    caption = (
        "The cube root of the fall rate against the jacket pressure, and the stall curve. Open markers lie beyond the "
        "fitted range, toward the closing of the gap, and are left out of the lines."
    )
    plots = [partial(plot_runs, runs), partial(plot_stall_curve, runs, closing=closing)]
    return Picture(caption, partial(side_by_side, plots, aspect=0.7))


def _point_data(point: JacketPoint) -> dict[str, Any]:
    return {
        "pressure_pa": point.pressure,
        "stall_pressure_pa": point.stall_pressure,
        "closing_jacket_pressure_pa": point.closing_jacket_pressure,
        "d_per_pa": point.d,
        "operating_jacket_pressure_pa": point.operating_jacket_pressure,
        "jacket_pressures_pa": point.run.jacket,
        "fall_rates_m_per_s": point.run.fall_rate,
        **{f"equation_{number}_over_model": miss for number, miss in point.misses.items()},
    }


def outcome(found: Characterisation) -> Outcome:
    table, picture = jacket_table(found), jacket_picture(found)
    explanation = Text("The area by each of Jain's equations, less the model's own. A dash means that the gap closes.")
    misses = Table([table.series[0], *_misses(found, "")], caption="The Heydemann-Welch areas less the model's own.")
    return Outcome(
        title=f"{found.design.name}: controlled clearance",
        data={
            "name": found.design.name,
            "stall_intercept_pa": found.stall_intercept,
            "stall_slope": found.stall_slope,
            "d_per_pa": found.d,
            "d_slope_per_pa2": found.d_slope,
            "piston_coefficient_per_pa": found.piston_coefficient,
            "points": [_point_data(point) for point in found.points],
        },
        sections=[
            Section("", [Facts(jacket_facts(found) + _checks(found)), table, picture]),
            Section("Heydemann-Welch against the model", [explanation, misses, Notes(_EQUATIONS)]),
            Section("Assumptions", [Notes([n.worded(line) for line in found.assumptions])], detail=True),
        ],
        warnings=found.warnings,
        table=Table([*table.series, *_misses(found, "equation ")]),
        picture=picture,
        documents=[found.design.document],
        status=3 if found.failures else 0,
        errors=found.failures,
    )
