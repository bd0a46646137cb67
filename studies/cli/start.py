"""Commands for getting started."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from studies.cli import console
from studies.cli.options import DesignArgument, Outputs, Settings, app, command

if TYPE_CHECKING:
    from geometries import Design
    from studies.output.blocks import Outcome

JOB = "Start"


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"pistonfem {version('pistonfem')}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


@command(JOB, "new gauge.toml", outputs=())
def new(
    file: Annotated[Path | None, Argument(metavar="FILE", help="The file to write.", show_default=False)] = None,
    kind: Annotated[
        str,
        Option(
            "--from",
            metavar="KIND",
            help=(
                "A shipped design; or pressure, crossfloat, masses, twins, manometer, fit, equivalence, fallrate "
                "or link."
            ),
        ),
    ] = "starter",
    drawings: Annotated[
        list[Path] | None,
        Option(
            "--from-drawing",
            metavar="PISTON CYLINDER",
            help="DXF or STEP files: the piston's, the cylinder's and any sleeve's; or one that holds them all.",
        ),
    ] = None,
    more_drawings: Annotated[list[Path] | None, Argument(hidden=True, metavar="DRAWING")] = None,
    drawing_unit: Annotated[
        str | None, Option(metavar="UNIT", help="Of the drawings, where they state none or a wrong one.")
    ] = None,
    drawing_up: Annotated[
        str | None, Option(metavar="DIRECTION", help="The drawings' direction that points up the axis, such as -z.")
    ] = None,
    drawing_layer: Annotated[
        list[str] | None, Option(metavar="NAME", help="The layer of the piston; repeat it for the cylinder and sleeve.")
    ] = None,
) -> None:
    """Write a commented starter file, or a design from drawings."""
    from geometries import InputError

    if drawings and kind != "starter":
        raise InputError("--from and --from-drawing both say what to start from. Give one of them.")
    if drawings:
        _new_from_drawings(file, [*drawings, *(more_drawings or ())], drawing_up, drawing_unit, drawing_layer)
    elif more_drawings or drawing_unit or drawing_up or drawing_layer:
        raise InputError("new writes one FILE. To start from drawings, name them after --from-drawing.")
    else:
        _new_from_starter(file, kind)


def _new_from_starter(file: Path | None, kind: str) -> None:
    from studies.starting import STUDIES, write_starter

    if file and kind == "starter" and str(file).lower() in STUDIES:
        file, kind = None, str(file)
    paths, reader = write_starter(kind, file)
    inputs = paths if reader == "equivalence" else paths[:1]
    arguments = " ".join(f'"{path}"' if " " in str(path) else str(path) for path in inputs)
    typer.echo(f"Wrote {', '.join(map(str, paths))}. Put in your own values, then run: pistonfem {reader} {arguments}")


def _new_from_drawings(
    file: Path | None, drawings: list[Path], up: str | None, unit: str | None, layers: list[str] | None
) -> None:
    from geometries.drawings.limits import SUFFIXES
    from studies.from_drawing import write_from_drawings

    # With no FILE, or with FILE last, the second drawing stands where FILE is expected.
    if file and file.suffix.lower() in SUFFIXES:
        names = [drawings[0], file, *drawings[1:]]
        drawings = [name for name in names if name.suffix.lower() != ".toml"]
        file = next((name for name in names if name.suffix.lower() == ".toml"), None)
    started = write_from_drawings(file, drawings, up=up, unit=unit, layers=layers or ())
    for warning in started.warnings:
        console.tell(f"Warning: {warning}", "yellow")
    typer.echo(started.message)


@command(JOB, "designs", outputs=("json",))
def designs() -> "Outcome":
    """List the shipped designs."""
    from studies.output.blocks import Outcome, Section, Series, Table, Text
    from studies.starting import titles

    found = titles()
    table = Table([Series("design", list(found)), Series("what it is", list(found.values()))])
    hint = Text("Solve one by its name, or copy it with: pistonfem new FILE --from NAME")
    return Outcome(
        "Shipped designs",
        {"designs": [{"design": key, "name": name} for key, name in found.items()]},
        [Section("", [table, hint])],
    )


@command(JOB, "show stepped -o loads.png", outputs=("json", "csv", "report", "si", "size", "title"))
def show(
    out: Outputs,
    design: DesignArgument,
    output: Annotated[
        Path | None,
        Option(
            "-o",
            "--output",
            "--plot",
            metavar="FILE",
            help="The drawing: .png, .svg or .pdf; DESIGN-loads.png if not given.",
        ),
    ] = None,
    settings: Settings = None,
) -> tuple["Design", Outputs]:
    """Draw the section, its dimensions, loads and supports."""
    from dataclasses import replace

    from geometries.design.loading import as_design

    out = replace(out, plot=output or (None if out.json or out.report else Path(f"{Path(design).stem}-loads.png")))
    out.check()
    return as_design(design, settings), out


@command(JOB, "schema -o design.schema.json", outputs=())
def schema(
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help="Write it here, and not to the screen.")
    ] = None,
) -> None:
    """Give the design file's JSON Schema, for editors."""
    import json

    from geometries.design.schema import json_schema
    from studies.output.files import check_target, write_bytes

    if output is None:
        console.print_json(json_schema())
    else:
        check_target(output, (".json",))
        write_bytes(output, (json.dumps(json_schema(), indent=1) + "\n").encode())
        console.tell(f"Wrote {output}")
