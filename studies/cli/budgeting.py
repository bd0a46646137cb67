"""Commands that say how well b is known."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from studies.cli import console
from studies.cli.options import Accuracy, DesignArgument, Seed, Settings, Trials, Workers, command

if TYPE_CHECKING:
    from geometries.results import Result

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
    audit: Annotated[bool, Option(help="Count the choices that the design leaves unstated.")] = True,
    trials: Trials = 0,
    seed: Seed = 1,
    workers: Workers = None,
) -> "Result":
    """Give the GUM budget, and check it by Monte Carlo."""
    from studies.uncertainty.montecarlo import uncertainty

    with console.progress_bar("Trials") as progress:
        return uncertainty(
            design,
            accuracy,
            set=settings,
            audit=audit,
            monte_carlo=trials,
            seed=seed,
            workers=workers,
            progress=progress,
        )


@command("Validate against measurements", "validate --plot ratios.png")
def validate() -> "Result":
    """Recompute every published figure."""
    from studies.validation.summary import validate

    return validate()
