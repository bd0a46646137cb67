"""A solution as a table, for Jupyter."""

from html import escape

from fem.solution import Solution


def as_html(solution: Solution) -> str:
    headers = ("P / MPa", "A / mm²", "λ / (10⁻⁶/MPa)", "error / (10⁻⁶/MPa)", "Lamé / (10⁻⁶/MPa)", "narrowest gap / nm")
    rows = [
        (
            f"{point.pressure / 1e6:g}",
            f"{point.effective_area * 1e6:.10g}",
            f"{point.lambda_ * 1e12:.5g}",
            f"{point.lambda_error * 1e12:.1g}",
            f"{point.lame * 1e12:.4g}",
            f"{point.min_gap * 1e9:.0f}",
        )
        for point in solution.points
    ]
    lines = [
        "".join(f"<{cell}>{text}</{cell}>" for text in row)
        for cell, part in (("th", [headers]), ("td", rows))
        for row in part
    ]
    # Jupyter would take text between two dollar signs as mathematics, unless these classes say otherwise.
    return (
        '<div class="tex2jax_ignore mathjax_ignore"><table>'
        f"<caption>{escape(solution.design.name)}: A₀ = {solution.a0 * 1e6:.10g} mm², "
        f"b = {solution.b * 1e12:.5g} × 10⁻⁶/MPa</caption>"
        + "".join(f"<tr>{line}</tr>" for line in lines)
        + "</table>"
        + "".join(f"<p><b>Warning:</b> {escape(text)}</p>" for text in solution.warnings)
        + "</div>"
    )
