"""Running many independent tasks: in this process, on all cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from itertools import islice
from multiprocessing.context import SpawnContext, SpawnProcess
from numbers import Integral
from typing import Any, TypeVar

from geometries.errors import InputError, SetupError, wrong_argument

T = TypeVar("T")
R = TypeVar("R")
Progress = Callable[[int, int], None]
"""Called with the number done and the number in all. It may raise, to stop the work."""
_MOST_PROCESSES = 61
"""Windows can wait on no more."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def start_worker() -> None:
    """A worker leaves Ctrl-C to its parent, ends when the parent does, and keeps its BLAS to one thread."""
    import scipy.linalg  # noqa: F401 (loads the BLAS that is to be limited)
    from threadpoolctl import threadpool_limits

    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    threadpool_limits(1)


@contextmanager
def ctrl_c_held() -> Iterator[None]:
    """A worker that starts meanwhile inherits this, and so is spared Ctrl-C until it has set itself to ignore it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _load(module: str) -> None:
    import_module(module)


class _RecordingContext(SpawnContext):
    """Keeps the processes that it starts, since an executor offers no way to stop one that is busy."""

    def __init__(self) -> None:
        self.started: list[SpawnProcess] = []

    def Process(self, *arguments: Any, **options: Any) -> SpawnProcess:  # type: ignore[override]
        self.started.append(SpawnProcess(*arguments, **options))
        return self.started[-1]


@dataclass(frozen=True)
class Pool:
    executor: Executor | None = None
    size: int = 1

    def warm_up(self, module: str) -> None:
        """Have the workers start and import a module, while this process prepares their tasks."""
        if isinstance(self.executor, ProcessPoolExecutor):
            with ctrl_c_held():
                for _ in range(self.size):
                    self.executor.submit(_load, module)

    def run(self, task: Callable[[T], R], items: Iterable[T]) -> Iterator[tuple[T, R]]:
        """Each item with its result, as they finish. Only a few are under way at once, so memory stays flat."""
        items = iter(items)
        if self.executor is None:
            yield from ((item, task(item)) for item in items)
            return
        pending: dict[Future[R], T] = {}
        try:
            while True:
                with ctrl_c_held():
                    for item in islice(items, 2 * self.size - len(pending)):
                        pending[self.executor.submit(task, item)] = item
                if not pending:
                    return
                for future in wait(pending, timeout=0.5, return_when=FIRST_COMPLETED).done:
                    yield pending.pop(future), future.result()
        except BrokenExecutor:
            raise SetupError(
                "A worker process ended early, perhaps for lack of memory. Try again with fewer --workers."
            ) from None


@contextmanager
def _cluster_pool(scheduler: str) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise SetupError('--scheduler needs Dask. In pistonfem\'s folder, run: pip install ".[cluster]"') from None
    try:
        client = Client(scheduler, timeout="10s", set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"--scheduler {scheduler}: no Dask scheduler answers ({error}). Check the address.") from None
    with client:  # closing it cancels what is unfinished
        yield Pool(client.get_executor(pure=False), max(sum(client.nthreads().values()), 2))


@contextmanager
def _process_pool(count: int) -> Iterator[Pool]:
    context = _RecordingContext()
    executor = ProcessPoolExecutor(count, context, start_worker)
    try:
        yield Pool(executor, count)
    except BaseException:
        # After Ctrl-C or an error nobody wants the tasks under way, so they are not waited for.
        for process in context.started:
            if process.pid is not None:
                process.kill()
        raise
    finally:
        executor.shutdown()


def open_pool(workers: int | None = None, scheduler: str | None = None) -> AbstractContextManager[Pool]:
    """`workers` processes (all cores if None), or the Dask cluster at the `scheduler`'s address."""
    if workers is not None and (not isinstance(workers, Integral) or workers < 0):
        raise wrong_argument("workers", workers, "a number of processes, or None for all cores")
    if scheduler:
        return _cluster_pool(scheduler)
    count = min(workers or cores(), _MOST_PROCESSES)
    return nullcontext(Pool()) if count == 1 else _process_pool(count)
