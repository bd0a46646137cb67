"""A linked cage, for reading, as a plot and as JSON."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from studies.figures.style import panels
from studies.form.linking import Cage
from studies.output import notation as n
from studies.output.blocks import Facts, Outcome, Section, Series, Table
from studies.views.area import plot_traces

if TYPE_CHECKING:
    pass


def outcome(cage: Cage) -> Outcome:
    survey, surface, file = cage.survey, cage.surface, cage.survey.file
    angles, heights = np.meshgrid(surface.angles, surface.heights, indexing="ij")
    table = Table(
        [
            Series("angle", angles.ravel().tolist(), "deg", np.pi / 180),
            n.millimetres("height", heights.ravel()),
            n.millimetres("radius", cage.radius + surface.deviation.ravel()),
        ]
    )
    misfits = {"crossing": cage.crossings, "diameter": cage.diameters}
    sizes = {
        name: (float(np.sqrt(np.mean(values**2))), float(np.abs(values).max())) for name, values in misfits.items()
    }
    diameter = 2 * (cage.radius + float(surface.mean(surface.heights).mean()))
    facts = [
        (
            "Traces",
            f"{len(cage.circles)} of roundness, {len(cage.lines)} of straightness, {len(cage.diameters)} diameters",
        ),
        *(
            (f"Misfit at the {name}s", f"{rms * 1e9:.1f} nm rms, {most * 1e9:.1f} nm at most")
            for name, (rms, most) in sizes.items()
        ),
        ("Mean diameter", f"{diameter * 1e3:.6f} mm at {file.reference_temperature.text}"),
        ("Thermal correction", f"{cage.growth * 1e6:+.2f} ppm in diameter, from {file.measuring_temperature.text}"),
        ("Cage", f"{len(surface.angles)} angles by {len(surface.heights)} heights"),
    ]
    expected = {
        "crossing": np.hypot(file.roundness_uncertainty or 50e-9, file.straightness_uncertainty or 50e-9),
        "diameter": file.diameter_uncertainty or 50e-9,
    }
    warnings = [
        f"The misfit at the {name}s is over twice the {expected[name] * 1e9:.0f} nm expected. Check that all "
        "traces count outward from the axis, and share their zero and sense of angle and height."
        for name, (rms, _) in sizes.items()
        if rms > 2 * expected[name]
    ]
    picture = panels(
        "The traces as linked, about the cage's own axis.",
        [partial(plot_traces, traces, traces is cage.circles, "deviation") for traces in (cage.lines, cage.circles)],
    )
    name = file.name or survey.document.label
    data = {"name": name, "mean_diameter_m": diameter, "thermal_correction": cage.growth}
    for kind, (rms, most) in sizes.items():
        data |= {f"{kind}_misfit_rms_m": rms, f"{kind}_misfit_max_m": most}
    return Outcome(
        f"{name}: linked",
        data,
        [Section("", [Facts(facts), picture])],
        [*survey.warnings, *warnings],
        table,
        picture,
        [survey.document],
    )
