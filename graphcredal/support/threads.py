"""Threads that Ctrl-C need not wait for. Python only hears it between calls into compiled code."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, wait
from contextvars import ContextVar, copy_context
from itertools import chain, islice
from queue import SimpleQueue
from threading import Event, Thread, current_thread, main_thread
from typing import Any, TypeVar

_Result = TypeVar("_Result")
# From this many matrix entries, a single call can take a second.
_LONG_ENTRIES = 2_000_000
_TURN = 100_000
_abandoned: ContextVar[Event | None] = ContextVar("abandoned", default=None)


class Pool(Executor):
    """A thread pool that a program does not wait for at its end, as it does for Python's own."""

    def __init__(self, threads: int) -> None:
        self._tasks: SimpleQueue[Any] = SimpleQueue()
        self._is_closed = False
        for _ in range(threads):
            Thread(target=self._serve, name="graphcredal", daemon=True).start()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **named: Any) -> Future[Any]:
        """Queue a call, which sees the caller's context."""
        future, context = Future[Any](), copy_context()
        self._tasks.put((future, lambda: context.run(function, *arguments, **named)))
        return future

    def shutdown(self, wait: bool = False, *, cancel_futures: bool = True) -> None:
        """Drop the calls that have not begun, and wait for none."""
        self._is_closed = True
        self._tasks.put(None)

    def _serve(self) -> None:
        while self._ran(self._tasks.get()):
            pass
        self._tasks.put(None)

    def _ran(self, task: Any) -> bool:
        # A function of its own, so that an idle thread holds on to no arrays.
        if task is None:
            return False
        future, call = task
        if self._is_closed:
            future.cancel()
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(call())
            except BaseException as error:
                future.set_exception(error)
        return True


def interruptibly(work: Callable[[], _Result], entries: int) -> _Result:
    """Do long work in another thread, so that the main one is free to hear Ctrl-C."""
    if entries < _LONG_ENTRIES or current_thread() is not main_thread():
        return work()
    abandoned = Event()

    def run() -> _Result:
        _abandoned.set(abandoned)
        return work()

    try:
        with Pool(1) as pool:
            future = pool.submit(run)
            # On Windows, an endless wait is deaf as well.
            while not wait([future], 0.1).done:
                pass
        return future.result()
    finally:
        abandoned.set()


def in_turns(items: Iterable[Any]) -> Iterator[Any]:
    """Give `items` with pauses, since a built-in that reads millions lets no other thread run."""
    rest = iter(items)
    return chain.from_iterable(iter(lambda: list(islice(rest, _TURN)), []))


def end_if_abandoned() -> None:
    """Stop work that nobody waits for any more."""
    if (abandoned := _abandoned.get()) and abandoned.is_set():
        raise CancelledError
