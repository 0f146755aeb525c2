"""Batches of calls through a function's own `concurrent.futures.Executor`."""

from __future__ import annotations

import collections
import io
import os
import pickle
import sys
import time
import types
from collections.abc import Callable
from concurrent import futures
from typing import Any

from .. import structures
from .channel import Message
from .errors import thrown_of
from .values import Function

MOST_LOSSES = 2
"""How often a call may take its worker down, alone, before that counts as the function's failure."""

_replacements: dict[futures.Executor, futures.Executor] = {}
_lent: dict[int, Callable[..., Any]] = {}
_warned: set[str] = set()

generation = 0
"""Counts the cells that have run, so that a forked worker can tell whether it has missed one."""


def lanes_of(executor: Any) -> int:
    """No method of an Executor says how many calls it runs at once."""
    if not callable(getattr(executor, "submit", None)):
        raise TypeError(f"an executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
    client = getattr(executor, "_client", None)
    threads = sum(client.nthreads().values()) if hasattr(client, "nthreads") and client else 0
    return threads or getattr(executor, "_max_workers", None) or os.cpu_count() or 1


def call(function: Any, request: Message, conversion: Any, post: Callable[[Message], None]) -> bool:
    """Keeps the executor full until the slice of time ends, and posts each outcome as it comes.

    False if the calls cannot leave this process, and none was made.
    """
    batch = [conversion.arguments(inputs) for inputs in request["batch"]]
    if any(isinstance(argument, Function) for argument in batch[0]):
        return False
    pool = _Pool(function)
    waiting = collections.deque(range(len(batch)))
    end = time.monotonic() + request["slice"] / 1000
    try:
        pool.fill(waiting, batch)
        while pool.running:
            for index, future in pool.finished(waiting):
                if isinstance(future.exception(), _StaleWorker):
                    return pool.give_up(request["name"])
                post({"kind": "outcomes", "first": index, "outcomes": [_outcome_of(future, conversion)]})
                pool.has_answered = True
            if time.monotonic() < end or pool.losses:
                pool.fill(waiting, batch)
    finally:
        for future in pool.running:
            future.cancel()
    return True


def _outcome_of(future: futures.Future[Any], conversion: Any) -> Any:
    try:
        return conversion.outcome(future.result())
    except BaseException as error:  # noqa: BLE001 - even sys.exit is reported as the fault of the code
        return {"thrown": thrown_of(error)}


class _Pool:
    """The calls of one batch that are in flight. A broken process pool is replaced, and what it lost is asked again."""

    def __init__(self, function: Any) -> None:
        self._given = function.executor
        self._lanes = lanes_of(self._given)
        self._is_local = isinstance(self._given, futures.ThreadPoolExecutor)
        self._function = function if self._is_local else _parcel(function)
        self.running: dict[futures.Future[Any], int] = {}
        self.losses: collections.Counter[int] = collections.Counter()
        self.has_answered = False

    def fill(self, waiting: collections.deque[int], batch: list[list[Any]]) -> None:
        """A call that has been lost twice runs alone, to tell whether it is the one that kills."""
        while waiting and len(self.running) < self._lanes:
            if self.running and any(
                self.losses[index] >= MOST_LOSSES for index in [waiting[0], *self.running.values()]
            ):
                return
            executor = _replacements.get(self._given, self._given)
            arguments = batch[waiting[0]] if self._is_local else map(_portable, batch[waiting[0]])
            try:
                future = executor.submit(self._function, *arguments)
            except futures.BrokenExecutor:
                if not isinstance(executor, futures.ProcessPoolExecutor):
                    raise
                _replacements[self._given] = _successor(executor)
                continue
            self.running[future] = waiting.popleft()

    def finished(self, waiting: collections.deque[int]) -> list[tuple[int, futures.Future[Any]]]:
        done = []
        for future in futures.wait(self.running, return_when=futures.FIRST_COMPLETED).done:
            index = self.running.pop(future)
            is_lost = future.cancelled() or isinstance(future.exception(), futures.BrokenExecutor)
            if is_lost and self.losses[index] < MOST_LOSSES:
                self.losses[index] += 1
                waiting.appendleft(index)
            elif future.cancelled():
                raise RuntimeError("the executor keeps cancelling its calls")
            else:
                done.append((index, future))
        return done

    def give_up(self, name: str) -> bool:
        """Workers that were forked before the latest cell ran would compute something else."""
        executor = _replacements.get(self._given, self._given)
        if isinstance(executor, futures.ProcessPoolExecutor) and _start_method(executor) == "fork":
            executor.shutdown(wait=False, cancel_futures=True)
            _replacements[self._given] = _successor(executor)
            return True
        if name not in _warned:
            print(f"{name} runs without its executor: install cloudpickle to send it there.", file=sys.stderr)
        _warned.add(name)
        return self.has_answered


def _start_method(executor: Any) -> str:
    return str(executor._mp_context.get_start_method())


def _successor(executor: Any) -> futures.Executor:
    settings = executor._max_workers, executor._mp_context, executor._initializer, executor._initargs
    return futures.ProcessPoolExecutor(*settings)


class _Parcel:
    """Unpickles to what it holds, as that was when it was made. A worker needs none of our code for that."""

    def __init__(self, payload: bytes) -> None:
        self._payload = payload

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self._payload,)

    def __call__(self, *args: object) -> Any:
        return pickle.loads(self._payload)(*args)


class _StaleWorker(Exception):
    pass


class _Loan:
    """Without cloudpickle, a function can reach a worker only in the memory that the worker was forked with."""

    def __init__(self, function: Callable[..., Any]) -> None:
        _lent[id(function)] = function
        self._key, self._generation = id(function), generation

    def __call__(self, *args: object) -> Any:
        if self._generation != generation or self._key not in _lent:
            raise _StaleWorker
        return _lent[self._key](*args)


def _parcel(value: Any) -> Any:
    """What cells have defined goes by value, so that a worker computes with the data as it is now."""
    try:
        import cloudpickle  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError:
        if not callable(value) or _start_method_of(value) == "fork":
            return _Loan(value) if callable(value) else value
        raise RuntimeError("this executor needs cloudpickle to be given a function: %pip install cloudpickle") from None

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc, no-any-unimported, unused-ignore]
        def reducer_override(self, it: object) -> Any:
            return (str, ("an executor",)) if isinstance(it, futures.Executor) else super().reducer_override(it)

    for module in [structures, *_files_of_oracles()]:
        cloudpickle.register_pickle_by_value(module)
    payload = io.BytesIO()
    Pickler(payload).dump(value)
    return _Parcel(payload.getvalue())


def _start_method_of(function: Any) -> str | None:
    executor = function.executor
    return _start_method(executor) if isinstance(executor, futures.ProcessPoolExecutor) else None


def _files_of_oracles() -> list[types.ModuleType]:
    return [module for name, module in sys.modules.items() if name.startswith("cell") and name[4:].isdigit()]


def _portable(argument: object) -> object:
    return argument if isinstance(argument, (int, float, str)) else _parcel(argument)
