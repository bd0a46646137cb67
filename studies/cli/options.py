"""What all commands share: their options, their outputs and their exit statuses."""

import inspect
import shlex
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from studies.cli import console

if TYPE_CHECKING:
    from studies.views import Presentable

app = typer.Typer(
    help=(
        "The distortion coefficient b of a piston gauge, A = A0 (1 + bP), by finite elements coupled to the gap's flow."
    ),
    epilog="Exit status: 0 done; 1 a check failed; 2 bad input; 3 the gap closes or the solution does not converge.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="rich",
    context_settings={"help_option_names": ["-h", "--help"]},
)

DesignArgument = Annotated[
    str, Argument(metavar="DESIGN", help="A design file, or the name of a shipped design.", show_default=False)
]
Other = Annotated[str | None, Argument(metavar="OTHER", help="A second design.", show_default=False)]
Settings = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key of the input; an empty value removes it.")
]
Accuracy = Annotated[
    str,
    Option(metavar="LEVEL", help="Relative error aimed at: draft, standard, fine, finest (1e-2 to 1e-5), or a number."),
]
Workers = Annotated[int | None, Option(min=1, metavar="N", help="Processes to use; all cores if not given.")]
Seed = Annotated[int, Option(min=0, metavar="N", help="The seed of the Monte Carlo trials.")]
Trials = Annotated[
    int, Option("--monte-carlo", min=0, metavar="TRIALS", help="Check the budget by this many trials, such as 10000.")
]
_PANEL = "Output"
IMAGES, PAGES = (".png", ".svg", ".pdf"), (".html", ".pdf")


@dataclass(frozen=True)
class Outputs:
    json: Annotated[bool, Option("--json", help="Print JSON, in SI, and nothing else.", rich_help_panel=_PANEL)] = False
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the main figure: .png, .svg or .pdf.", rich_help_panel=_PANEL)
    ] = None
    csv: Annotated[Path | None, Option(metavar="FILE", help="Write the main table.", rich_help_panel=_PANEL)] = None
    report: Annotated[
        Path | None, Option(metavar="FILE", help="Write this result as a page: .html or .pdf.", rich_help_panel=_PANEL)
    ] = None
    unit: Annotated[
        str | None,
        Option(metavar="UNIT", help="Of coefficients, such as 1e-6/MPa, 1/psi or ppm/bar.", rich_help_panel=_PANEL),
    ] = None
    si: Annotated[
        bool, Option("--si", help="Show MPa and mm, whatever units the input uses.", rich_help_panel=_PANEL)
    ] = False
    size: Annotated[
        str, Option(metavar="WIDTH", help="Of the figure: page (170 mm) or column (85 mm).", rich_help_panel=_PANEL)
    ] = "page"
    details: Annotated[
        bool, Option("--details", help="Also print the assumptions and the smaller results.", rich_help_panel=_PANEL)
    ] = False
    title: Annotated[bool, Option(help="Put the name above the figure.", rich_help_panel=_PANEL)] = True

    @property
    def targets(self) -> list[Path]:
        return [path for path in (self.plot, self.csv, self.report) if path]

    def check(self) -> None:
        """Before the work, so that a slip here does not cost the result."""
        from geometries import InputError
        from geometries.display_units import STANDARD_UNITS
        from studies.output.files import check_target
        from studies.output.notation import chosen_units

        chosen_units(STANDARD_UNITS, self.si, self.unit)
        if self.size.lower() not in ("page", "column"):
            raise InputError(f'--size "{self.size}" is not known. Use page or column.')
        for path, suffixes in ((self.plot, IMAGES), (self.csv, (".csv",)), (self.report, PAGES)):
            if path:
                check_target(path, suffixes)
        if self.plot and self.plot == self.report:
            raise InputError(f"{self.plot}: the figure and the report cannot share a file. Name two.")

    def write(self, result: "Presentable") -> None:
        """The files that were asked for."""
        from studies.views.verbs import write_files

        with warnings.catch_warnings(record=True) as raised:
            written = write_files(
                result,
                plot=self.plot,
                csv=self.csv,
                report=self.report,
                si=self.si,
                unit=self.unit,
                size=self.size,
                title=self.title,
                command_line=shlex.join(["pistonfem", *sys.argv[1:]]),
            )
        for message in dict.fromkeys(str(warning.message) for warning in raised):
            console.tell(f"Warning: {message}", "yellow")
        for path in self.targets:
            console.tell(f"Wrote {path}" if path in written else f"There is nothing to put in {path}")

    def deliver(self, result: "Presentable") -> None:
        """Print the result, write its files, and exit with its status."""
        from studies.cli.printing import print_outcome
        from studies.views import outcome_of
        from studies.views.verbs import to_dict

        outcome = outcome_of(result, self.si, self.unit)
        try:
            if self.json:
                console.print_json(to_dict(outcome))
            else:
                print_outcome(outcome, self.details)
        except (BrokenPipeError, SystemExit):  # a reader that stops early, as `head` does, must not cost the files
            self.write(result)
            raise
        if self.targets:
            self.write(result)
        for error in outcome.errors:
            console.tell(error, "red")
        raise typer.Exit(outcome.status)


@contextmanager
def _statuses() -> Iterator[None]:
    from fem import SolveError
    from geometries.errors import InputError, SetupError

    try:
        yield
    except (InputError, SetupError, SolveError) as error:
        console.tell(str(error), "red")
        raise typer.Exit(3 if isinstance(error, SolveError) else 2) from None
    except KeyboardInterrupt:
        console.tell("Interrupted.")
        raise typer.Exit(130) from None


def command(
    job: str, example: str, outputs: tuple[str, ...] | None = None, details: bool = False
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Register a command under a job. It gets the output options, or those named, and its result is delivered.

    With `details` it gets the option --details, and prints its detail sections only then.
    A command with a parameter `out` receives them, and may return another Outputs beside its result.
    """
    offered = [field for field in fields(Outputs) if outputs is None or field.name in outputs]
    shared = [field for field in offered if details or field.name != "details"]

    def register(function: Callable[..., Any]) -> Callable[..., Any]:
        own = dict(inspect.signature(function).parameters)
        wants_outputs = own.pop("out", None)

        @wraps(function)
        def run(**given: Any) -> None:
            with _statuses():
                chosen = {field.name: given.pop(field.name) for field in shared}
                out = Outputs(**{"details": True, **chosen})  # a command without the option prints everything
                out.check()
                result = function(**given, **({"out": out} if wants_outputs else {}))
                if result is not None:
                    result, out = result if isinstance(result, tuple) else (result, out)
                    out.deliver(result)

        added = [
            inspect.Parameter(f.name, inspect.Parameter.KEYWORD_ONLY, default=f.default, annotation=f.type)
            for f in shared
        ]
        run.__signature__ = inspect.Signature([*own.values(), *added])  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own.values(), *added)}
        summary = (function.__doc__ or "").split("\n")[0]
        app.command(
            rich_help_panel=job,
            short_help=f"{summary} [dim]Try: pistonfem {example}[/]",
            epilog=f"Example: pistonfem {example}",
        )(run)
        return function

    return register
