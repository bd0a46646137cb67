"""A controlled-clearance characterisation, for reading, as a figure and as JSON."""

from functools import partial

from fem.remarks import assumptions
from studies.distortion.jacket import Characterisation
from studies.distortion.stall import trend
from studies.figures.style import panels
from studies.output import notation as n
from studies.output.blocks import Facts, Notes, Outcome, Section, Series, Table, Text
from studies.views.stall import plot_runs, plot_stall_curve


def jacket_outcome(found: Characterisation) -> Outcome:
    stalls = [run.stall for run in found.runs]
    (z0, sigma), (d0, epsilon) = trend(found.pressures, stalls), trend(found.pressures, found.d)
    assembly = found.design.assembly
    table = Table(
        [
            n.pressures(found.pressures),
            n.pressures((run.jacket[run.used].max() for run in found.runs), "fitted up to", ".4g"),
            n.pressures(stalls, "P_z", ".4g"),
            n.pressures(found.closing, "gap closes at", ".4g"),
            n.coefficients("d", found.d),
            n.pressures(found.operating, "operating P_j", ".4g"),
        ]
    )
    misses = Table(
        [
            n.pressures(found.pressures),
            *(n.ppm(f"({number})", values, "+.2f") for number, values in found.misses.items()),
        ]
    )
    facts = [
        ("Stall curve", f"P_z = {z0 / 1e6:.4g} MPa + {sigma:.4g} P"),
        ("Jacket coefficient", f"d = D + εP, with D = {n.coefficient(d0)} and ε = {epsilon * 1e12:.3g} /MPa²"),
        ("Piston", f"b_p = {n.coefficient(found.piston_coefficient)}"),
        (
            "Clearance over radius",
            f"{d0 * z0 * 1e6:.1f} ppm as D P_z0; the design has {assembly.clearance / assembly.radius * 1e6:.1f} ppm",
        ),
    ]
    legend = [
        "(2) controlled clearance, at the operating jacket pressure; (3) re-entrant, with the jacket joined to P",
        "(4) simple, from d P_z; (5) simple, from the clearance and Lamé; (6) is (4) to first order; (7) simple, "
        "from D P_z0 and Lamé",
    ]
    picture = panels(
        "The cube root of the fall rate, with open marks left out of the fit; and the stall curve.",
        [partial(plot_runs, found.runs), partial(plot_stall_curve, found.runs, closing=found.closing)],
    )
    points = n.records(
        pressure_pa=found.pressures,
        stall_pressure_pa=stalls,
        closing_jacket_pressure_pa=found.closing,
        d_per_pa=found.d,
        operating_jacket_pressure_pa=found.operating,
        jacket_pressures_pa=(run.jacket for run in found.runs),
        fall_rates_m_per_s=(run.fall_rate for run in found.runs),
        **{f"equation_{number}_over_model": values for number, values in found.misses.items()},
    )
    data = {
        "name": found.design.name,
        "stall_intercept_pa": z0,
        "stall_slope": sigma,
        "d_per_pa": d0,
        "d_slope_per_pa2": epsilon,
    }
    explanation = Text("The area by each of Jain's equations, less the model's own. A dash means that the gap closes.")
    return Outcome(
        f"{found.design.name}: controlled clearance",
        data | {"piston_coefficient_per_pa": found.piston_coefficient, "points": points},
        [
            Section("", [Facts(facts), table, picture]),
            Section("Heydemann-Welch against the model", [explanation, misses, Notes(legend)]),
            Section("Assumptions", [Notes(assumptions(found.design, None))]),
        ],
        found.warnings,
        Table([*table.series, *(Series(f"equation {s.name}", s.values, s.unit, s.scale) for s in misses.series[1:])]),
        picture,
        [found.design.document],
    )
