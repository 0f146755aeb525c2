"""Values as Python code sees them."""

from __future__ import annotations

import enum
import json
import numbers
import reprlib
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from fractions import Fraction
from typing import Any

from .. import structures
from .channel import Channel

SAFE_INTEGER = 2**53 - 1


class Function:
    """A function-sorted value, with its text in `smt`. The session evaluates it."""

    def __init__(self, wire: Any, channel: Channel, exact: bool) -> None:
        self.smt: str = wire["smt"]
        self._request = {"handle": wire["handle"], "native": wire.get("native", False)}
        self._channel = channel
        self._exact = exact
        self._known: dict[str, Any] = {}

    def __call__(self, *args: object) -> Any:
        wires = to_wire(args, self._request["native"])
        key = repr(wires)
        if key not in self._known:
            reply = self._channel.apply({**self._request, "args": wires})
            if "value" not in reply:
                raise ValueError(reply.get("error", f"the function has no definite value at {args}"))
            self._known[key] = reply["value"]
        return from_wire(self._known[key], self._channel, self._exact)

    def __repr__(self) -> str:
        return self.smt


def from_wire(wire: Any, channel: Channel, exact: bool = False) -> Any:
    """With `exact`, a Real is a Fraction."""
    if not isinstance(wire, dict):
        return [from_wire(item, channel, exact) for item in wire] if isinstance(wire, list) else wire
    if "fraction" in wire and exact:
        return Fraction(*map(int, wire["fraction"]))
    if "float" in wire:
        return float(wire["float"])
    if "integer" in wire:
        return int(wire["integer"])
    if "smt" in wire:
        return Function(wire, channel, exact)
    if "record" in wire:
        return structures.record(wire["record"], {name: from_wire(it, channel, exact) for name, it in wire["fields"]})
    if "set" in wire:
        elements = map(_frozen, from_wire(wire["set"], channel, exact))
        return structures.Complement(elements) if wire.get("complement") else structures.Set(elements)
    entries = {_frozen(key): value for key, value in from_wire(wire["entries"], channel, exact)}
    return structures.Array(entries, from_wire(wire["default"], channel, exact))


def _frozen(value: Any) -> Any:
    """What can be a key, or an element of a set."""
    if isinstance(value, (list, structures.Record)):
        return (tuple if isinstance(value, list) else type(value))(map(_frozen, value))
    return frozenset(value) if isinstance(value, set) else value


def to_wire(value: Any, native: bool = False) -> Any:
    """Without `native`, a named tuple is a list of outputs like any other tuple."""
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, float):
        # JSON spells the infinities and NaN as JavaScript does.
        return {"float": json.dumps(float(value))}
    if isinstance(value, structures.BitVec):
        return {"integer": str(int(value)), "width": value.width}
    if isinstance(value, (int, numbers.Integral)):
        return int(value) if abs(int(value)) <= SAFE_INTEGER else {"integer": str(int(value))}
    if isinstance(value, numbers.Rational):
        return {"fraction": [str(value.numerator), str(value.denominator)]}
    if isinstance(value, numbers.Real):
        return to_wire(float(value))
    if isinstance(value, Function):
        return {"smt": value.smt}
    return _structure_wire(value, native)


def _structure_wire(value: Any, native: bool) -> Any:
    def all_of(items: Iterable[Any]) -> list[Any]:
        return [to_wire(item, native) for item in items]

    def record(fields: Mapping[str, Any]) -> Any:
        return {"record": type(value).__name__, "fields": [[name, to_wire(it, native)] for name, it in fields.items()]}

    if native and hasattr(value, "_asdict"):
        return record(value._asdict())
    if isinstance(value, (list, tuple, range)):
        return all_of(value)
    if isinstance(value, structures.Complement):
        return {"set": all_of(value.missing), "complement": True}
    if isinstance(value, AbstractSet):
        return {"set": all_of(value)}
    if isinstance(value, Mapping):
        factory = getattr(value, "default_factory", None)
        rest = factory() if factory else getattr(value, "default", None)
        entries = {"entries": [all_of(entry) for entry in value.items()]}
        return entries if rest is None else {**entries, "default": to_wire(rest, native)}
    if hasattr(value, "tolist"):
        # NumPy's arrays and Booleans.
        return to_wire(value.tolist(), native)
    if isinstance(value, enum.Enum):
        return value.name
    if hasattr(value, "__dataclass_fields__") and not isinstance(value, type):
        return record({name: getattr(value, name) for name, it in value.__dataclass_fields__.items() if it.init})
    return {"other": reprlib.repr(value)}
