"""Commands that say how well b is known."""

from typing import TYPE_CHECKING

from studies.cli import console
from studies.cli.options import (
    Accuracy,
    DesignArgument,
    Seed,
    Settings,
    Trials,
    Workers,
    command,
    read_design,
)

if TYPE_CHECKING:
    from geometries.results import Result
    from studies.output.blocks import Outcome

JOB = "Estimate b and its uncertainty"


@command(JOB, "audit oil")
def audit(design: DesignArgument, settings: Settings = None, accuracy: Accuracy = "standard") -> "Result":
    """Show how far each unstated modelling choice could move b."""
    from studies.uncertainty.audit import audit

    return audit(design, accuracy, set=settings)


@command(JOB, "uncertainty starter --monte-carlo 10000")
def uncertainty(
    design: DesignArgument,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    trials: Trials = 0,
    seed: Seed = 1,
    workers: Workers = None,
) -> "Outcome":
    """Give the GUM budget, and check it by Monte Carlo."""
    from studies.uncertainty.budget import budget
    from studies.uncertainty.montecarlo import monte_carlo
    from studies.views.uncertainty import budget_outcome

    found = budget(read_design(design, settings), accuracy)
    with console.progress_bar("Trials") as progress:
        run = monte_carlo(found, trials, seed, workers, progress) if trials else None
    return budget_outcome(found, run)


@command("Validate against measurements", "validate --plot ratios.png")
def validate() -> "Outcome":
    """Recompute every published figure."""
    from studies.validation.summary import validation_outcome

    return validation_outcome()
