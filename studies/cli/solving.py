"""Commands that find b."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from studies.cli import console
from studies.cli.options import Accuracy, DesignArgument, Other, Settings, command

if TYPE_CHECKING:
    from geometries.results import Result

JOB = "Estimate b and its uncertainty"
Crevice = Annotated[
    str | None, Option(metavar="SHAPE", help="Prescribe the pressure in the gap: zero, half, full or linear.")
]
WithAudit = Annotated[
    bool, Option("--audit/--no-audit", help="Find the uncertainty that the unstated assumptions give b.")
]


@command(JOB, "solve pg39 --plot pg39.png", details=True)
def solve(
    design: DesignArgument,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    crevice: Crevice = None,
    with_audit: WithAudit = True,
    profiles: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write pressure and gap against height: .csv.", rich_help_panel="Output"),
    ] = None,
    vtu: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write displacement and stress for ParaView: .vtu.", rich_help_panel="Output"),
    ] = None,
) -> "Result":
    """Find A0 and b, beside Lamé's estimate."""
    from geometries.design.loading import as_design
    from studies.distortion.attempt import attempt
    from studies.output.files import check_target, refuse_inputs
    from studies.uncertainty.audit import audit
    from studies.views.audited import Audited
    from studies.views.exports import write_profiles, write_vtu

    loaded = as_design(design, settings)
    for path, suffix in ((profiles, ".csv"), (vtu, ".vtu")):
        if path:
            check_target(path, (suffix,))
            refuse_inputs([path], [loaded.document])
    solution = attempt(loaded, accuracy, crevice)
    for path, write in ((profiles, write_profiles), (vtu, write_vtu)):
        if path and solution.points:
            write(solution, path)
            console.tell(f"Wrote {path}")
    if not with_audit or solution.failures:
        return solution
    return Audited(solution, audit(solution))


@command(JOB, "compare pg39", details=True)
def compare(
    design: DesignArgument,
    other: Other = None,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    crevice: Crevice = None,
    with_audit: WithAudit = True,
) -> "Result":
    """Compare upright with inverted, or two designs."""
    from studies.distortion.comparison import attempt_comparison
    from studies.uncertainty.audit import audit
    from studies.views.audited import Audited

    comparison = attempt_comparison(design, other, accuracy, crevice, settings)
    if not with_audit or comparison.first.failures or comparison.second.failures:
        return comparison
    return Audited(comparison, audit(comparison))


@command(JOB, "jacket controlled-clearance", details=True)
def jacket(
    design: DesignArgument,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    between: Annotated[
        str | None,
        Option(
            metavar="RANGE",
            help='Jacket pressures to fit, such as "0..15 MPa"; else up to half of what closes the gap.',
        ),
    ] = None,
) -> "Result":
    """Characterise a controlled clearance as on the bench."""
    from studies.distortion.jacket import jacket

    return jacket(design, accuracy, between, set=settings)
