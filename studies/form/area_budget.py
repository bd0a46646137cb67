"""What the uncertainties of a design's inputs do to its undistorted area."""

from collections.abc import Callable

from geometries import Design, InputError
from geometries.design.loading import shifted
from geometries.reading.quantities import Quantity
from studies.uncertainty.sources import Source, Uncertain, error_source, sources_of

_SHAPE_OF_THE_GAP = (
    "profile.",
    "protrusion",
    "offset",
    "tilt",
    "length",
    "grooves",
    "headroom",
    "counterbore",
    "chamfer",
)


def _change_by(design: Design, key: str, area_of: Callable[[Design], float]) -> float | None:
    """The relative change of area for one standard uncertainty of an input; None if it can be moved neither way."""
    value, areas = design.inputs[key], {0: area_of(design)}
    for step in (-1, 1):
        try:
            areas[step] = area_of(shifted(design, {key: value + step * value.u}))
        except InputError:
            continue
    low, high = min(areas), max(areas)
    return None if low == high else (areas[high] - areas[low]) / (high - low) / areas[0]


def input_errors(design: Design, area_of: Callable[[Design], float]) -> tuple[Uncertain, list[Source], list[str]]:
    """The relative error of the area, its sources, and the keys whose uncertainty does not reach it."""
    try:
        known = sources_of(design.inputs, design.file.correlations)
    except InputError as problem:
        raise problem.within(design.document.label) from None
    radius = design.assembly.radius
    # With the clearance given, the bore follows the piston's diameter.
    slopes = {
        "piston.diameter": (1 if design.cylinder.clearance else 0.5) / radius,
        "cylinder.diameter": 0.5 / radius,
        "cylinder.clearance": 1 / radius,
    }
    if not design.assembly.form.is_perfect:
        for key in known:
            if (
                any(word in key for word in _SHAPE_OF_THE_GAP)
                and (change := _change_by(design, key, area_of)) is not None
            ):
                slopes[key] = change / design.inputs[key].u
    sources = [source for key, source in known.items() if key in slopes]
    error = sum((source.number - source.number.x) * slopes[source.key] for source in sources)
    for name, part in (("piston", design.piston), ("cylinder", design.cylinder)):
        if u := part.profile_uncertainty:
            sources.append(error_source(f"{name}.profile_uncertainty", u, Quantity(0, u.kind, u.unit, float(u))))
            error += sources[-1].number / radius
    return error, sources, [key for key in known if key not in slopes]
