"""What a function can reach: the literals of its code, and a snapshot of its data."""

from __future__ import annotations

import functools
import io
import itertools
import os
import sys
import types
from collections.abc import Iterator
from typing import Any

from .channel import Message
from .errors import PACKAGE

MOST_LITERALS = 500
MOST_VISITED = 5000
MOST_ITEMS = 64
"""Of a container that holds more, the first so many count as literals."""

PURE_MODULES = frozenset(
    "abc array bisect builtins cmath collections copy copyreg dataclasses enum fractions functools hashlib heapq "  # noqa: SIM905
    "itertools json math numbers operator re smto statistics string struct time types typing unicodedata zlib".split()
)
"""The libraries that have no settings of their own."""


@functools.cache
def is_library(path: str) -> bool:
    """Whether the file belongs to Python or to an installed package."""
    folders = (os.path.dirname(os.__file__) + os.sep, PACKAGE, "<frozen")
    return path.startswith(folders) or any(f"{os.sep}{it}-packages{os.sep}" in path for it in ("site", "dist"))


def is_local(module: object) -> bool:
    path = vars(module).get("__file__") if isinstance(module, types.ModuleType) else None
    return isinstance(path, str) and not is_library(path)


def definition_of(function: object) -> str:
    """A digest of a function's own code, apart from where it stands."""
    import hashlib

    code = getattr(getattr(function, "__wrapped__", function), "__code__", None)
    settings = [bool(getattr(function, name, False)) for name in ("exact", "native")]
    text = _text_of(code) if isinstance(code, types.CodeType) else getattr(function, "__qualname__", "")
    return hashlib.sha256(f"{text} {settings}".encode(errors="replace")).hexdigest()


def literals_of(function: object) -> list[int | float | str]:
    """The nearest first: the function's own, then those of the data and the functions that it names."""
    found: dict[tuple[type, object], int | float | str] = {}
    queue, seen = [function], set()
    for value in itertools.islice(queue, MOST_VISITED):
        if type(value) in (int, float, str):
            if isinstance(value, (int, float, str)) and value == value and len(found) < MOST_LITERALS:  # noqa: PLR0124
                found[type(value), value] = value
        elif id(value) not in seen:
            seen.add(id(value))
            queue += _parts_of(value)
    return [it for it in found.values() if not isinstance(it, str) or len(it) <= 200]


def _parts_of(value: Any) -> list[Any]:
    if isinstance(value, types.FunctionType):
        if is_library(value.__code__.co_filename):
            return [getattr(value, "__wrapped__", None)]
        constants = [it for code in _codes_in(value.__code__) for it in code.co_consts if it is not value.__doc__]
        return [*constants, *(value.__defaults__ or ()), *_enclosed_by(value), *_named_by(value).values()]
    if isinstance(value, dict):
        return [part for entry in itertools.islice(value.items(), MOST_ITEMS) for part in entry]
    if isinstance(value, (list, tuple, set, frozenset)):
        return list(itertools.islice(value, MOST_ITEMS))
    if isinstance(value, range):
        return [value.start, value.stop]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, functools.partial):
        return [value.func, *value.args, *value.keywords.values()]
    if isinstance(value, type):
        return [it for name, it in vars(value).items() if callable(it) or name[:2] != "__"] if _is_own(value) else []
    if _is_own(type(value)):
        return [type(value), *getattr(value, "__dict__", {}).values()]
    return [value.__wrapped__] if hasattr(type(value), "cache_info") else []


def snapshot_of(function: object) -> Message | None:
    """A digest of all that it can reach, or None if some of that cannot be read."""
    import hashlib
    import pickle

    digest = hashlib.sha256()
    libraries: set[str] = set()
    seen: dict[int, tuple[int, object]] = {}

    class Pickler(pickle.Pickler):
        def reducer_override(self, value: Any) -> Any:
            if id(value) in seen:
                return str, (seen[id(value)][0],)
            contents = _contents_of(value, libraries)
            if contents is None:
                return NotImplemented
            seen[id(value)] = len(seen), value
            return tuple, (contents,)

    decimal = sys.modules.get("decimal")
    context = decimal and (decimal.getcontext().prec, decimal.getcontext().rounding)
    pickler = Pickler(types.SimpleNamespace(write=digest.update), protocol=5)
    try:
        pickler.dump((function, context, getattr(os.environ, "_data", None) or dict(os.environ)))
    except Exception:  # noqa: BLE001 - pickling runs the code of any class
        return None
    return {"digest": digest.hexdigest(), "closed": libraries <= PURE_MODULES}


def _contents_of(value: Any, libraries: set[str]) -> list[Any] | None:
    """What stands for a value that pickle would know only by its name, or not at all. None leaves it to pickle."""
    if value is str or value is tuple:
        return None
    if isinstance(value, types.FunctionType) and not is_library(value.__code__.co_filename):
        own = {name: it for name, it in vars(value).items() if name != "executor"}
        defaults = value.__defaults__, value.__kwdefaults__
        return [_text_of(value.__code__), defaults, _enclosed_by(value), _named_by(value), own]
    if isinstance(value, type) and _is_own(value):
        members = {name: it for name, it in vars(value).items() if name[0] != "_" or isinstance(it, types.FunctionType)}
        return [value.__qualname__, value.__bases__, members]
    if isinstance(value, (types.FunctionType, type, types.ModuleType)):
        home = value.__name__ if isinstance(value, types.ModuleType) else value.__module__
        libraries.update([] if is_local(value) else [str(home).lstrip("_").partition(".")[0]])
        return [home, getattr(value, "__qualname__", ""), getattr(value, "__dict__", {}).get("__wrapped__")]
    if isinstance(value, (staticmethod, classmethod)) or hasattr(type(value), "cache_info"):
        return [getattr(value, "__func__", None) or value.__wrapped__]
    if isinstance(value, property):
        return [value.fget]
    is_opaque = isinstance(value, (io.TextIOBase, types.MemberDescriptorType)) or type(value).__module__ == "_thread"
    return [id(value)] if is_opaque else None


def _is_own(kind: type) -> bool:
    return kind.__module__ == "__main__" or is_local(sys.modules.get(kind.__module__))


def _enclosed_by(function: types.FunctionType) -> list[Any]:
    def contents(cell: types.CellType) -> Any:
        try:
            return cell.cell_contents
        except ValueError:
            return None

    return [contents(cell) for cell in function.__closure__ or ()]


def _named_by(function: types.FunctionType) -> dict[str, Any]:
    """The globals that its code names, and those attributes of the modules among them, or imported, that it names."""
    names, imported = _names_in(function.__code__)
    found = {name: function.__globals__[name] for name in names if name in function.__globals__}
    reached = [*found.values(), *_enclosed_by(function), *map(sys.modules.get, imported)]
    modules = list(dict.fromkeys(it for it in reached if isinstance(it, types.ModuleType)))
    for module in modules:
        found[f"import {module.__name__}"] = module
        for name in filter(vars(module).__contains__, names):
            member = found[f"{module.__name__}.{name}"] = vars(module)[name]
            if isinstance(member, types.ModuleType) and member not in modules:
                modules.append(member)
    return {name: it for name, it in found.items() if it is not sys.modules}


def _codes_in(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes_in(constant)


@functools.lru_cache(maxsize=4096)
def _names_in(root: types.CodeType) -> tuple[list[str], list[str]]:
    """All the names in it, and those of the modules that it imports. A string may be a name, for `getattr` or `eval`."""
    import dis

    codes = list(_codes_in(root))
    names = [name for code in codes for name in code.co_names]
    if not {"eval", "exec", "getattr", "globals", "vars"}.isdisjoint(names):
        import re

        names += [
            word for code in codes for it in code.co_consts if isinstance(it, str) for word in re.findall(r"\w+", it)
        ]
    imported = [it.argval for code in codes for it in dis.get_instructions(code) if it.opname == "IMPORT_NAME"]
    return list(dict.fromkeys(names)), [*imported, *(name.partition(".")[0] for name in imported)]


def _text_of(root: types.CodeType) -> str:
    def spelt(constant: object) -> object:
        if isinstance(constant, frozenset):
            return sorted(map(repr, constant))
        return "code" if isinstance(constant, types.CodeType) else constant

    return repr([(it.co_code, it.co_names, it.co_argcount, [*map(spelt, it.co_consts)]) for it in _codes_in(root)])
