"""Runs many tasks through one concurrent.futures executor: local processes, or a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, TypeVar

from lidarplan.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")
_MOST_ON_WINDOWS = 61
"""Python refuses a larger pool there, since Windows waits on only so many handles at once."""
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """Who does the work."""

    count: int | None = None
    """The most tasks that run at once. The default is one for each core."""
    scheduler: str | None = None
    """The address of a Dask scheduler, in place of local processes."""


ALL_CORES = Workers()


def outcomes(
    work: Callable[[Task], Result], tasks: Iterable[Task], workers: Workers
) -> Generator[tuple[Task, Result | Exception], None, None]:
    """Each task with what `work` returned or raised, as they finish. Closing the generator stops the rest.

    Tasks are drawn only as workers come free, since each may hold a large DEM.
    """
    waiting = iter(tasks)
    while first := list(islice(waiting, 1)):
        lost: list[Task] = []
        with _executor(workers) as (executor, width):
            for task, outcome in _until_broken(executor, width, work, chain(first, waiting)):
                if isinstance(outcome, BrokenProcessPool):
                    lost.append(task)
                else:
                    yield task, outcome
        # A dying process takes its whole pool down. Trying each of its tasks alone tells which one was to blame.
        for task in lost:
            if len(lost) > 1:
                yield from outcomes(work, [task], Workers(1))
            else:
                yield task, InputError("Its process died, most likely for lack of memory.", "Try fewer --workers.")


def _until_broken(
    executor: Executor, width: int, work: Callable[[Task], Result], tasks: Iterator[Task]
) -> Iterator[tuple[Task, Result | Exception]]:
    running: dict[Future[Result], Task] = {}
    while True:
        for task in islice(tasks, width - len(running)):
            try:
                running[executor.submit(work, task)] = task
            except BrokenProcessPool as error:
                tasks = iter(())
                yield task, error
                break
        if not running:
            return
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            outcome = _outcome(future)
            if isinstance(outcome, BrokenProcessPool):
                tasks = iter(())
            yield running.pop(future), outcome


def _outcome(future: Future[Result]) -> Result | Exception:
    try:
        return future.result()
    except CancelledError:
        raise InputError("The cluster cancelled the work.", "Check that its scheduler still runs.") from None
    except Exception as error:
        if type(error).__name__ == "KilledWorker":  # By name, since Dask is an extra.
            return InputError("Each worker that tried it died, most likely for lack of memory.", "Give them more.")
        return error


@contextmanager
def _executor(workers: Workers) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many tasks to give it at a time."""
    with _cluster(workers.scheduler) if workers.scheduler else _processes(workers.count) as (executor, width):
        yield executor, workers.count or width


@contextmanager
def _processes(count: int | None) -> Iterator[tuple[Executor, int]]:
    count = count or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    # Forking is unsafe beside the threads of GDAL and the progress bar. Ctrl-C is for this process to handle.
    pool = ProcessPoolExecutor(
        count, multiprocessing.get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield pool, count
    except BaseException:
        # Python before 3.14 has no public way to stop a running task.
        for process in list(pool._processes.values()):
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask.", "Install lidarplan with its extra: lidarplan[cluster].") from None
    # It logs pages of tracebacks for a lost scheduler, which is raised as one plain error too.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        remedy = "Give the address that `dask scheduler` prints, as in tcp://HOST:8786."
        raise InputError(f"No Dask scheduler answers at {address}.", remedy) from error
    with client:
        if not (threads := sum(client.nthreads().values())):
            raise InputError(f"The scheduler at {address} has no workers.", f"Start some: dask worker {address}")
        # Twice the threads, so that no worker waits for the network.
        yield client.get_executor(pure=False), 2 * threads
