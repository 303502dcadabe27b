"""Map a function over tasks: in this process, in local worker processes, or on a Dask cluster.

`concurrent.futures` will not do for the local case: it cannot stop a task that is running, and one
lost worker breaks its whole pool.
"""

import logging
import multiprocessing
import os
import pickle
import signal
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager, suppress
from itertools import islice
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from queue import Empty, SimpleQueue
from typing import Any, NoReturn, TypeVar

from pyport import __version__
from pyport._support.extras import require

Task = TypeVar("Task")
Result = TypeVar("Result")

_ATTEMPTS = 3  # a task that loses this many workers is taken to be the cause
_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
_CONNECT_SECONDS = 5.0
_NO_WORKER_SECONDS = 60.0
_POLL_SECONDS = 1.0
_QUEUED_PER_THREAD = 4


class WorkerError(OSError):
    """The workers cannot go on: a task keeps killing them, or the cluster is gone."""


def available_cores() -> int:
    """The cores this process may use, which in a container can be fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_tasks(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    if_lost: Callable[[Task], Result] | None = None,
) -> Generator[tuple[int, Result], None, None]:
    """Yield (position in `tasks`, `function(task)`) in the order the tasks finish.

    `tasks` is read only as workers fall idle. One job without a scheduler runs in this process;
    otherwise the function, tasks and results must pickle. What `function` raises is raised here.
    A task whose worker dies is run again; if it keeps killing workers its result is
    `if_lost(task)`, or by default a WorkerError.

    Use it inside `contextlib.closing`: closing the generator stops the workers at once.
    """
    numbered = enumerate(tasks)
    if scheduler is not None:
        yield from _on_cluster(function, numbered, scheduler, if_lost or _give_up)
    elif jobs > 1:
        yield from _in_processes(function, numbered, jobs, if_lost or _give_up)
    else:
        yield from ((index, function(task)) for index, task in numbered)


def _give_up(_task: object) -> NoReturn:
    raise WorkerError(
        "one task ended every worker it was given to (out of memory?); try again with --jobs 1"
    )


def _serve(pipe: Connection, function: Callable[[Any], Any]) -> None:
    """A worker's life: answer tasks until the parent goes away."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    with suppress(EOFError, ConnectionError):
        while True:
            task = pipe.recv()
            try:
                answer = (True, function(task))
            except Exception as error:
                answer = (False, error)
            pipe.send(answer)


@contextmanager
def _inherited_by_workers() -> Iterator[None]:
    """One BLAS thread each, and deafness to Ctrl-C while they are still importing."""
    unset = [name for name in _THREAD_SETTINGS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    mask = None
    if hasattr(signal, "pthread_sigmask"):
        resource_tracker.ensure_running()  # starting it later would undo the mask
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]
        if mask is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _in_processes(
    function: Callable[[Task], Result],
    tasks: Iterator[tuple[int, Task]],
    jobs: int,
    if_lost: Callable[[Task], Result],
) -> Iterator[tuple[int, Result]]:
    context = multiprocessing.get_context("spawn")  # forking a process with threads is unsafe
    processes: dict[Any, multiprocessing.process.BaseProcess] = {}
    idle: list[Connection] = []
    busy: dict[Any, tuple[int, Task]] = {}
    again: deque[tuple[int, Task]] = deque()
    losses: Counter[int] = Counter()

    def start() -> Connection:
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, function), daemon=True)
        with theirs, _inherited_by_workers():
            process.start()
            processes[ours] = process
        return ours

    def stop(pipe: Any) -> None:
        process = processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()

    try:
        while True:
            while len(busy) < jobs and (item := again.popleft() if again else next(tasks, None)):
                worker = idle.pop() if idle else start()
                busy[worker] = item
                with suppress(ConnectionError):  # a dead worker is found out below
                    worker.send(item[1])
            if not busy:
                return
            pipe: Any
            for pipe in wait(list(busy)):
                index, task = busy.pop(pipe)
                try:
                    succeeded, value = pipe.recv()
                except (EOFError, OSError):
                    stop(pipe)
                    losses[index] += 1
                    if losses[index] < _ATTEMPTS:
                        again.append((index, task))
                    else:
                        yield index, if_lost(task)
                    continue
                if not succeeded:
                    raise value
                idle.append(pipe)
                yield index, value
    finally:
        for pipe in list(processes):
            stop(pipe)


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """A client. Closing it cancels whatever it submitted."""
    require("distributed", "--scheduler")
    import distributed
    from distributed.utils import silence_logging_cmgr

    connect: Any = distributed.Client
    # Dask logs a traceback for a lost scheduler, which we report in one line.
    with silence_logging_cmgr(logging.CRITICAL):
        try:
            client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise WorkerError(
                f"no Dask scheduler answers at {address}; give its address as in "
                "tcp://127.0.0.1:8786, or leave out --scheduler to use this machine"
            ) from error
        with closing(client):
            yield client


def _on_cluster(
    function: Callable[[Task], Result],
    tasks: Iterator[tuple[int, Task]],
    address: str,
    if_lost: Callable[[Task], Result],
) -> Iterator[tuple[int, Result]]:
    # Nested, so that it travels by value and can speak up on a worker that lacks the package.
    def call(payload: bytes, version: str) -> Any:
        try:
            from pyport import __version__ as theirs
        except ImportError:
            theirs = ""
        if theirs != version:
            raise ValueError(f"a Dask worker lacks censlope {version}; install it on every worker")
        function, task = pickle.loads(payload)
        return function(task)

    with _connected(address) as client:
        from distributed import KilledWorker

        running: dict[Any, tuple[int, Task]] = {}
        finished: SimpleQueue[Any] = SimpleQueue()
        staffed = time.monotonic()
        while True:
            threads = _threads(client, address)
            if threads:
                staffed = time.monotonic()
            elif time.monotonic() - staffed > _NO_WORKER_SECONDS:
                raise WorkerError(f"the Dask scheduler at {address} has no workers; start some")
            room = _QUEUED_PER_THREAD * max(threads, 1) - len(running)
            for index, task in islice(tasks, max(room, 0)):
                payload = pickle.dumps((function, task))
                future = client.submit(call, payload, __version__, pure=False)
                running[future] = index, task
                future.add_done_callback(finished.put)
            if not running:
                return
            try:
                future = finished.get(timeout=_POLL_SECONDS)
                index, task = running.pop(future)
                value = future.result()
            except Empty:
                continue
            except KilledWorker:
                value = if_lost(task)
            except CancelledError as error:
                raise _gone(address) from error
            yield index, value


def _threads(client: Any, address: str) -> int:
    if client.status != "running":
        raise _gone(address)
    try:
        return int(sum(client.nthreads().values()))
    except OSError as error:
        raise _gone(address) from error


def _gone(address: str) -> WorkerError:
    return WorkerError(f"lost the Dask scheduler at {address}")
