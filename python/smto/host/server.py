"""The process in which Python oracles run. Its messages are those of src/oracles/runners/hosts/protocol.ts."""

from __future__ import annotations

import ast
import builtins
import functools
import inspect
import linecache
import os
import re
import sys
import time
import traceback
import types
from typing import Any

from .channel import Message, keep_watch, post, receive
from .display import Display, Stream
from .imports import fresh_imports
from .outline import outline
from .values import from_wire, to_wire

HERE = os.path.dirname(os.path.abspath(__file__))

# How tracebacks name a cell. The id keeps apart cells of one name.
CELL = re.compile(r"<(.*) #(\d+)>")

namespaces: dict[int, dict[str, Any]] = {}


def load(request: Message) -> Message:
    """Each cell has globals of its own, so that a later cell cannot change what an earlier function means."""
    text, filename = request["text"], f"<{request['name']} #{request['id']}>"
    module = types.ModuleType(f"cell{request['id']}")
    sys.modules[module.__name__] = module
    namespace = namespaces[request["id"]] = vars(module)
    outside = {name: namespaces[origin][name] for name, origin in request["imports"]}
    records = {name: {symbol: from_wire(wire) for symbol, wire in entries} for name, entries in request["records"]}
    namespace.update(outside, **records, __file__=request["path"])
    given = dict(namespace)
    linecache.cache[filename] = (len(text), None, text.splitlines(keepends=True), filename)
    code = compile(text, filename, "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    with fresh_imports(os.path.dirname(request["path"])) as files:
        awaited(eval(code, namespace))
    own = [name for name, value in namespace.items() if name[:2] != "__" and value is not given.get(name, given)]
    functions = [name for name in own if callable(namespace[name]) and not inspect.isclass(namespace[name])]
    return {"names": [*own, *(name for name in outside if name in namespace)], "functions": functions, "files": files}


def call(request: Message) -> None:
    function = namespaces[request["id"]][request["name"]]
    exact = getattr(function, "exact", False)
    outcomes = []
    sent = time.monotonic()
    end = sent + request["slice"] / 1000
    for inputs in request["batch"]:
        try:
            outcomes.append(to_wire(awaited(function(*(from_wire(wire, exact) for wire in inputs)))))
        except BaseException as error:  # noqa: BLE001 - even sys.exit is reported as the fault of the code
            outcomes.append({"thrown": thrown_of(error)})
        now = time.monotonic()
        if now >= end:
            break
        if now - sent >= request["delay"] / 1000:
            post({"kind": "outcomes", "outcomes": outcomes})
            outcomes, sent = [], now
    if outcomes:
        post({"kind": "outcomes", "outcomes": outcomes})


def awaited(result: object) -> object:
    return event_loop().run_until_complete(result) if inspect.iscoroutine(result) else result


@functools.cache
def event_loop() -> Any:
    import asyncio  # Slow to load, and seldom needed.

    return asyncio.new_event_loop()


def thrown_of(error: BaseException) -> Message:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if os.path.dirname(frame.filename) != HERE]
    cells = [(cell, frame) for frame in frames if (cell := CELL.fullmatch(frame.filename))]
    if isinstance(error, SyntaxError) and not cells:
        place = {"line": error.lineno or 1, "column": error.offset or 1}
        return {"message": f"{type(error).__name__}: {error.msg}", "place": place}
    message = f"{type(error).__name__}: {error}".removesuffix(": ")
    if not cells:
        return {"message": message}
    cell, innermost = cells[-1]
    lines = traceback.format_list(frames[frames.index(cells[0][1]) :])
    trace = "".join(["Traceback (most recent call last):\n", *(CELL.sub(r"\1", line) for line in lines), message])
    return {"message": message, "trace": trace, "place": {"id": int(cell[2]), "line": innermost.lineno}}


def main() -> None:
    keep_watch()
    sys.stdout, sys.stderr = Stream("stdout"), Stream("stderr")
    vars(builtins)["display"] = Display()
    os.environ.setdefault("MPLBACKEND", "Agg")
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    handlers = {"outline": lambda request: outline(request["text"]), "load": load, "calls": call}
    while True:
        request = receive()
        try:
            post({"kind": "done", "result": handlers[request["kind"]](request)})
        except BaseException as error:  # noqa: BLE001 - even sys.exit is reported as the fault of the code
            post({"kind": "failed", "thrown": thrown_of(error)})
