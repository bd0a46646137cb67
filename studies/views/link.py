"""A linked cage, for reading, as a plot and as JSON."""

import numpy as np

from geometries.display_units import PPM
from studies.form.linking import Cage
from studies.output import notation as n
from studies.output.blocks import Facts, Notes, Outcome, Section, Series, Table
from studies.uncertainty.sources import estimate, standard
from studies.views.form_figures import traces_picture
from studies.views.measured import common_data, tables_read
from studies.views.terms import terms_data


def _cage_table(cage: Cage) -> Table:
    angles, heights = np.meshgrid(cage.surface.angles, cage.surface.heights, indexing="ij")
    return Table(
        [
            Series("angle", angles.ravel().tolist(), "deg", np.pi / 180),
            n.lengths("height", heights.ravel()),
            n.lengths("radius", cage.radius + cage.surface.deviation.ravel()),
        ]
    )


def outcome(cage: Cage) -> Outcome:
    file, gap = cage.survey.file, n.units().gap
    diameter, u = estimate(cage.mean_diameter), standard(cage.mean_diameter)
    facts = [
        (
            "Traces",
            f"{len(cage.circles)} of roundness, {len(cage.lines)} of straightness, {len(cage.diameters)} diameters",
        )
    ]
    data = common_data(cage) | {
        "mean_diameter_m": diameter,
        "u_mean_diameter_m": u,
        "budget": terms_data(cage.budget, "m"),
        "left_out": cage.unused,
        "thermal_correction": cage.growth,
        "notes": cage.notes,
    }
    for kind, misfit in cage.misfits.items():
        facts.append((f"Misfit at the {kind}s", f"{gap.error(misfit.rms)} rms, {gap.error(misfit.largest)} at most"))
        data |= {f"{kind}_misfit_rms_m": misfit.rms, f"{kind}_misfit_max_m": misfit.largest}
    facts += [
        (
            "Mean diameter",
            f"{n.length(diameter, '.6f')} at {file.reference_temperature.text}"
            + (f"; u = {gap.error(u)}" if u else ""),
        ),
        ("Thermal correction", f"{PPM.text(cage.growth, '+.2f')} in diameter, from {file.measuring_temperature.text}"),
        ("Cage", f"{len(cage.surface.angles)} angles by {len(cage.surface.heights)} heights"),
        *tables_read(cage).rows,
    ]
    picture = traces_picture("The traces as linked, about the cage's own axis.", "deviation", cage.lines, cage.circles)
    return Outcome(
        title=f"{cage.name}: linked",
        data=data,
        sections=[Section("", [Facts(facts), Notes(cage.notes), picture])],
        warnings=cage.warnings,
        table=_cage_table(cage),
        picture=picture,
        documents=cage.documents,
    )
