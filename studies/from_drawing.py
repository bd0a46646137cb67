"""A design to be completed, written from the drawings of its parts."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from geometries import InputError, load_design
from geometries.display_units import Unit
from geometries.drawings.gauge import DrawnGauge, NamedFile, read_gauge
from geometries.drawings.limits import DRAWING_BYTES
from geometries.drawings.loops import box
from geometries.drawings.parts import KEYS
from geometries.drawings.sources import units_to_show
from geometries.errors import wrong_argument
from geometries.reading.text import read_bytes
from geometries.remarks import Remark
from studies.output.files import check_target, write_bytes

FilePath = str | os.PathLike[str]

_PLACEHOLDERS = {
    "piston.material": ('"carbide"', "carbide, steel, alumina, or { youngs_modulus, poisson_ratio }"),
    "cylinder.clearance": ('"500 nm"', "radial; or give the bore as diameter"),
    "cylinder.headroom": ('"1 mm"', "from the piston's top to the cup's ceiling"),
    "cylinder.material": ('"carbide"', "as for the piston"),
    "cylinder.sleeve.material": ('"steel"', "as for the piston"),
    "mounting.mode": ('"simple"', "simple, reentrant or controlled-clearance"),
    "operation.fluid": ('"nitrogen"', "nitrogen, helium, argon, air or sebacate"),
    "operation.pressures": ('["0.1 MPa", "0.2 MPa"]', "those at which you use the gauge"),
}
"""What no drawing tells: a value that lets `show` draw the design, and a word on what belongs there."""

_HEADING = """\
# A pistonfem design, started from drawings. To complete it:
#   1. Run `pistonfem show` on this file, and check each part's shape, its size and which end is up.
#   2. Put your own value on each line marked PLACEHOLDER, and delete that key's line under [provenance].
# Until then, every result warns that it does not describe your gauge.
# Any value may carry a standard uncertainty: "630(15) GPa" or "550 ± 50 nm".
format = 1"""


@dataclass(frozen=True)
class Started:
    text: str
    """The design file."""
    warnings: tuple[str, ...]
    to_supply: tuple[str, ...]
    """The keys that hold placeholders."""
    summary: str
    """What was read from each drawing."""
    path: Path | None = None

    @property
    def message(self) -> str:
        """What was done, and what the user does next."""
        name = f'"{self.path}"' if " " in str(self.path) else str(self.path or "FILE")
        written = [f"Wrote {self.path}."] if self.path else []
        return "\n".join(
            [
                *written,
                self.summary,
                f"Check the shapes, and which end is up, with: pistonfem show {name}",
                f"Then replace the placeholders: {', '.join(self.to_supply)}.",
            ]
        )


def design_from_drawings(
    files: Mapping[str, bytes], *, up: str | None = None, unit: str | None = None, layers: Sequence[str] = ()
) -> Started:
    """`files` has each drawing under the name that the design will give it: the piston's first, then the cylinder's.

    A sleeve's may follow, and one file may hold several parts. `layers` are in the same order.
    """
    return _start(list(files.items()), up, unit, layers)


def write_from_drawings(
    target: FilePath | None,
    drawings: Sequence[FilePath],
    *,
    up: str | None = None,
    unit: str | None = None,
    layers: Sequence[str] = (),
) -> Started:
    """Write the design for these drawings, which it names relative to itself. No file is ever overwritten."""
    if isinstance(drawings, str | os.PathLike):
        drawings = [drawings]
    if not isinstance(drawings, Sequence) or not all(isinstance(path, str | os.PathLike) for path in drawings):
        raise wrong_argument("drawings", drawings, "a list of the paths of DXF or STEP files")
    path = Path(target or "my-design.toml")
    if not path.suffix and not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a long name)
        path = path.with_suffix(".toml")
    check_target(path, (".toml",))
    if os.path.lexists(path):
        raise InputError(f"{path}: this file exists, and is left as it is. Choose another name.")
    files = [(_relative(Path(drawing), path.parent), read_bytes(Path(drawing), DRAWING_BYTES)) for drawing in drawings]
    try:
        started = _start(files, up, unit, layers)
    except InputError as error:
        raise InputError(*map(_with_options_for_keys, error.problems)) from None
    write_bytes(path, started.text.encode())
    try:
        load_design(path)
    except InputError as error:
        faults = [Remark("design-to-mend", f"Mend this before you use it: {problem}") for problem in error.problems]
        started = replace(started, warnings=(*started.warnings, *faults))
    return replace(started, path=path)


def _relative(drawing: Path, folder: Path) -> str:
    whole = drawing.parent.resolve() / drawing.name
    try:
        return Path(os.path.relpath(whole, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return whole.as_posix()


def _with_options_for_keys(problem: str) -> str:
    """There is no design yet, so the remedy is an option of the command."""
    problem = re.sub(r'drawing_up = "([^"]*)"', r"--drawing-up=\1", problem)
    problem = re.sub(r"(?:\w+\.)*drawing_(up|unit|layer)(?: =)?", r"--drawing-\1", problem)
    if "--drawing-layer" in problem:
        problem += " Give that option once for each part, the piston's first."
    return problem


def _start(files: Sequence[NamedFile], up: str | None, unit: str | None, layers: Sequence[str]) -> Started:
    gauge = read_gauge(files, up=up, unit=unit, layers=layers)
    placement = gauge.parts["piston"].placement
    assert placement is not None
    length = units_to_show(placement.unit).length
    is_needed = {
        "cylinder.clearance": gauge.bore_radius is None,
        "cylinder.headroom": gauge.has_cup and gauge.headroom is None,
        "cylinder.sleeve.material": "sleeve" in gauge.parts,
        "mounting.mode": not gauge.has_cup,
    }
    to_supply = [key for key in _PLACEHOLDERS if is_needed.get(key, True)]

    tables = {KEYS[part]: _drawing_lines(gauge, part, up, unit) for part in gauge.parts}
    tables |= {"mounting": [], "operation": []}
    for key in to_supply:
        table, _, name = key.rpartition(".")
        value, advice = _PLACEHOLDERS[key]
        tables[table].append(_line(f"{name} = {value}", f"PLACEHOLDER: {advice}"))
    for table, line in _dimension_lines(gauge, length):
        tables[table].append(line)
    tables["provenance"] = [f'"{key}" = "assumed: placeholder"' for key in to_supply]

    blocks = [_HEADING, *("\n".join([f"[{table}]", *lines]) for table, lines in tables.items())]
    return Started(
        text="\n\n".join(blocks) + "\n",
        warnings=tuple(warning for drawing in gauge.parts.values() for warning in drawing.warnings),
        to_supply=tuple(to_supply),
        summary=_summary(gauge, length),
    )


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _line(entry: str, comment: str) -> str:
    return f"{entry:<34}  # {comment}"


def _exactly(value: float, length: Unit) -> str:
    """To a tenth of a nanometre or so, which hides the rounding of the file and keeps every digit that was meant."""
    decimals = 8 if length.name == "in" else 7
    return length.attach(f"{round(value / length.scale, decimals) + 0:.12g}")


def _drawing_lines(gauge: DrawnGauge, part: str, up: str | None, unit: str | None) -> list[str]:
    placement = gauge.parts[part].placement
    assert placement is not None
    lines = [f"drawing = {_quoted(gauge.files[part])}"]
    if part in gauge.layers:
        lines.append(f"drawing_layer = {_quoted(gauge.layers[part])}")
    if unit:
        lines.append(f"drawing_unit = {_quoted(unit)}")
    entry = f'drawing_up = "{placement.up}"'
    return [*lines, entry if up else _line(f"# {entry}", f'as it was read; "-{placement.up}" turns the part over')]


def _dimension_lines(gauge: DrawnGauge, length: Unit) -> list[tuple[str, str]]:
    """What the drawings give, and the optional keys that most gauges need; each after the name of its table."""

    def drawn(key: str, value: float, comment: str) -> tuple[str, str]:
        table, name = key.split(".")
        return table, _line(f'{name} = "{_exactly(value, length)}"', comment)

    def optional(key: str, comment: str) -> tuple[str, str]:
        table, name = key.split(".")
        return table, _line(f'# {name} = "... {length.name}"', comment)

    lines = [drawn("piston.diameter", 2 * gauge.radius, "as drawn; A0 needs the measured diameter")]
    if gauge.bore_radius is not None:
        lines.append(drawn("cylinder.diameter", 2 * gauge.bore_radius, "the bore as drawn, which sets the clearance"))
    if gauge.has_cup:
        if gauge.headroom is not None:
            lines.append(drawn("cylinder.headroom", gauge.headroom, "from the piston's top to the ceiling, as drawn"))
        lines.append(("mounting", _line('floating = "cylinder"', "since the cylinder is closed at one end")))
        lines.append(
            optional("cylinder.load_diameter", "the disc on which the weights bear; the whole top if not given")
        )
        return lines
    if gauge.protrusion is None:
        lines.append(optional("piston.protrusion", "the piston's top above the cylinder's; centred if not given"))
    else:
        lines.append(drawn("piston.protrusion", gauge.protrusion, "the piston's top above the cylinder's, as drawn"))
    return [
        *lines,
        optional("piston.load_diameter", "the disc on which the weights bear; the whole top if not given"),
        optional("mounting.seal_diameter", "the pressure acts on the lower face out to here; the bore if not given"),
        optional("mounting.support_diameter", "the top face is held from here outward; the bore if not given"),
    ]


def _summary(gauge: DrawnGauge, length: Unit) -> str:
    lines = []
    for part, drawing in gauge.parts.items():
        low, high = box(drawing.loop)
        sizes = f"{length.text((high - low).imag)} long, {length.text(2 * high.real)} across"
        if part == "piston":
            sizes += f", working diameter {_exactly(2 * gauge.radius, length)}"
        elif part == "cylinder":
            sizes += f", bore {_exactly(2 * (gauge.bore_radius or gauge.radius), length)}"
        lines.append(f"The {part} in {gauge.files[part]}: {sizes}.")
    return "\n".join(lines)
