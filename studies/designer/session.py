"""What the page shows, kept by the server so that a reload loses nothing, and the work that keeps it up to date."""

import asyncio
import traceback
from collections.abc import Callable, Coroutine
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from studies.designer.computing.dropped import DrawingChoices, Measurements, Message, sort_unnamed
from studies.designer.computing.exploring import Exploration, Request, explore
from studies.designer.computing.highlight import highlight_draft
from studies.designer.computing.orientations import Orientations, compare_orientations
from studies.designer.computing.ranking import Ranking, rank_uncertainties
from studies.designer.computing.snapshot import Snapshot, take_snapshot
from studies.designer.editing.draft import Draft
from studies.designer.editing.dropping import keep_dropped
from studies.designer.editing.editor import Editor
from studies.designer.worker import JobError, Worker

Value = TypeVar("Value")

_QUIET_SECONDS = 0.5
"""The budget waits for this long a pause in the editing."""
_PATIENCE_SECONDS = 2.5
"""A job for an outdated draft may take this long, which is about the cost of starting its process again."""
_FILE_CHECK_SECONDS = 1.0


@dataclass(frozen=True)
class Latest(Generic[Value]):
    """The last good value of a job, and the `problems` if it failed on the last `draft` that it was given."""

    draft: Draft | None = None
    value: Value | None = None
    problems: tuple[str, ...] = ()

    def is_for(self, draft: Draft) -> bool:
        return self.draft == draft and not self.problems


class Session:
    """All the browser's tabs share it. Whatever changes it calls `changed`."""

    def __init__(self, editor: Editor, scratch: Path) -> None:
        self.editor = editor
        self.scratch = scratch
        self.solved: Latest[Snapshot] = Latest()
        self.ranking: Latest[Ranking] = Latest()
        self.orientations: Latest[Orientations] = Latest()
        self.exploration: Latest[Exploration] = Latest()
        self.progress: tuple[int, int] | None = None
        """Of the sweep or tuning that is under way."""
        self.pinned: Snapshot | None = None
        self.measurements: Measurements | None = None
        self.focus = ""
        self.highlight = ""
        self.listeners: list[Callable[[], None]] = []
        self.file_worker = Worker(scratch)
        self._live_worker = Worker(scratch)
        self._budget_worker = Worker(scratch, in_background=True)
        self._sweep_worker = Worker(scratch, in_background=True)
        self._change = asyncio.Event()
        self._tasks: set[asyncio.Task[None]] = set()
        self._exploring: asyncio.Task[None] | None = None

    def start(self) -> None:
        self._begin(self._follow_edits())
        self._begin(self._follow_solutions())
        self._begin(self._follow_named_files())

    def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        for worker in (self._live_worker, self._budget_worker, self._sweep_worker, self.file_worker):
            worker.stop()

    def changed(self) -> None:
        self._change.set()
        self._change = asyncio.Event()
        for listener in list(self.listeners):
            try:
                listener()
            except Exception:  # a fault in drawing one page must not end the solving of later edits
                traceback.print_exc()

    @property
    def current(self) -> Snapshot | None:
        """The snapshot, if it is of the present draft and every pressure has a result."""
        snapshot = self.solved.value
        return snapshot if snapshot and self.solved.is_for(self.editor.draft) and not snapshot.failures else None

    def set_focus(self, key: str) -> None:
        if key != self.focus:
            self.focus = key
            self.highlight = ""
            self._begin(self._light_up())
            self.changed()

    def explore(self, request: Request) -> None:
        if self._exploring is None or self._exploring.done():
            self._exploring = self._begin(self._explore(request))

    def cancel_exploring(self) -> None:
        if self._exploring:
            self._exploring.cancel()

    async def drop(self, files: dict[str, bytes], choices: DrawingChoices) -> list[Message]:
        """Take in dropped files, and say what became of them. Raises InputError or JobError."""
        dropped = keep_dropped(files, self.editor.draft, self.editor.home, self.scratch)
        if len(dropped.unnamed) < len(files):
            self.editor.open(dropped.draft)
            self.changed()
        if not dropped.unnamed:
            return []
        found = await self.file_worker.run(sort_unnamed, dropped.unnamed, choices)
        if found.design_text is not None:
            self.editor.open(Draft(found.design_text, found.design_label, (dropped.folder, self.editor.home)))
        elif any(message.is_problem for message in found.messages):
            self.editor.look_also_in(dropped.folder)
        self.measurements = found.measurements or self.measurements
        self.changed()
        return found.messages

    def _begin(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    async def _until(self, condition: Callable[[], object]) -> None:
        while not condition():
            await self._change.wait()

    async def _follow_edits(self) -> None:
        """Solve the newest draft whenever the worker is free. Those that came in between are passed over."""
        while True:
            await self._until(lambda: self.solved.draft != self.editor.draft)
            self.editor.notice_changed_files()  # so that a change from now on counts, even in a file just named
            before = self.solved.value
            self.solved = await self._renewed(self.solved, self._live_worker, take_snapshot, self.focus)
            if (snapshot := self.solved.value) and snapshot is not before:
                if before and before.draft.opening != snapshot.draft.opening:  # those were of another gauge
                    self.ranking, self.orientations = Latest(), Latest()
                self.highlight = snapshot.highlight
                if snapshot.focus != self.focus:
                    self._begin(self._light_up())
            self.changed()

    async def _follow_solutions(self) -> None:
        while True:
            await self._until(lambda: self.current and not self._is_filled_in())
            draft = self.editor.draft
            await asyncio.sleep(_QUIET_SECONDS)
            if draft == self.editor.draft and self.ranking.draft != draft:
                self.ranking = await self._renewed(self.ranking, self._budget_worker, rank_uncertainties)
                self.changed()
            if draft == self.editor.draft and self.orientations.draft != draft:
                self.orientations = await self._renewed(self.orientations, self._budget_worker, compare_orientations)
                self.changed()

    async def _follow_named_files(self) -> None:
        """A table or a drawing that is saved again in another program is solved again, like an edit."""
        while True:
            if self.editor.notice_changed_files():
                self.changed()
            await asyncio.sleep(_FILE_CHECK_SECONDS)

    def _is_filled_in(self) -> bool:
        return self.ranking.draft == self.orientations.draft == self.editor.draft

    async def _renewed(
        self, latest: Latest[Value], worker: Worker, job: Callable[..., Value], *arguments: Any
    ) -> Latest[Value]:
        """The job's answer for the present draft. A slow job is given up once the user has moved on."""
        draft = self.editor.draft
        running = asyncio.create_task(worker.run(job, draft, *arguments))
        try:
            while not (await asyncio.wait([running], timeout=0.2))[0]:
                if draft != self.editor.draft and worker.seconds_on_job > _PATIENCE_SECONDS:
                    return latest
            return Latest(draft, running.result())
        except JobError as error:
            return Latest(draft, latest.value, error.problems)
        finally:
            running.cancel()

    async def _light_up(self) -> None:
        snapshot, key = self.solved.value, self.focus
        if snapshot is None or not key:
            return
        with suppress(JobError):  # the picture's design can no longer be read, and stays unlit
            shapes = await self._live_worker.run(highlight_draft, snapshot.draft, key, snapshot.section.frame)
            if snapshot is self.solved.value and key == self.focus:
                self.highlight = shapes
                self.changed()

    async def _explore(self, request: Request) -> None:
        task = asyncio.current_task()

        def report(done: int, total: int) -> None:
            if task and not task.done():
                self.progress = (done, total)
                self.changed()

        draft = self.editor.draft
        report(0, 0)
        try:
            self.exploration = Latest(draft, await self._sweep_worker.run(explore, draft, request, progress=report))
        except JobError as error:
            self.exploration = Latest(draft, self.exploration.value, error.problems)
        finally:
            self.progress = None
            self.changed()
