"""Writing any outcome as one self-contained page."""

from pathlib import Path

from studies.output.blocks import Outcome
from studies.output.document import set_out
from studies.output.files import write_bytes


def write_outcome(path: Path, outcome: Outcome, command: str = "") -> None:
    """As HTML, or as a PDF if the name ends so. `command` is the command line that is recorded in it."""
    pages = set_out(outcome, command)
    if path.suffix.lower() == ".pdf":
        from studies.output.pdf import as_pdf

        write_bytes(path, as_pdf(pages))
    else:
        from studies.output.html import as_html

        write_bytes(path, as_html(pages))
