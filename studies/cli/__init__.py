"""The command line: the only code that prints. Commands import their studies when run, so that --help is quick."""

import atexit
import gc
import os
import sys


def main() -> None:
    # The dense problems are too small to gain from threads, and workers fill the cores.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # Searching the libraries' many objects for garbage, while they load and at the exit, takes a fifth of a solve.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        from studies.cli.console import tolerate_any_text
        from studies.cli.options import app

        tolerate_any_text()
        load_commands()
        app(prog_name="pistonfem")
    except KeyboardInterrupt:
        sys.exit(130)


def load_commands() -> None:
    """In the order in which --help lists them."""
    from importlib import import_module

    for job in ("start", "solving", "budgeting", "presenting", "designing", "serving", "measuring"):
        import_module(f"studies.cli.{job}")
