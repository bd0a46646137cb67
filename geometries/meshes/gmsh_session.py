"""Running gmsh without leaving a trace in the caller's process."""

import locale
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any, TypeVar

from geometries.errors import SetupError

SYSTEM_PACKAGES = (
    "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libxinerama1 libfontconfig1 libgomp1"
)
_VARIABLES_THAT_GMSH_EXTENDS = ("PATH", "PYTHONPATH")
_LOCK = threading.Lock()  # gmsh has one global state, and two threads in it crash

Answer = TypeVar("Answer")


def import_gmsh() -> ModuleType:
    """The gmsh module, or a SetupError that says how to install it."""
    try:
        import gmsh
    except (OSError, ImportError) as error:
        if isinstance(error, OSError) and sys.platform == "linux":
            remedy = f"Install its system libraries: sudo apt-get install -y {SYSTEM_PACKAGES}"
        else:
            remedy = "Install it with: pip install gmsh (on Linux for ARM, which has no wheel, from conda-forge)"
        raise SetupError(f"The mesher gmsh cannot be loaded ({error}). {remedy}") from None
    return gmsh


def run_gmsh(job: Callable[..., Answer], *arguments: Any) -> Answer:
    """Call `job(gmsh, *arguments)` in a fresh, silent gmsh with its default options.

    If the caller is using gmsh themselves, their options must not reach the job and their model must survive, so the
    job then runs in another process. It must therefore be a module's own function, whose arguments and answer pickle.
    """
    gmsh = import_gmsh()
    with _LOCK:
        if gmsh.isInitialized():
            return _in_another_process(job, arguments)
        with _process_settings_restored():
            gmsh.initialize(["pistonfem", "-v", "0"], readConfigFiles=False, interruptible=False)
            try:
                gmsh.option.setNumber("General.Terminal", 0)
                return job(gmsh, *arguments)
            finally:
                gmsh.finalize()


@contextmanager
def _process_settings_restored() -> Iterator[None]:
    """Starting gmsh sets the locale, extends two environment variables, and resets the handler of a broken pipe."""
    callers_locale = locale.setlocale(locale.LC_ALL)
    pipe_handler = signal.getsignal(signal.SIGPIPE) if hasattr(signal, "SIGPIPE") else None
    try:
        yield
    finally:
        locale.setlocale(locale.LC_ALL, callers_locale)
        # gmsh writes to the C library's environment, which child processes inherit; os.environ has the old values.
        for name in _VARIABLES_THAT_GMSH_EXTENDS:
            if name in os.environ:
                os.putenv(name, os.environ[name])
            else:
                os.unsetenv(name)
        if pipe_handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGPIPE, pipe_handler)


def _in_another_process(job: Callable[..., Answer], arguments: tuple[Any, ...]) -> Answer:
    command = [sys.executable, "-P", "-c", f"from {__name__} import _serve_one_job; _serve_one_job()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    request = pickle.dumps((job, arguments))
    finished = subprocess.run(command, input=request, capture_output=True, check=True, env=environment)
    answer = pickle.loads(finished.stdout)
    if isinstance(answer, Exception):
        raise answer
    return answer


def _serve_one_job() -> None:
    """The other process's half: a job from standard input, and its answer or its error to standard output."""
    job, arguments = pickle.load(sys.stdin.buffer)
    try:
        answer = run_gmsh(job, *arguments)
    except Exception as error:  # raised again in the caller's process
        answer = error
    pickle.dump(answer, sys.stdout.buffer)
