"""Answers a session's requests about functions: what they are like, and what they give."""

from __future__ import annotations

import functools
import time
import types
from collections.abc import Callable
from typing import Any

from . import reach
from .channel import Channel, Message
from .errors import Cancelled, thrown_of
from .values import from_wire, to_wire


class Server:
    def __init__(self, channel: Channel, find: Callable[[int, str], object]) -> None:
        """`find` gives the function of this name in the module with this id."""
        self.channel = channel
        self.is_calling = False
        self.is_waiting = False
        self.before_reply: Callable[[], None] = lambda: None
        self.handlers: dict[str, Callable[[Message], object]] = {"describe": self._describe, "calls": self._call}
        self._find = find

    def serve(self, request: Message) -> None:
        """Even `sys.exit` is reported as the fault of the code. Ctrl-C ends the request, and goes on its way."""
        reply: Message = {"kind": "done"}
        try:
            reply["result"] = self.handlers[request["kind"]](request)
        except Cancelled:
            pass
        except KeyboardInterrupt:
            self.channel.post({"kind": "interrupt"})
            raise
        except BaseException as error:  # noqa: BLE001
            reply = {"kind": "failed", "thrown": thrown_of(error)}
        finally:
            self.before_reply()
            self.channel.post(reply)

    def drive(self, request: Message, hear: Callable[[Message], None] = lambda _: None) -> Message:
        """Puts a request to the session, and serves the session's own until the reply comes."""
        self.before_reply()
        self.is_waiting = True
        self.channel.post(request)
        return self.wait(hear)

    def wait(self, hear: Callable[[Message], None]) -> Message:
        while (message := self.channel.receive())["kind"] != "driven":
            (self.serve if message["kind"] in self.handlers else hear)(message)
        self.is_waiting = False
        return message

    def _describe(self, request: Message) -> Message | None:
        function = self._find(request["id"], request["name"])
        if not callable(function):
            return None
        version, executor = getattr(function, "version", None), getattr(function, "executor", None)
        description = {
            "exact": bool(getattr(function, "exact", False)),
            "native": bool(getattr(function, "native", False)),
            "lanes": 1 if executor is None else _executors().lanes_of(executor),
            "literals": [to_wire(literal) for literal in reach.literals_of(function)],
            "definition": reach.definition_of(function),
        }
        if version is not None:
            return {**description, "version": repr(version)}
        snapshot = reach.snapshot_of(function) if request["snapshot"] else None
        return {**description, "snapshot": snapshot} if snapshot else description

    def _call(self, request: Message) -> None:
        function: Any = self._find(request["id"], request["name"])
        conversion = Conversion(function, self.channel)
        self.is_calling = True
        try:
            executor = getattr(function, "executor", None)
            if executor is None or not _executors().call(function, request, conversion, self.channel.post):
                self._call_here(function, request, conversion)
        finally:
            self.is_calling = False

    def _call_here(self, function: Callable[..., Any], request: Message, conversion: Conversion) -> None:
        outcomes: list[Any] = []
        sent = time.monotonic()
        end, delay = sent + request["slice"] / 1000, request["delay"] / 1000
        try:
            for inputs in request["batch"]:
                try:
                    outcomes.append(conversion.outcome(awaited(function(*conversion.arguments(inputs)))))
                except (Cancelled, KeyboardInterrupt):
                    raise
                except BaseException as error:  # noqa: BLE001
                    outcomes.append({"thrown": thrown_of(error)})
                now = time.monotonic()
                if now >= end:
                    break
                if now - sent >= delay:
                    full, outcomes, sent = outcomes, [], now
                    self.channel.post({"kind": "outcomes", "outcomes": full})
        finally:
            if outcomes:
                self.channel.post({"kind": "outcomes", "outcomes": outcomes})


class Conversion:
    """Between the wire and what one function takes and gives."""

    def __init__(self, function: object, channel: Channel) -> None:
        self._channel = channel
        self._signature: Any = getattr(function, "_smto_signature", None)
        self._native = bool(getattr(function, "native", False))
        self._exact = bool(getattr(function, "exact", False) or (self._signature and self._signature.takes_fractions))

    def arguments(self, inputs: list[Any]) -> list[Any]:
        values = [from_wire(wire, self._channel, self._exact) for wire in inputs]
        return (
            [it.decode(value) for it, value in zip(self._signature.parameters, values)] if self._signature else values
        )

    def outcome(self, result: object) -> Any:
        return to_wire(self._signature.result.encode(result) if self._signature else result, self._native)


def awaited(result: Any) -> Any:
    """Within a loop that is already running, as in ipykernel, ours has to run on another thread."""
    if not isinstance(result, types.CoroutineType):
        return result
    import asyncio  # Slow to load, and seldom needed.
    from concurrent.futures import ThreadPoolExecutor

    if asyncio._get_running_loop() is None:
        return _event_loop().run_until_complete(result)
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, result).result()


@functools.cache
def _event_loop() -> Any:
    import asyncio

    return asyncio.new_event_loop()


def _executors() -> Any:
    from . import executors  # Slow to load, and seldom needed.

    return executors
