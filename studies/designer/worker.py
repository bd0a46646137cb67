"""A process that does one job at a time, and can be stopped in the middle of one.

Solving in the server's own process would hold up the page, could not be cancelled, and would lose the user's edits if
the mesher crashed.
"""

import asyncio
import gc
import itertools
import multiprocessing
import os
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, TypeVar

from fem import SolveError
from geometries.errors import InputError, SetupError
from studies.workers import Progress, ctrl_c_held, start_worker

Answer = TypeVar("Answer")


class JobError(Exception):
    """A job gave no result. Each problem is in the words that the command line would use."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class Worker:
    """The process starts when it is first needed, and works in `folder`. One `in_background` yields to the others."""

    def __init__(self, folder: Path, in_background: bool = False) -> None:
        self._folder = folder
        self._in_background = in_background
        self._turn = asyncio.Lock()
        self._running: tuple[BaseProcess, Connection] | None = None
        self._job_began: float | None = None

    @property
    def seconds_on_job(self) -> float:
        """Zero while the process is idle, or still starting."""
        began = self._job_began
        return 0.0 if began is None else time.monotonic() - began

    async def run(self, job: Callable[..., Answer], *arguments: Any, progress: Progress | None = None) -> Answer:
        """`job(*arguments)`, given `progress=` too if there is one. Cancelling this call ends the process."""
        loop = asyncio.get_running_loop()

        def report(done: int, total: int) -> None:
            if progress:
                loop.call_soon_threadsafe(progress, done, total)

        async with self._turn:
            request = (job, arguments, progress is not None)
            try:
                return await asyncio.to_thread(self._exchange, self._connection(), request, report)
            except asyncio.CancelledError:
                self.stop()
                raise
            except (EOFError, OSError):
                self.stop()
                raise JobError(
                    "The calculation ended early, perhaps for lack of memory. Your edits are kept."
                ) from None
            finally:
                self._job_began = None

    def stop(self) -> None:
        if self._running:
            process = self._running[0]
            self._running = None
            process.kill()
            process.join()

    def _connection(self) -> Connection:
        if self._running is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_work, args=(theirs, self._folder, self._in_background), daemon=True)
            with ctrl_c_held():
                process.start()
            theirs.close()
            self._running = (process, ours)
        return self._running[1]

    def _exchange(self, connection: Connection, request: tuple[Any, ...], report: Progress) -> Any:
        connection.send(request)
        while True:
            kind, content = connection.recv()
            if kind == "began":
                self._job_began = time.monotonic()
            elif kind == "progress":
                report(*content)
            elif kind == "problems":
                raise JobError(*content)
            else:
                return content


def _work(connection: Connection, folder: Path, in_background: bool) -> None:
    """The other process: take jobs until the server closes the connection."""
    start_worker()
    os.chdir(folder)
    if in_background and hasattr(os, "nice"):
        os.nice(5)

    def report(done: int, total: int) -> None:
        connection.send(("progress", (done, total)))

    with suppress(EOFError, OSError):
        for number in itertools.count():
            if number == 1:
                gc.freeze()  # the first job has loaded the libraries, and searching them for garbage would stall edits
            job, arguments, wants_progress = connection.recv()
            connection.send(("began", None))
            try:
                answer = job(*arguments, progress=report) if wants_progress else job(*arguments)
                connection.send(("answer", answer))
            except Exception as error:  # whatever went wrong, the page must go on
                connection.send(("problems", _problems_of(error)))


def _problems_of(error: Exception) -> tuple[str, ...]:
    if isinstance(error, InputError):
        return error.problems
    if isinstance(error, SolveError | SetupError):
        return tuple(str(error).split("\n"))
    traceback.print_exception(error)
    return (f"This is a fault in pistonfem ({type(error).__name__}: {error}). The terminal has the details.",)
