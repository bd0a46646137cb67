"""The design upright and inverted, side by side."""

from dataclasses import dataclass

from geometries import InputError
from studies.designer.computing.section import SectionPicture, draw_sections
from studies.designer.computing.snapshot import coefficient_text
from studies.designer.editing.draft import Draft
from studies.distortion.comparison import compare
from studies.output import notation as n


@dataclass(frozen=True)
class OneWayUp:
    name: str
    b: str
    section: SectionPicture


@dataclass(frozen=True)
class Orientations:
    """Upright, then inverted. The values are text in the design's units."""

    draft: Draft
    sides: list[OneWayUp]
    delta_b: str
    lame_delta_b: str
    warnings: list[str]
    """Those of the orientation that the design does not have."""


def compare_orientations(draft: Draft) -> Orientations:
    design = draft.design()
    try:
        both = compare(design)
    except InputError as error:  # where the command takes a second design, the page has Pin
        raise InputError(str(error).replace("Name a second design", "Pin a design to compare with")) from None
    solutions = [both.first, both.second]
    own, other = solutions if design.piston.orientation == "upright" else reversed(solutions)
    with n.showing(design.written_units):
        sides = [
            OneWayUp(name.capitalize(), coefficient_text(solution.b, solution.b_error), section)
            for name, solution, section in zip(both.labels, solutions, draw_sections(solutions), strict=True)
        ]
        whose = other.design.piston.orientation.capitalize()
        return Orientations(
            draft=draft,
            sides=sides,
            delta_b=coefficient_text(both.delta_b, both.first.b_error + both.second.b_error),
            lame_delta_b=n.coefficient(both.first.lame - both.second.lame),
            warnings=[f"{whose}: {n.worded(warning)}" for warning in other.warnings if warning not in own.warnings],
        )
