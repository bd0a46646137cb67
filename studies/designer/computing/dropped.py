"""Dropped files that no design names: drawings start a design, and a table gives measured areas."""

import itertools
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from geometries import InputError
from geometries.arrays import Array
from geometries.display_units import DisplayUnits
from geometries.drawings.limits import SUFFIXES
from studies.bench.fit import fit
from studies.from_drawing import Started, design_from_drawings
from studies.output import notation as n
from studies.uncertainty.sources import estimate

_PARTS = ("piston", "cylinder", "sleeve")


class Message(NamedTuple):
    text: str
    is_problem: bool


@dataclass(frozen=True)
class DrawingChoices:
    """What the user says about drawings that do not say it themselves."""

    unit: str | None = None
    up: str | None = None
    layers: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Measurements:
    """A table of areas with the straight line through it, in SI. `u` is each area's standard uncertainty, or zero."""

    path: Path
    units: DisplayUnits
    pressures: Array
    areas: Array
    u: Array
    a0: float
    slope: float
    expanded_slope: float
    warnings: list[str]

    @property
    def name(self) -> str:
        return self.path.name


@dataclass
class Sorted:
    design_text: str | None = None
    design_label: str = "from-drawing.toml"
    measurements: Measurements | None = None
    messages: list[Message] = field(default_factory=list)


def sort_unnamed(paths: list[Path], choices: DrawingChoices) -> Sorted:
    """Each file is used, or has a message that says why not."""
    found = Sorted()
    drawings = [path for path in paths if path.suffix.lower() in SUFFIXES]
    if drawings:
        try:
            started = _start_design(drawings, choices)
            found.design_text = started.text
            lines = [started.summary, *started.warnings, f"Replace the placeholders: {', '.join(started.to_supply)}."]
            found.messages.append(Message("\n".join(lines), is_problem=False))
        except InputError as error:
            remedy = "A drawing's unit, upward direction and layers can be given under Open."
            found.messages.append(Message(f"{error}\n{remedy} {_kept(drawings, 'drawing')}", is_problem=True))
    for path in paths:
        if path in drawings:
            continue
        if found.measurements:
            text = f"{path.name} is not used: one table of areas is shown at a time. {_kept([path], 'profile')}"
            found.messages.append(Message(text, is_problem=True))
            continue
        try:
            found.measurements = _read_measurements(path)
        except InputError as error:
            reason = str(error).replace(str(path), path.name)
            verdict = f"The design does not name {path.name}, and it is no table of areas."
            text = "\n".join([verdict, reason, _kept([path], "profile")])
            found.messages.append(Message(text, is_problem=True))
    return found


def _kept(paths: list[Path], key: str) -> str:
    return f"The design can still name {' or '.join(path.name for path in paths)}, for example as cylinder.{key}."


def _start_design(drawings: list[Path], choices: DrawingChoices) -> Started:
    """Dropped files come in no order. That of their names is tried first, and then the others."""
    if len(drawings) > len(_PARTS):
        raise InputError("Drop three drawings at most: the piston's, the cylinder's and a sleeve's.")

    def part_number(path: Path) -> int:
        return next((number for number, part in enumerate(_PARTS) if part in path.name.lower()), 1)

    errors = []
    for order in itertools.permutations(sorted(drawings, key=part_number)):
        files = {path.name: path.read_bytes() for path in order}
        try:
            return design_from_drawings(files, up=choices.up, unit=choices.unit, layers=choices.layers)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _read_measurements(path: Path) -> Measurements:
    result = fit(path)
    assert result.expanded_lambda is not None  # the fit is a straight line
    with n.showing(result.written_units):
        warnings = [str(n.worded(warning)) for warning in result.warnings]
    return Measurements(
        path=path,
        units=result.written_units,
        pressures=result.table.pressures,
        areas=result.table.areas,
        u=result.table.u,
        a0=estimate(result.a0),
        slope=estimate(result.lambda_),
        expanded_slope=result.expanded_lambda,
        warnings=list(dict.fromkeys(warning.replace(str(path), path.name) for warning in warnings)),
    )
