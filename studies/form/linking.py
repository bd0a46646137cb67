"""Traces and diameters joined into a bird cage by least squares.

Each roundness trace has an unknown offset and centring, and each straightness trace an unknown offset and tilt. They
are chosen so that the traces meet where they cross, and the surface through them has the measured diameters.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from geometries import InputError
from geometries.arrays import Array
from geometries.display_units import DisplayUnits
from geometries.reading.documents import Settings
from geometries.reading.fields import quantities_in
from geometries.remarks import Remark
from geometries.shapes.form import Surface
from studies.form.descriptions import FileName, Measurement, read_description, table_warnings, units_as_written
from studies.form.traces import TURN, LinkFile, Survey, Trace, read_survey
from studies.uncertainty.sources import Source, Term, Uncertain, error_source, estimate, sources_of, terms

_RIGID_MOTIONS = 4
"""The cage may lie anywhere across its axis and lean either way, and no measurement can tell."""
_MOST_ANGLES, _MOST_HEIGHTS = 720, 500
_USUAL_SCATTER = 50e-9
_NOT_IN_THE_CAGE = Remark(
    "cage-has-no-uncertainty",
    "The uncertainties of roundness and straightness only weight the traces, and are left out of the diameter's. The "
    "cage's file holds no uncertainty: give it in the design, on the diameter and as profile_uncertainty.",
)


class Misfit(NamedTuple):
    rms: float
    largest: float


@dataclass(frozen=True, eq=False)
class Cage(Measurement):
    """The surface as deviations from `radius`, about its own least-squares axis, at the reference temperature.

    `crossings` and `diameters` are the misfits that remain; `circles` and `lines` are the traces as they were placed.
    `mean_diameter` is a GTC number.
    """

    command = "link"

    survey: Survey = field(repr=False)
    radius: float
    surface: Surface = field(repr=False)
    growth: float
    mean_diameter: Uncertain
    budget: list[Term] = field(repr=False)
    unused: list[str] = field(repr=False)
    """The keys whose uncertainty does not reach the mean diameter."""
    notes: list[str] = field(repr=False)
    misfits: dict[str, Misfit]
    crossings: Array = field(repr=False)
    diameters: Array = field(repr=False)
    circles: list[Trace] = field(repr=False)
    lines: list[Trace] = field(repr=False)


def _harmonic(angles: Array) -> Array:
    return np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)])


def _around(known: Array, wanted: Array) -> Array:
    """The matrix that interpolates round the circle: exactly for a shifted axis, and linearly for the rest."""
    linear = np.array([np.interp(wanted, known, unit, period=TURN) for unit in np.eye(len(known))]).T
    return linear + (_harmonic(wanted) - linear @ _harmonic(known)) @ np.linalg.pinv(_harmonic(known))


def _along(known: Array, wanted: Array) -> Array:
    return np.array([np.interp(wanted, known, unit) for unit in np.eye(len(known))]).T


def _placed(survey: Survey, shifts: Array, measured: bool = True) -> tuple[list[Trace], list[Trace]]:
    """The traces with their unknowns applied; without `measured`, the unknowns' effect alone."""
    first = survey.lines[0].along
    per_circle, per_line = np.split(shifts, [3 * len(survey.circles)])
    circles = [
        replace(t, deviation=measured * t.deviation + _harmonic(t.along) @ s)
        for t, s in zip(survey.circles, per_circle.reshape(-1, 3), strict=True)
    ]
    lines = [
        replace(t, deviation=measured * t.deviation + offset + tilt * (t.along - first.mean()) / np.ptp(first))
        for t, (offset, tilt) in zip(survey.lines, per_line.reshape(-1, 2), strict=True)
    ]
    return circles, lines


def _on_circles(circles: list[Trace], angles: Array) -> Array:
    """Centring can be a thousand times the form, so it is taken off before the linear interpolation."""
    columns = []
    for trace in circles:
        centring = np.linalg.lstsq(_harmonic(trace.along), trace.deviation)[0]
        form = trace.deviation - _harmonic(trace.along) @ centring
        columns.append(np.interp(angles, trace.along, form, period=TURN) + _harmonic(angles) @ centring)
    return np.array(columns).T


def _on_lines(lines: list[Trace], heights: Array) -> Array:
    return np.array([np.interp(heights, trace.along, trace.deviation) for trace in lines])


def _weave(
    circles: list[Trace], lines: list[Trace], trust: float, angles: Array, heights: Array
) -> tuple[Array, Array]:
    """The surface through both sets of traces, by angle and height, and their misfit where they cross.

    At a crossing the surface lies the share `trust` of the way from the straightness trace to the roundness trace.
    """
    meridians, levels = (np.array([trace.place for trace in traces]) for traces in (lines, circles))
    around, along = _around(meridians, angles), _along(levels, heights)
    crossed = _on_circles(circles, meridians)
    misfit = crossed - _on_lines(lines, levels)
    between = _on_circles(circles, angles) - around @ crossed
    return around @ _on_lines(lines, heights) + (between + trust * around @ misfit) @ along.T, misfit


def _grid(points: list[Array], most: int) -> Array:
    together = np.unique(np.concatenate(points))
    return together if len(together) <= most else np.linspace(together[0], together[-1], most)


def _scale(file: LinkFile, diameter: float) -> tuple[float, Uncertain, list[Source]]:
    """The thermal growth; the relative error of the cage's size; and its sources. All diameters share their error."""
    inputs = {key: value for key, value in quantities_in(file) if not key.endswith("uncertainty")}
    known = sources_of(inputs)
    expansion, measured, wanted = (
        known[key].number if key in known else float(inputs.get(key, 0.0))
        for key in ("expansion", "measuring_temperature", "reference_temperature")
    )
    growth, sources = expansion * (wanted - measured), list(known.values())
    error = growth - estimate(growth)
    if file.diameter_uncertainty:
        sources.append(error_source("diameter_uncertainty", float(file.diameter_uncertainty)))
        error += sources[-1].number / diameter
    return estimate(growth), error, sources


def _misfit_warnings(file: LinkFile, misfits: dict[str, Misfit], units: DisplayUnits) -> list[str]:
    roundness, straightness, diameter = (
        u or _USUAL_SCATTER
        for u in (file.roundness_uncertainty, file.straightness_uncertainty, file.diameter_uncertainty)
    )
    expected = {"crossing": float(np.hypot(roundness, straightness)), "diameter": float(diameter)}

    def too_large(kind: str) -> Remark:
        return Remark(
            "misfit",
            lambda shown: (
                f"The misfit at the {kind}s is over twice the {shown.gap.error(expected[kind])} expected. "
                "Check that all traces count outward from the axis, and share their zero and sense of angle and height."
            ),
            units,
        )

    return [too_large(kind) for kind, misfit in misfits.items() if misfit.rms > 2 * expected[kind]]


def link(file: FileName, *, set: Settings = None) -> Cage:
    """One part's diameters and traces, joined into a bird cage."""
    return _join(read_survey(read_description(file, LinkFile, set)))


def _join(survey: Survey) -> Cage:
    file, table = survey.file, survey.diameters
    radius = float(table["diameter"].mean() / 2)
    u_diameter, u_round, u_straight = (
        u or 1.0 for u in (file.diameter_uncertainty, file.roundness_uncertainty, file.straightness_uncertainty)
    )
    trust, count = u_straight**2 / (u_round**2 + u_straight**2), len(table["angle"])

    def misfits(shifts: Array, measured: bool = True) -> Array:
        both_ends = np.concatenate([table["angle"], table["angle"] + np.pi])
        surface, crossings = _weave(*_placed(survey, shifts, measured), trust, both_ends, table["height"])
        diameters = (
            surface[:count].diagonal() + surface[count:].diagonal() - measured * (table["diameter"] - 2 * radius)
        )
        return np.concatenate([crossings.ravel(), diameters])

    unknowns = 3 * len(survey.circles) + 2 * len(survey.lines)
    weights = np.repeat(
        [1 / np.hypot(u_round, u_straight), 1 / u_diameter], [len(survey.circles) * len(survey.lines), count]
    )
    matrix = np.array([misfits(unit, measured=False) * weights for unit in np.eye(unknowns)]).T
    shifts, _, rank, _ = np.linalg.lstsq(matrix, -misfits(np.zeros(unknowns)) * weights, rcond=1e-9)
    if rank < unknowns - _RIGID_MOTIONS or len(survey.lines) < 3:
        raise InputError(
            f"{survey.document.label}: the measurements do not fix the surface. Give roundness at two heights or more, "
            "straightness at three angles or more, and diameters at two heights or more; "
            "with four straightness traces, "
            "diameters in both of their directions."
        )
    circles, lines = _placed(survey, shifts)
    angles, heights = _grid([t.along for t in circles], _MOST_ANGLES), _grid([t.along for t in lines], _MOST_HEIGHTS)
    heights = heights[(heights >= max(t.along[0] for t in lines)) & (heights <= min(t.along[-1] for t in lines))]
    deviation = _weave(circles, lines, trust, angles, heights)[0]
    # Refer everything to the cage's own axis: a straight line through the centres of its circles.
    axis = np.polynomial.polynomial.polyfit(heights, np.linalg.lstsq(_harmonic(angles), deviation)[0][1:].T, 1)

    def off_axis(angles: Array, heights: Array) -> Array:
        return _harmonic(angles)[:, 1:] @ np.polynomial.polynomial.polyval(heights, axis)

    growth, scale_error, sources = _scale(file, 2 * radius)
    surface = Surface(heights, angles, (deviation - off_axis(angles, heights)) * (1 + growth))
    mean_diameter = 2 * (radius * (1 + growth) + float(surface.mean(heights).mean())) * (1 + scale_error)
    left = misfits(shifts)
    remaining = {"crossing": left[:-count], "diameter": left[-count:]}
    sizes = {
        kind: Misfit(float(np.sqrt(np.mean(values**2))), float(np.abs(values).max()))
        for kind, values in remaining.items()
    }
    units = units_as_written(None, table.units["diameter"])
    unused = [key for key, value in quantities_in(file) if value.u and key.endswith("uncertainty")]
    return Cage(
        name=file.name or survey.document.label,
        documents=(survey.document,),
        tables=tuple(survey.document.tables),
        units=units,
        warnings=[
            *table_warnings(survey.document.tables),
            *(Remark("unused-key", f"The uncertainty of {key} is left out: only its value counts.") for key in unused),
            *_misfit_warnings(file, sizes, units),
        ],
        survey=survey,
        radius=radius * (1 + growth),
        surface=surface,
        growth=growth,
        mean_diameter=mean_diameter,
        budget=terms(mean_diameter, sources),
        unused=list(dict.fromkeys([*unused, *file.given("roundness_uncertainty", "straightness_uncertainty")])),
        notes=[_NOT_IN_THE_CAGE] if sources else [],
        misfits=sizes,
        crossings=remaining["crossing"],
        diameters=remaining["diameter"],
        circles=[replace(t, deviation=t.deviation - off_axis(t.along, np.array([t.place]))[:, 0]) for t in circles],
        lines=[replace(t, deviation=t.deviation - off_axis(np.array([t.place]), t.along)[0]) for t in lines],
    )
