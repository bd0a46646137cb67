"""What people do with a design: compare, validate, propagate uncertainty, plot and report.

Each name is imported when it is first used, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from studies.distortion.comparison import compare
    from studies.figures.curves import plot_area, plot_fall_rate, plot_gap, plot_lambda, plot_pressure
    from studies.figures.drawing import plot_design
    from studies.figures.seat import plot_seat
    from studies.figures.section import plot_mesh, plot_section
    from studies.uncertainty.budget import budget
    from studies.uncertainty.montecarlo import monte_carlo
    from studies.validation.summary import validate
    from studies.views.compare import plot_comparison
    from studies.views.convergence import plot_convergence
    from studies.views.exports import write_profiles, write_vtu
    from studies.views.uncertainty import plot_budget, plot_histogram
    from studies.views.verbs import write_report

_HOMES = {
    "distortion.comparison": ("compare",),
    "views.compare": ("plot_comparison",),
    "views.convergence": ("plot_convergence",),
    "views.exports": ("write_profiles", "write_vtu"),
    "figures.curves": ("plot_area", "plot_fall_rate", "plot_gap", "plot_lambda", "plot_pressure"),
    "figures.drawing": ("plot_design",),
    "figures.seat": ("plot_seat",),
    "figures.section": ("plot_mesh", "plot_section"),
    "views.verbs": ("write_report",),
    "uncertainty.budget": ("budget",),
    "uncertainty.montecarlo": ("monte_carlo",),
    "views.uncertainty": ("plot_budget", "plot_histogram"),
    "validation.summary": ("validate",),
}

__all__ = [
    "budget",
    "compare",
    "monte_carlo",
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
    "validate",
    "write_profiles",
    "write_report",
    "write_vtu",
]


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"studies.{home}"), name)
    raise AttributeError(f"module 'studies' has no attribute {name!r}")
