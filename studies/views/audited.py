"""A solution or a comparison together with its audit, as the command line presents them."""

from dataclasses import dataclass

from fem import Solution
from geometries.display_units import DisplayUnits
from geometries.results import Result
from studies.distortion.comparison import Comparison
from studies.output.blocks import Outcome
from studies.uncertainty.audit import Audit
from studies.views import compare, solve


@dataclass(frozen=True, eq=False)
class Audited(Result):
    command = "audited"

    result: Solution | Comparison
    audit: Audit

    @property
    def written_units(self) -> DisplayUnits:
        return self.result.written_units


def outcome(audited: Audited) -> Outcome:
    if isinstance(audited.result, Comparison):
        return compare.outcome(audited.result, audited.audit)
    return solve.outcome(audited.result, audited.audit)
