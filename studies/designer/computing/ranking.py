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
    unit: str
    summary: str
    rows: list[Contribution]
    exact: list[str]
    warnings: list[str]
    in_full: str
    """The budget and the audit as HTML."""


def rank_uncertainties(draft: Draft) -> Ranking:
    design = draft.design()
    found = budget(design)
    with n.showing(design.written_units):
        unit = n.units().coefficient
        rows = [*(_of_input(term, found) for term in found.terms("b")), *map(_of_assumption, found.rows)]
        return Ranking(
            u_b=found.total("b"),
            unit=unit.name,
            summary=(
                f"b = {n.stated(found.solution.b, found.total('b'), unit)}. u(b) has "
                f"{_digits(standard(found.b))} from the inputs and {_digits(found.from_assumptions('b'))} from "
                "unstated choices (hatched; we assume their ranges)."
            ),
            rows=sorted(rows, key=lambda row: -abs(row.size)),
            exact=[plain_name(key) for key in found.left_out],
            warnings=[str(n.worded(warning)) for warning in found.warnings],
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
