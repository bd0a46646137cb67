"""The distortion coefficient of a piston gauge, by finite elements coupled to the flow in the gap.

Every command that computes is a function here, with the same name and the command's options as keywords. It returns a
frozen result in SI, and three verbs serve every result:

    import pistonfem as pf

    result = pf.solve("pg39")
    pf.to_dict(result)                   # what --json prints
    pf.plot(result)                      # what --plot draws
    pf.write_report(result, "pg39.pdf")  # what --report writes

Each name is imported when it is first used, so that a script, and the command line, load only what they need.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fem import Point, Seat, Solution, SolveError, solve
    from geometries import Design, InputError, load_design, shipped_designs
    from geometries.remarks import kind_of
    from studies import (
        plot_area,
        plot_budget,
        plot_comparison,
        plot_convergence,
        plot_design,
        plot_fall_rate,
        plot_gap,
        plot_histogram,
        plot_lambda,
        plot_mesh,
        plot_pressure,
        plot_seat,
        plot_section,
        write_profiles,
        write_vtu,
    )
    from studies.bench.crossfloat import crossfloat
    from studies.bench.equivalence import equivalence
    from studies.bench.fallrate import fallrate
    from studies.bench.fit import fit
    from studies.bench.pressure import pressure
    from studies.distortion.comparison import compare
    from studies.distortion.jacket import jacket
    from studies.distortion.stresses import stresses
    from studies.exploring.tune import tune
    from studies.form.area import area
    from studies.form.linking import link
    from studies.reporting import report
    from studies.sweeping import sweep
    from studies.uncertainty.audit import audit
    from studies.uncertainty.budget import budget
    from studies.uncertainty.montecarlo import monte_carlo, uncertainty
    from studies.validation.summary import validate
    from studies.views.verbs import plot, to_dict, write_report

_HOMES = {
    "geometries": ("Design", "InputError", "load_design", "shipped_designs"),
    "fem": ("Point", "Seat", "Solution", "SolveError", "solve"),
    "geometries.remarks": ("kind_of",),
    "studies.distortion.comparison": ("compare",),
    "studies.distortion.jacket": ("jacket",),
    "studies.distortion.stresses": ("stresses",),
    "studies.uncertainty.audit": ("audit",),
    "studies.uncertainty.budget": ("budget",),
    "studies.uncertainty.montecarlo": ("monte_carlo", "uncertainty"),
    "studies.exploring.tune": ("tune",),
    "studies.sweeping": ("sweep",),
    "studies.form.area": ("area",),
    "studies.form.linking": ("link",),
    "studies.bench.crossfloat": ("crossfloat",),
    "studies.bench.equivalence": ("equivalence",),
    "studies.bench.fallrate": ("fallrate",),
    "studies.bench.fit": ("fit",),
    "studies.bench.pressure": ("pressure",),
    "studies.validation.summary": ("validate",),
    "studies.reporting": ("report",),
    "studies.views.verbs": ("plot", "to_dict", "write_report"),
    "studies": (
        "plot_area",
        "plot_budget",
        "plot_comparison",
        "plot_convergence",
        "plot_design",
        "plot_fall_rate",
        "plot_gap",
        "plot_histogram",
        "plot_lambda",
        "plot_mesh",
        "plot_pressure",
        "plot_seat",
        "plot_section",
        "write_profiles",
        "write_vtu",
    ),
}

__all__ = [
    "Design",
    "InputError",
    "Point",
    "Seat",
    "Solution",
    "SolveError",
    "area",
    "audit",
    "budget",
    "compare",
    "crossfloat",
    "equivalence",
    "fallrate",
    "fit",
    "jacket",
    "kind_of",
    "link",
    "load_design",
    "monte_carlo",
    "plot",
    "plot_area",
    "plot_budget",
    "plot_comparison",
    "plot_convergence",
    "plot_design",
    "plot_fall_rate",
    "plot_gap",
    "plot_histogram",
    "plot_lambda",
    "plot_mesh",
    "plot_pressure",
    "plot_seat",
    "plot_section",
    "pressure",
    "report",
    "shipped_designs",
    "solve",
    "stresses",
    "sweep",
    "to_dict",
    "tune",
    "uncertainty",
    "validate",
    "write_profiles",
    "write_report",
    "write_vtu",
]


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'pistonfem' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
