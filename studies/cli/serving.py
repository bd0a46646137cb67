"""The command that opens the designer."""

import threading
import webbrowser
from importlib.util import find_spec
from typing import Annotated

from typer import Argument, Option

from studies.cli import console
from studies.cli.designing import JOB
from studies.cli.options import command

_NEEDED = ("nicegui", "tomlkit")


@command(JOB, "serve pg39", outputs=())
def serve(
    design: Annotated[str, Argument(metavar="DESIGN", help="A design file, or the name of a shipped design.")] = "pg39",
    port: Annotated[
        int | None,
        Option(
            min=0, max=65535, metavar="N", help="The port on 127.0.0.1: 8765, or a free one if that is busy or N is 0."
        ),
    ] = None,
    browser: Annotated[bool, Option(help="Open the page in your browser.")] = True,
) -> None:
    """Edit a design in the browser, and watch its results follow.

    Prints the page's address, which holds a token, and runs until Ctrl-C. Only this computer can reach it.
    """
    from geometries.errors import SetupError

    if missing := [name for name in _NEEDED if find_spec(name) is None]:
        raise SetupError(
            f'The designer needs {" and ".join(missing)}. In pistonfem\'s folder, run: pip install ".[designer]"'
        )
    from studies.designer import server
    from studies.designer.editing.editor import Editor

    def announce(address: str) -> None:
        print(address, flush=True)  # noqa: T201 (a program that starts us waits for this line)
        console.tell(f"The designer is at the address above, and saves in {editor.home}. Ctrl-C stops it.")
        if browser:  # a browser in the terminal would not return
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    editor = Editor(design)
    server.serve(editor, port, announce)
    if changes := editor.unsaved_changes():
        console.tell(f"These edits were not saved:\n{changes}", "yellow")
    console.tell("The designer has stopped.")
