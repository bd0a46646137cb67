"""Any result as a table in Jupyter: what the terminal shows without `--details`."""

from html import escape

from geometries.results import Result
from studies.output.blocks import Block, Facts, Headline, Listing, Notes, Table, Text
from studies.views import outcome_of

_MOST_ROWS = 60
_LEFT = 'style="text-align: left"'


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>"


def _table(table: Table) -> str:
    rows = table.rows
    header = "".join(_element("th", series.header) for series in table.series)
    body = ["".join(_element("td", cell) for cell in row) for row in rows[:_MOST_ROWS]]
    html = "<table>" + "".join(f"<tr>{line}</tr>" for line in [header, *body]) + "</table>"
    if len(rows) > _MOST_ROWS:
        html += _element("p", f"The first {_MOST_ROWS} of {len(rows)} rows; to_dict(result) has them all.")
    return html


def _facts(facts: Facts) -> str:
    rows = [
        f'<tr class="fact"><th scope="row" {_LEFT}>{escape(name)}</th><td {_LEFT}>{escape(value)}</td></tr>'
        for name, value in facts.rows
    ]
    return f"<table>{''.join(rows)}</table>" if rows else ""


def _block(block: Block) -> str:
    if isinstance(block, Headline):
        return f'<p style="white-space: pre-line">{_element("b", block.text)}</p>'
    if isinstance(block, Text):
        return _element("p", block.text)
    if isinstance(block, Listing):
        return _element("pre", block.text)
    if isinstance(block, Notes):
        return "<ul>" + "".join(_element("li", line) for line in block.lines) + "</ul>"
    if isinstance(block, Facts):
        return _facts(block)
    if isinstance(block, Table):
        return _table(block)
    return ""  # a picture takes a second to draw, and is left to plot(result)


def as_html(result: Result) -> str:
    outcome = outcome_of(result)
    parts = [_element("h4", outcome.title)]
    for section in outcome.sections:
        blocks = "" if section.detail else "".join(map(_block, section.blocks))
        if blocks and section.title:
            parts.append(_element("h5", section.title))
        parts.append(blocks)
    parts += [f"<p><b>No result:</b> {escape(error)}</p>" for error in outcome.errors]
    parts += [f"<p><b>Warning:</b> {escape(text)}</p>" for text in outcome.warnings]
    parts += [f"<p>Small beside the uncertainty: {escape(text)}</p>" for text in outcome.covered_warnings]
    # Jupyter would take text between two dollar signs as mathematics, unless these classes say otherwise.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
