"""The order in which work is done, with a stand-in for the worker processes; and one real worker."""

import asyncio
import os
import time

import pytest

from geometries import load_design
from studies.designer import session as session_module
from studies.designer.computing.snapshot import take_snapshot
from studies.designer.editing.editor import Editor
from studies.designer.session import Session
from studies.designer.worker import JobError, Worker

LENGTH = ("piston", "length")


class HeldWorker:
    """Solves in this process, but only when the test releases it. Any other job takes for ever."""

    seconds_on_job = 0.0

    def __init__(self, folder, in_background=False):
        self.lengths = []
        self.release = asyncio.Semaphore(0)
        self.jobs_given_up = 0

    async def run(self, job, draft, *arguments):
        self.lengths.append(draft.data()["piston"]["length"])
        try:
            await self.release.acquire()
        except asyncio.CancelledError:
            self.jobs_given_up += 1
            raise
        return take_snapshot(draft)

    def stop(self):
        pass


@pytest.fixture
def started(folder, monkeypatch):
    """Starts a session, and gives it with its worker for edits and its worker for the budget."""
    workers = []
    monkeypatch.setattr(session_module, "Worker", lambda *given, **named: _noted(workers, HeldWorker(*given, **named)))
    monkeypatch.setattr(session_module, "_QUIET_SECONDS", 0)

    def start():
        session = Session(Editor("oil"), folder)
        session.start()
        return session, workers[1], workers[2]

    return start


def _noted(workers, worker):
    workers.append(worker)
    return worker


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.005)


def type_lengths(session, *lengths):
    for length in lengths:
        session.editor.set_value(LENGTH, length)
        session.changed()


def test_of_quick_edits_only_the_last_is_solved_and_the_budget_holds_up_none(started):
    async def journey():
        session, live, budget = started()
        live.release.release()
        await until(lambda: budget.lengths)
        type_lengths(session, "50 mm", "51 mm")
        assert session.current is None
        await until(lambda: len(live.lengths) == 2)
        for length in ("52 mm", "53 mm", "54 mm"):
            type_lengths(session, length)
            await asyncio.sleep(0.03)
        live.release.release()
        await until(lambda: len(live.lengths) == 3)
        assert session.solved.value.inputs["piston.length"] == 0.051 and session.current is None
        live.release.release()
        await until(lambda: session.current)
        assert live.lengths == ["56 mm", "51 mm", "54 mm"] and budget.lengths == ["56 mm"]
        session.stop()

    asyncio.run(journey())


def test_a_slow_job_is_given_up_only_once_the_design_has_moved_on(started):
    async def journey():
        session, live, _ = started()
        live.seconds_on_job = 100.0
        await asyncio.sleep(0.3)
        assert live.jobs_given_up == 0
        type_lengths(session, "50 mm")
        await until(lambda: live.lengths == ["56 mm", "50 mm"])
        assert live.jobs_given_up == 1
        session.stop()

    asyncio.run(journey())


def test_a_worker_passes_on_errors_and_survives_a_crash_and_a_cancellation(folder):
    async def journey():
        worker = Worker(folder)
        with pytest.raises(JobError, match="Did you mean"):
            await worker.run(load_design, "pg399")
        first = await worker.run(os.getpid)
        sleeping = asyncio.create_task(worker.run(time.sleep, 600))
        await until(lambda: worker.seconds_on_job)
        sleeping.cancel()
        with pytest.raises(JobError, match="ended early"):
            await worker.run(os._exit, 1)
        assert await worker.run(os.getpid) not in (first, os.getpid())
        worker.stop()

    asyncio.run(journey())
