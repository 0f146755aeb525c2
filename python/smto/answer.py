"""What the solver says."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Mapping
from typing import Any

from .protocol.channel import Channel, Message
from .protocol.values import from_wire
from .structures import Names, Record


class Error(Exception):
    """The solver has refused a text or a value, or an oracle has failed."""


class Answer:
    """The answer to the last query of a text. It is true if there is a model or a solution."""

    verdict: str | None
    """`sat`, `unsat` or `unknown`; `solved`, `tested`, `infeasible` or `fail`. None if there has been no query."""
    model: Any
    """The value of each constant, as an attribute or a key. None unless the verdict is `sat`."""
    models: list[Any] | None
    """From `check-allsat`."""
    solution: Any
    """Each synthesized function, as an attribute or a key. It can be called, and has its text in `smt`."""
    value: Any
    """The value of the last bare term."""
    reason: str | None
    optimal: bool | None
    """Under objectives, False for a model that is only the best found."""
    complete: bool | None
    """Whether `models` is proved to hold them all."""
    tested: int | None
    """On how many inputs a solution that is not proved was tested."""
    calls: int
    """How many new calls the query made to oracles."""

    def __init__(self, wire: Message, channel: Channel, decoders: Mapping[str, Callable[[Any], Any]]) -> None:
        """With `decoders`, a record becomes an instance of the class that its datatype was made from."""

        def typed(value: Any) -> Any:
            if isinstance(value, Record) and value.constructor in decoders:
                with contextlib.suppress(Exception):  # the class may refuse what the solver was free to choose
                    return decoders[value.constructor](value)
            return [typed(it) for it in value] if isinstance(value, list) else value

        def names(entries: Any) -> Names | None:
            return None if entries is None else Names((name, typed(from_wire(it, channel))) for name, it in entries)

        facts = wire["facts"]
        self.verdict, self.reason, self.optimal = facts.get("verdict"), facts.get("reason"), facts.get("optimal")
        self.complete, self.tested, self.calls = facts.get("complete"), facts.get("tested"), facts.get("calls", 0)
        self.model, self.solution = names(wire.get("model")), names(wire.get("solution"))
        self.models = [names(model) for model in wire["models"]] if "models" in wire else None
        self.value = typed(from_wire(wire.get("value"), channel))
        self._text: str = wire["text"]
        self._html: str = wire["html"]

    def __bool__(self) -> bool:
        return self.verdict in ("sat", "solved", "tested")

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str | None:
        return self._html or None
