"""Values as Python code sees them."""

from __future__ import annotations

import json
import numbers
import reprlib
import threading
from fractions import Fraction
from typing import Any

from .channel import post, receive

SAFE_INTEGER = 2**53 - 1

_asking = threading.Lock()


class Function:
    """A function-sorted value, with its text in `smt`. The session evaluates it."""

    def __init__(self, smt: str, handle: int, exact: bool) -> None:
        self.smt = smt
        self._handle = handle
        self._exact = exact
        self._known: dict[str, object] = {}

    def __call__(self, *args: object) -> object:
        wires = to_wire(args)
        key = repr(wires)
        if key not in self._known:
            with _asking:
                post({"kind": "apply", "handle": self._handle, "args": wires})
                reply = receive()
            if "value" not in reply:
                raise ValueError(reply.get("error", f"the function has no definite value at {args}"))
            self._known[key] = from_wire(reply["value"], self._exact)
        return self._known[key]

    def __repr__(self) -> str:
        return self.smt


def from_wire(wire: Any, exact: bool = False) -> object:
    """With `exact`, a Real is a Fraction."""
    if not isinstance(wire, dict):
        return wire
    if "integer" in wire:
        return int(wire["integer"])
    if "fraction" in wire and exact:
        return Fraction(*map(int, wire["fraction"]))
    return float(wire["float"]) if "float" in wire else Function(wire["smt"], wire["handle"], exact)


def to_wire(value: object) -> Any:
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, (int, numbers.Integral)):
        return int(value) if abs(int(value)) <= SAFE_INTEGER else {"integer": str(int(value))}
    if isinstance(value, numbers.Rational):
        return {"fraction": [str(value.numerator), str(value.denominator)]}
    if isinstance(value, numbers.Real):
        # JSON spells the infinities and NaN as JavaScript does.
        return {"float": json.dumps(float(value))}
    if isinstance(value, (list, tuple)):
        return [to_wire(item) for item in value]
    if isinstance(value, Function):
        return {"smt": value.smt}
    # NumPy's arrays and Booleans.
    return to_wire(value.tolist()) if hasattr(value, "tolist") else {"other": reprlib.repr(value)}
