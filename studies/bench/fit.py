"""A₀ and λ from a table of areas."""

from dataclasses import dataclass

from geometries.design.loading import DesignSource, as_design
from geometries.reading.documents import Settings
from geometries.results import Result
from studies.bench.against import Verdict, hold_against, needs_design
from studies.bench.areas import Areas, as_areas, fit_table
from studies.bench.arguments import relative_uncertainty
from studies.bench.fitting import Fit
from studies.form.descriptions import FileName


@dataclass(frozen=True, eq=False)
class AreaFit(Result):
    command = "fit"

    table: Areas
    fit: Fit
    verdict: Verdict | None


def fit(
    table: FileName,
    *,
    form: str = "linear",
    weighted: bool = False,
    shared: str | float | None = None,
    against: DesignSource | None = None,
    infer: str | None = None,
    set: Settings = None,
    accuracy: str | float = "standard",
) -> AreaFit:
    """A₀ and λ fitted to a table of areas against pressure."""
    needs_design(against, "--infer", infer)
    needs_design(against, "--set", set)
    areas = as_areas(table, None if shared is None else relative_uncertainty(shared, "--shared"))
    found = fit_table(areas, form, weighted)
    verdict = None if against is None else hold_against(found, as_design(against, set), infer=infer, accuracy=accuracy)
    return AreaFit(areas, found, verdict)
