"""Commands that work on measurements."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from studies.cli.options import Accuracy, DesignArgument, Outputs, Settings, changes, command, read_design, read_option

if TYPE_CHECKING:
    from geometries.reading.documents import Document
    from studies.output.blocks import Outcome

JOB = "Validate against measurements"
Description = Annotated[
    Path, Argument(metavar="FILE", help="A description; `pistonfem new --from` writes a starter.", show_default=False)
]
AreaTable = Annotated[
    Path, Argument(metavar="TABLE", help="Columns of pressure, area and any uncertainty u.", show_default=False)
]
Form = Annotated[str, Option(metavar="NAME", help="linear, constant, quadratic, or tare for a term in 1/p.")]
Weighted = Annotated[bool, Option("--weighted", help="Weight each point by its own uncertainty.")]
Against = Annotated[str | None, Option(metavar="DESIGN", help="Hold the measured slope against this design's.")]
Infer = Annotated[
    str | None, Option(metavar="KEY", help="Find the value of this input of the design that the measurement implies.")
]


def _read(file: Path, settings: list[str] | None) -> "Document":
    from geometries import InputError
    from geometries.reading.documents import read_document

    if file.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise InputError(
            f"{file}: this is a table. Name the TOML description that refers to it; "
            "`pistonfem new --help` lists the starters."
        )
    return read_document(file).changed(changes(settings))


def _need_design(against: str | None, option: str, given: object) -> None:
    from geometries import InputError

    if given and not against:
        raise InputError(f"{option} works on a design. Name one with --against.")


@command(JOB, "crossfloat my-twins.toml --against pg39")
def crossfloat(
    file: Description,
    form: Form = "linear",
    weighted: Weighted = False,
    against: Against = None,
    infer: Infer = None,
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Change a key of the description, or of the design."),
    ] = None,
    accuracy: Accuracy = "standard",
) -> "Outcome":
    """Reduce a cross-float to areas, A0 and lambda."""
    from studies.bench.against import hold_crossfloat
    from studies.bench.crossfloat import crossfloat
    from studies.views.crossfloat import crossfloat_outcome
    from studies.views.verdict import with_verdict

    of_design = [
        text
        for text in settings or ()
        if text.strip().lower().startswith(("piston.", "cylinder.", "mounting.", "operation.", "materials.", "unknown"))
    ]
    _need_design(against, "--infer", infer)
    _need_design(against, f"--set {of_design[0]}" if of_design else "", of_design)
    design = read_design(against, of_design) if against else None
    run = crossfloat(_read(file, [text for text in settings or () if text not in of_design]), form, weighted)
    outcome = crossfloat_outcome(run)
    return with_verdict(outcome, hold_crossfloat(run, design, infer, accuracy)) if design else outcome


@command(JOB, "fit my-fit.csv")
def fit(
    table: AreaTable,
    form: Form = "linear",
    weighted: Weighted = False,
    shared: Annotated[
        str | None, Option(metavar="VALUE", help='The relative uncertainty that all points share, such as "20 ppm".')
    ] = None,
    against: Against = None,
    infer: Infer = None,
    settings: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key of the design.")
    ] = None,
    accuracy: Accuracy = "standard",
) -> "Outcome":
    """Fit A0 and lambda to areas against pressure."""
    from studies.bench.against import hold_against
    from studies.bench.areas import fit_table, read_areas, read_relative
    from studies.views.fit import fit_outcome
    from studies.views.verdict import with_verdict

    _need_design(against, "--infer", infer)
    _need_design(against, "--set", settings)
    areas = read_areas(table, None if shared is None else read_relative(shared, "--shared"))
    found = fit_table(areas, form, weighted)
    outcome = fit_outcome(areas, found)
    return (
        with_verdict(outcome, hold_against(found, read_design(against, settings), infer=infer, accuracy=accuracy))
        if against
        else outcome
    )


@command(JOB, 'equivalence first.csv second.csv --transfer "4 ppm"')
def equivalence(
    first: AreaTable,
    second: AreaTable,
    transfer: Annotated[str, Option(metavar="VALUE", help="The transfer standard's relative instability.")] = "0 ppm",
) -> "Outcome":
    """Give two laboratories' degree of equivalence."""
    from studies.bench.areas import read_areas, read_relative
    from studies.bench.equivalence import equivalence, equivalence_outcome

    return equivalence_outcome(
        equivalence(read_areas(first), read_areas(second), read_relative(transfer, "--transfer"))
    )


@command(JOB, "pressure my-pressure.toml")
def pressure(file: Description, settings: Settings = None) -> "Outcome":
    """Give a gauge's generated pressure and its budget."""
    from studies.bench.pressure import generate, pressure_outcome

    return pressure_outcome(generate(_read(file, settings)))


@command(JOB, "fallrate my-fallrate.toml")
def fallrate(file: Description, settings: Settings = None) -> "Outcome":
    """Turn fall rates into the clearance and stall curve."""
    from studies.bench.fallrate import fall_rates
    from studies.views.fallrate import fall_rate_outcome

    return fall_rate_outcome(fall_rates(_read(file, settings)))


@command(JOB, "link my-link.toml -o cage.csv", outputs=("json", "plot", "report", "si", "size", "title"))
def link(
    out: Outputs,
    file: Description,
    output: Annotated[
        Path | None,
        Option("-o", "--output", "--csv", metavar="FILE", help="The bird cage, for use as a profile: .csv."),
    ] = None,
    settings: Settings = None,
) -> tuple["Outcome", Outputs]:
    """Join diameters and traces into a bird cage."""
    from studies.form.linking import link
    from studies.form.traces import read_survey
    from studies.views.area import cage_outcome

    out = replace(out, csv=output)
    out.check()
    return cage_outcome(link(read_survey(_read(file, settings)))), out


@command(JOB, "area birdcage")
def area(
    design: DesignArgument,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    pressure: Annotated[
        str | None, Option(metavar="VALUE", help="The pressure of the flow; the design's highest if not given.")
    ] = None,
    levels: Annotated[
        int, Option(min=2, max=1000, metavar="N", help="Heights at which the two simplest models take diameters.")
    ] = 5,
    travel: Annotated[str, Option(metavar="VALUE", help="How far the piston floats either way.")] = "2 mm",
) -> "Outcome":
    """Find the undistorted area from measured form, by five models."""
    from studies.form.ladder import area_ladder
    from studies.views.area import ladder_outcome

    at = read_option("--pressure", pressure, "PRESSURE") if pressure else None
    return ladder_outcome(
        area_ladder(read_design(design, settings), at, levels, read_option("--travel", travel, "LENGTH"), accuracy)
    )
