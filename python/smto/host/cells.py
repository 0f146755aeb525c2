"""Runs cells and files. Each has globals of its own, so that a later cell cannot rebind what an earlier one uses."""

from __future__ import annotations

import ast
import linecache
import os
import sys
import types
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from typing import Any

from ..protocol.channel import Message
from ..protocol.serving import awaited
from ..protocol.values import from_wire
from ..structures import Names
from . import files, ipython, pyplot
from .display import show_result
from .process import channel


class Cell:
    def __init__(self, request: Message, origins: dict[str, Cell], fallback: Callable[[str], Any]) -> None:
        self.module = types.ModuleType("__main__" if request["isCell"] else f"cell{request['id']}")
        # Without this, a worker that multiprocessing spawns would look for the cell in a file.
        self.module.__spec__ = ModuleSpec(self.module.__name__, None)
        self.namespace = vars(self.module)
        self.declared: dict[str, Callable[..., Any]] = {}
        """The functions that were given to `smto.oracle`, which need not be at the top level."""
        self._origins = {name: origin for name, origin in origins.items() if origin.has(name)}
        self.namespace.update({name: origin.get(name) for name, origin in self._origins.items()})
        for name, entries in request["records"]:
            self.namespace[name] = Names((symbol, from_wire(wire, channel)) for symbol, wire in entries)
        # With this, pickle finds what the cells above have defined in `__main__`.
        self.namespace.update(__file__=request["path"], __getattr__=fallback)
        self._given = dict(self.namespace)

    def has(self, name: str) -> bool:
        return name in self.namespace or name in self.declared

    def get(self, name: str) -> Any:
        """A name that it has only passed on is read where it was defined, since a function there may have assigned it."""
        origin = self._origins.get(name)
        if origin and origin.has(name) and self.namespace.get(name, self) is self._given[name]:
            return origin.get(name)
        return self.namespace[name] if name in self.namespace else self.declared[name]

    def offered(self) -> Message:
        given = self._given
        own = {
            it: value for it, value in self.namespace.items() if it[:2] != "__" and value is not given.get(it, given)
        }
        functions = [name for name, value in own.items() if callable(value) and not isinstance(value, type)]
        passed_on = [name for name in self._origins if name in self.namespace]
        return {"names": [*own, *passed_on], "functions": list(dict.fromkeys([*functions, *self.declared]))}


class Cells:
    def __init__(self) -> None:
        self.running: Cell | None = None
        self._all: dict[int, Cell] = {}

    def find(self, module: int, name: str) -> object:
        cell = self._all[module]
        known = cell.declared.get(name)
        is_nested = known is not None and getattr(known, "__qualname__", name) != name
        return known if is_nested else cell.namespace.get(name, known)

    def visible(self, imports: list[tuple[str, int]]) -> dict[str, Any]:
        return {name: self._all[it].get(name) for name, it in imports if it in self._all and self._all[it].has(name)}

    def load(self, request: Message) -> Message:
        origins = {name: self._all[origin] for name, origin in request["imports"]}
        cell = self._all[request["id"]] = Cell(request, origins, self._latest)
        sys.modules[cell.module.__name__] = cell.module
        self.running = cell
        try:
            with files.importing(os.path.dirname(request["path"]), cell.namespace) as imported:
                _run(request, cell.module)
        finally:
            self.running = None
            pyplot.flush(shown=not request["quiet"])
        return {**cell.offered(), "files": imported.in_folder, "importsLocal": imported.has_local}

    def _latest(self, name: str) -> Any:
        for cell in reversed(self._all.values()):
            if name[:2] != "__" and name in cell.namespace:
                return cell.namespace[name]
        raise AttributeError(f"module '__main__' has no attribute {name!r}")


def _run(request: Message, module: types.ModuleType) -> None:
    """The value of a cell's last expression is shown, unless a semicolon follows it."""
    text, filename = request["text"], f"<{request['name']} #{request['id']}>"
    linecache.cache[filename] = (len(text), None, text.splitlines(keepends=True), filename)
    source = ipython.as_python(text, quiet=request["quiet"]) if request["isCell"] else text
    tree = ast.parse(source, filename)
    last = tree.body[-1] if tree.body and request["isCell"] else None
    result = ast.Expression(last.value) if isinstance(last, ast.Expr) else None
    tree.body = tree.body[:-1] if result else tree.body

    def evaluate(node: ast.Module | ast.Expression, mode: str) -> Any:
        code = compile(node, filename, mode, ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
        value = eval(code, vars(module))
        return awaited(value) if code.co_flags & COROUTINE else value

    with ipython.serving(module, source):
        evaluate(tree, "exec")
        value = evaluate(result, "eval") if result else None
        if last and value is not None and not request["quiet"] and not _rest_of_line(source, last).startswith(b";"):
            show_result(value)


COROUTINE = 0x80
"""The flag of code that awaits."""


def _rest_of_line(source: str, node: ast.stmt) -> bytes:
    return source.encode(errors="replace").splitlines()[(node.end_lineno or 1) - 1][node.end_col_offset :].lstrip()
