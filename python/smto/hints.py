"""From a function's type hints to the declaration of an oracle."""

from __future__ import annotations

import collections.abc
import dataclasses
import enum
import functools
import inspect
import types
import typing
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar, cast

from .structures import Array, BitVec, Complement, record

F = TypeVar("F", bound=Callable[..., Any])

SCALARS = {bool: "Bool", int: "Int", float: "Real", Fraction: "Real", str: "String"}
UNIONS = (typing.Union, getattr(types, "UnionType", typing.Union))
KNOWN = "bool, int, float, Fraction, str, smto.BitVec[WIDTH], list, set, dict, Callable, dataclasses and enums"


def _same(value: Any) -> Any:
    return value


@dataclasses.dataclass
class Form:
    """A sort, and the way from a native value of it to the hinted type and back."""

    sort: str
    decode: Callable[[Any], Any] = _same
    encode: Callable[[Any], Any] = _same


class Signature:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.name: str = getattr(function, "__name__", "")
        if not self.name.isidentifier():
            raise TypeError("an oracle needs a name: define it with def")
        self._forms: dict[object, Form] = {}
        self._datatypes: dict[str, list[str]] = {}
        self._reals: set[type] = set()
        hints = typing.get_type_hints(function, include_extras=True)
        parameters = inspect.signature(function).parameters.values()
        names = [it.name for it in parameters if it.name in hints or it.default is it.empty]
        names = [name for name in names if not any(it.name == name and it.kind is it.KEYWORD_ONLY for it in parameters)]
        if missing := [name for name in [*names, "return"] if name not in hints]:
            raise TypeError(f"{self.name} needs a type hint for {', '.join(missing)}")
        self.parameters = [self._form(hints[name]) for name in names]
        self.takes_fractions, self._takes_floats = Fraction in self._reals, float in self._reals
        self.result = self._form(hints["return"])

    @property
    def declaration(self) -> str:
        return f"(declare-oracle-fun |{self.name}| ({' '.join(it.sort for it in self.parameters)}) {self.result.sort})"

    @property
    def decoders(self) -> dict[str, Callable[[Any], Any]]:
        """For the name of each dataclass or named tuple, the way from a record to an instance."""
        return {hint.__name__: form.decode for hint, form in self._forms.items() if isinstance(hint, type)}

    def datatypes(self, is_declared: Callable[[str], bool]) -> str:
        """The command that declares those of its datatypes that are new, or nothing."""
        new = {sort: constructors for sort, constructors in self._datatypes.items() if not is_declared(sort)}
        bodies = " ".join(f"({' '.join(constructors)})" for constructors in new.values())
        return f"(declare-datatypes ({' '.join(f'({sort} 0)' for sort in new)}) ({bodies}))" if new else ""

    def attach(self, function: F) -> F:
        """The function, marked as native. What cannot be marked, such as a bound method, is wrapped."""
        if not isinstance(function, types.FunctionType):
            function = cast(F, functools.update_wrapper(functools.partial(function), function))
        vars(function).update(native=True, _smto_signature=self)
        if self.takes_fractions and not self._takes_floats:
            vars(function)["exact"] = True
        return function

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the process that talks to the session converts values, so a copy need be no more than its text."""
        return str, (self.declaration,)

    def _form(self, hint: Any) -> Form:
        origin, args = typing.get_origin(hint), typing.get_args(hint)
        if origin is typing.Annotated:
            return self._form(next((it for it in args[1:] if _is_subclass(it, BitVec)), args[0]))
        if hint in SCALARS:
            self._reals.add(hint)
            return Form(SCALARS[hint], float if hint is float else _same)
        if _is_subclass(hint, BitVec) and hint.width:
            return Form(f"(_ BitVec {hint.width})")
        if origin in (list, collections.abc.Sequence) or (origin is tuple and args[1:] == (...,)):
            return self._collection("Seq", args[0], tuple if origin is tuple else list, list)
        if origin in (set, frozenset, collections.abc.Set):
            return self._collection("Set", args[0], frozenset if origin is frozenset else set, set)
        if origin in (dict, collections.abc.Mapping):
            return _mapping(*map(self._form, args))
        if origin is collections.abc.Callable and isinstance(args[0], list):
            return Form(f"(-> {' '.join(self._form(it).sort for it in [*args[0], args[1]])})")
        if origin in UNIONS and len(args) == 2 and type(None) in args:
            return self._optional(next(it for it in args if it is not type(None)))
        if hint in self._forms:
            return self._forms[hint]
        if _is_subclass(hint, enum.Enum):
            self._datatypes[f"|{hint.__name__}|"] = [f"(|{member.name}|)" for member in hint]
            return Form(f"|{hint.__name__}|", lambda name: hint[name], lambda member: getattr(member, "name", member))
        if isinstance(hint, type) and (dataclasses.is_dataclass(hint) or hasattr(hint, "_fields")):
            return self._record(hint)
        raise TypeError(f"{self.name} has the hint {hint!r}, which has no sort. These have: {KNOWN}.")

    def _collection(self, kind: str, hint: Any, wanted: Any, native: Any) -> Form:
        element = self._form(hint)

        def through(convert: Callable[[Any], Any], container: Any) -> Callable[[Any], Any]:
            return lambda items: items if isinstance(items, Complement) else container(map(convert, items))

        return Form(f"({kind} {element.sort})", through(element.decode, wanted), through(element.encode, native))

    def _optional(self, hint: Any) -> Form:
        some = self._form(hint)
        sort = f"|Optional-{'-'.join(some.sort.translate(str.maketrans('', '', '|()')).split())}|"
        self._datatypes[sort] = ["(none)", f"(some (value {some.sort}))"]
        return Form(
            sort,
            lambda it: None if it == "none" else some.decode(it[0]),
            lambda it: None if it is None else record("some", {"value": some.encode(it)}),
        )

    def _record(self, hint: Any) -> Form:
        name = hint.__name__
        fields: dict[str, Form] = {}
        form = self._forms[hint] = Form(
            f"|{name}|",
            lambda it: hint(**{field: part.decode(it[field]) for field, part in fields.items()}),
            lambda it: record(name, {field: part.encode(getattr(it, field)) for field, part in fields.items()}),
        )
        hints = typing.get_type_hints(hint, localns={name: hint}, include_extras=True)
        names = hint._fields if hasattr(hint, "_fields") else [it.name for it in dataclasses.fields(hint) if it.init]
        fields.update((field, self._form(hints[field])) for field in names)
        self._datatypes[form.sort] = [f"(|{name}| {' '.join(f'(|{it}| {part.sort})' for it, part in fields.items())})"]
        return form


def _mapping(key: Form, element: Form) -> Form:
    def decode(array: Any) -> Array:
        if isinstance(array, Array):
            entries = {key.decode(index): element.decode(it) for index, it in array.items()}
            return Array(entries, element.decode(array.default))
        is_cofinite = isinstance(array, Complement)
        return Array({key.decode(it): not is_cofinite for it in getattr(array, "missing", array)}, is_cofinite)

    def encode(mapping: Any) -> Array:
        rest = getattr(mapping, "default", None)
        entries = {key.encode(index): element.encode(it) for index, it in mapping.items()}
        return Array(entries, rest if rest is None else element.encode(rest))

    return Form(f"(Array {key.sort} {element.sort})", decode, encode)


def _is_subclass(hint: Any, base: type) -> bool:
    return isinstance(hint, type) and typing.get_origin(hint) is None and issubclass(hint, base)
