"""Commands that work on measurements."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from studies.cli.options import Accuracy, DesignArgument, Outputs, Settings, command

if TYPE_CHECKING:
    from geometries.results import Result

JOB = "Validate against measurements"
Description = Annotated[
    Path, Argument(metavar="FILE", help="A description; `pistonfem new --from` writes a starter.", show_default=False)
]
AreaTable = Annotated[
    Path, Argument(metavar="TABLE", help="Columns of pressure, area and any uncertainty u.", show_default=False)
]
Form = Annotated[str, Option(metavar="NAME", help="linear, constant, quadratic, or tare for a term in 1/p.")]
Weighted = Annotated[
    bool, Option("--weighted", help="Weight by the table's uncertainties, or by the scatter that the run shows.")
]
Against = Annotated[str | None, Option(metavar="DESIGN", help="Hold the measured slope against this design's.")]
Infer = Annotated[
    str | None, Option(metavar="KEY", help="Find the value of this input of the design that the measurement implies.")
]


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
) -> "Result":
    """Reduce a cross-float to areas, A0 and lambda."""
    from studies.bench.crossfloat import crossfloat

    return crossfloat(file, form=form, weighted=weighted, against=against, infer=infer, set=settings, accuracy=accuracy)


@command(JOB, "fit my-fit.csv")
def fit(
    table: AreaTable,
    form: Form = "linear",
    weighted: Weighted = False,
    shared: Annotated[
        str | None, Option(metavar="VALUE", help='The relative uncertainty that all points share, such as "5 ppm".')
    ] = None,
    against: Against = None,
    infer: Infer = None,
    settings: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key of the design.")
    ] = None,
    accuracy: Accuracy = "standard",
) -> "Result":
    """Fit A0 and lambda to areas against pressure."""
    from studies.bench.fit import fit

    return fit(
        table,
        form=form,
        weighted=weighted,
        shared=shared,
        against=against,
        infer=infer,
        set=settings,
        accuracy=accuracy,
    )


@command(JOB, 'equivalence first.csv second.csv --transfer "4 ppm"')
def equivalence(
    first: AreaTable,
    second: AreaTable,
    transfer: Annotated[str, Option(metavar="VALUE", help="The transfer standard's relative instability.")] = "0 ppm",
) -> "Result":
    """Give two laboratories' degree of equivalence."""
    from studies.bench.equivalence import equivalence

    return equivalence(first, second, transfer=transfer)


@command(JOB, "pressure my-pressure.toml")
def pressure(file: Description, settings: Settings = None) -> "Result":
    """Give a gauge's generated pressure and its budget."""
    from studies.bench.pressure import pressure

    return pressure(file, set=settings)


@command(JOB, "fallrate my-fallrate.toml")
def fallrate(file: Description, settings: Settings = None) -> "Result":
    """Turn fall rates into the clearance and stall curve."""
    from studies.bench.fallrate import fallrate

    return fallrate(file, set=settings)


@command(JOB, "link my-link.toml -o cage.csv", outputs=("json", "plot", "report", "si", "size", "title"))
def link(
    out: Outputs,
    file: Description,
    output: Annotated[
        Path | None,
        Option("-o", "--output", "--csv", metavar="FILE", help="The bird cage, for use as a profile: .csv."),
    ] = None,
    settings: Settings = None,
) -> tuple["Result", Outputs]:
    """Join diameters and traces into a bird cage."""
    from studies.form.linking import link

    out = replace(out, csv=output)
    out.check()
    return link(file, set=settings), out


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
) -> "Result":
    """Find the undistorted area from measured form, by five models."""
    from studies.form.area import area

    return area(design, set=settings, accuracy=accuracy, pressure=pressure, levels=levels, travel=travel)
