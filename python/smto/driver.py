"""`ask`, `add` and `oracle`, whatever the session is."""

from __future__ import annotations

import abc
import contextlib
from collections.abc import Callable
from typing import Any, TypeVar

from .answer import Answer, Error
from .protocol.channel import Channel, Message
from .protocol.values import to_wire

F = TypeVar("F", bound=Callable[..., Any])


class Driver(abc.ABC):
    def __init__(self) -> None:
        self._decoders: dict[str, Callable[[Any], Any]] = {}

    def ask(self, text: str, /, **values: object) -> Answer:
        """Runs commands on top of what is in force, and gives the last answer. Only what the oracles say is kept.

        Each name in `values` is a constant with that value.
        """
        reply, channel = self._request("ask", text, values)
        return Answer(reply["answer"], channel, self._decoders)

    def add(self, text: str, /, **values: object) -> None:
        """Adds declarations and assertions. Each name in `values` is a constant with that value, in this text alone."""
        self._request("add", text, values)

    def oracle(self, function: F) -> F:
        """Declares a function as an oracle of the same name, with the sorts of its type hints and native values."""
        from .hints import Signature

        signature = Signature(function)
        if datatypes := signature.datatypes(self._has_sort):
            self.add(datatypes)
        self._decoders.update(signature.decoders)
        function = signature.attach(function)
        self._declare(signature.name, function, signature.declaration)
        return function

    def _has_sort(self, sort: str) -> bool:
        with contextlib.suppress(Error):
            self.add(f"(push) (define-sort |a probe| () {sort}) (pop)")
            return True
        return False

    def _request(self, action: str, text: str, values: dict[str, object], **more: object) -> tuple[Message, Channel]:
        if not isinstance(text, str):
            raise TypeError(f"{action} takes a string of commands, not {type(text).__name__}")
        wires = [(name, to_wire(value, native=True)) for name, value in values.items()]
        reply, channel = self._drive({"kind": "drive", "action": action, "text": text, "values": wires, **more})
        if "error" in reply:
            raise Error(reply["error"])
        return reply, channel

    @abc.abstractmethod
    def _drive(self, request: Message) -> tuple[Message, Channel]:
        """The session's reply, and the channel over which the functions in it can be called."""

    @abc.abstractmethod
    def _declare(self, name: str, function: Callable[..., Any], declaration: str) -> None: ...
