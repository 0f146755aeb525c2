"""The Python forms of arrays, sets, datatypes and bit-vectors."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import Any, ClassVar


class Array(dict[Any, Any]):
    """A mapping that gives `default` for every key that it lacks."""

    def __init__(self, entries: Any = (), default: Any = None) -> None:
        super().__init__(entries)
        self.default = default

    def __missing__(self, key: object) -> Any:
        return self.default

    def copy(self) -> Array:
        return Array(self, self.default)

    def __or__(self, other: Any) -> Array:
        return Array({**self, **other}, self.default)

    def __repr__(self) -> str:
        return f"Array({dict(self)!r}, default={self.default!r})"


class Set(set[Any]):
    """In SMT-LIB a set is an array of Booleans, so it can be indexed too."""

    def __getitem__(self, element: object) -> bool:
        return element in self

    def __repr__(self) -> str:
        return repr(set(self))


class Complement:
    """The set of everything but `missing`."""

    def __init__(self, missing: Iterable[Any] = ()) -> None:
        self.missing = set(missing)

    def __contains__(self, element: object) -> bool:
        return element not in self.missing

    __getitem__ = __contains__

    def __iter__(self) -> Any:
        raise TypeError(f"{self!r} has too many elements to list")

    def __repr__(self) -> str:
        return f"Complement({self.missing!r})"


class Record(tuple[Any, ...]):
    """A value of a datatype: a named tuple whose fields can also be read as keys."""

    constructor: ClassVar[str]
    _fields: ClassVar[tuple[str, ...]]

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str) and key not in self._fields:
            raise KeyError(key)
        return super().__getitem__(self._fields.index(key) if isinstance(key, str) else key)

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self))

    def _replace(self, **changes: Any) -> Record:
        return type(self)(changes.get(name, value) for name, value in self._asdict().items())

    def __eq__(self, other: object) -> bool:
        return (not isinstance(other, Record) or type(other) is type(self)) and tuple(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return record, (type(self).__name__, self._asdict())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._asdict().items())})"


def record(constructor: str, fields: dict[str, Any]) -> Record:
    return _record_class(constructor, tuple(fields))(fields.values())


@functools.cache
def _record_class(constructor: str, fields: tuple[str, ...]) -> type[Record]:
    def getter(name: str) -> property:
        return property(lambda self: self[name])

    getters = {spelling: getter(name) for name in fields for spelling in (name.replace("-", "_"), name)}
    return type(constructor, (Record,), {"constructor": constructor, **getters, "_fields": fields})


class BitVec(int):
    """`BitVec[8]` is the hint for a bit-vector of that width, which arrives unsigned. `BitVec[8](255)` is a value."""

    width: ClassVar[int] = 0

    def __class_getitem__(cls, width: int) -> type[BitVec]:
        return _bit_vector_class(width)


@functools.cache
def _bit_vector_class(width: int) -> type[BitVec]:
    if not isinstance(width, int) or width < 1:
        raise TypeError(f"the width of a bit-vector is a whole number from 1 on, not {width!r}")
    return type(f"BitVec[{width}]", (BitVec,), {"width": width})


class Names(dict[str, Any]):
    """A model or a solution: `model.n` is `model["n"]`."""

    def __getattr__(self, name: str) -> Any:
        for spelling in (name, name.replace("_", "-")):
            if spelling in self:
                return self[spelling]
        raise AttributeError(f"there is no {name} here, only {', '.join(self) or 'nothing'}")

    def __dir__(self) -> list[str]:
        return [*self, *super().__dir__()]
