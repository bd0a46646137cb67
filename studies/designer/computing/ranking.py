"""The budget of b with the audit's rows, in the order in which they are worth measuring."""

from dataclasses import dataclass

from geometries.design.names import plain_name
from geometries.display_units import significant
from studies.designer.editing.draft import Draft
from studies.output import notation as n
from studies.uncertainty.budget import Budget, budget
from studies.uncertainty.rows import Row
from studies.uncertainty.sources import Term, standard
from studies.views.notebook import as_html
from studies.views.solve import sorted_warnings
from studies.views.terms import term_name


@dataclass(frozen=True)
class Contribution:
    """One source of the standard uncertainty of b. `key` is the input that states it, if there is one."""

    name: str
    key: str
    size: float
    size_text: str
    advice: str
    is_assumption: bool


@dataclass(frozen=True)
class Ranking:
    """`u_b` is the standard uncertainty from the inputs and the audit together. The rest is text, in `unit`."""

    u_b: float
    expanded_delta_b: str
    """Empty unless the piston is hollow."""
    unit: str
    summary: str
    rows: list[Contribution]
    exact: list[str]
    warnings: list[str]
    covered_warnings: list[str]
    """Those whose effect lies within the audit's uncertainty, which the command line shows under --details."""
    in_full: str
    """The budget and the audit as HTML."""


def rank_uncertainties(draft: Draft) -> Ranking:
    design = draft.design()
    found = budget(design)
    that_matter, covered = sorted_warnings(found.warnings, found.solution, found.from_assumptions("b"))
    with n.showing(design.written_units):
        unit = n.units().coefficient
        rows = [*(_of_input(term, found) for term in found.terms("b")), *map(_of_assumption, found.rows)]
        return Ranking(
            u_b=found.total("b"),
            expanded_delta_b="" if found.delta_b is None else _digits(2 * found.total("delta_b")),
            unit=unit.name,
            summary=(
                f"b = {n.stated(found.solution.b, found.total('b'), unit)}. Its standard uncertainty has "
                f"{_digits(standard(found.b))} from the inputs and {_digits(found.from_assumptions('b'))} from "
                "unstated choices (hatched; ranges assumed)."
            ),
            rows=sorted(rows, key=lambda row: -abs(row.size)),
            exact=[plain_name(key) for key in found.left_out],
            warnings=[str(n.worded(warning)) for warning in that_matter],
            covered_warnings=[str(n.worded(warning)) for warning in covered],
            in_full=as_html(found) + (as_html(found.audit) if found.audit else ""),
        )


def _digits(value: float) -> str:
    return significant(value / n.units().coefficient.scale)


def _of_input(term: Term, found: Budget) -> Contribution:
    value = term.quantity
    if term.input in found.design.file.unknown:
        key, advice = f"unknown.{term.input}", f"Narrow its range, now {found.design.file.unknown[term.input]}."
    elif value is not None:
        uncertainty = f"{significant(value.u / value.scale)} {value.unit}".strip()
        key, advice = term.input, f"Measure it to better than {uncertainty}."
    else:
        key, advice = "", ""
    name = term_name(term)
    size = abs(term.contribution)
    return Contribution(name[:1].upper() + name[1:], key, size, _digits(size), advice, is_assumption=False)


def _of_assumption(row: Row) -> Contribution:
    key = next((key for case in row.alternatives for key in case.changes), "")
    size = row.b.contribution
    return Contribution(row.title, key, size, _digits(size), row.remedy, is_assumption=True)
