"""The process in which the Python cells of the smto kernel run, and the oracles in them."""

from __future__ import annotations

import builtins
import os
import signal
import sys
from collections.abc import Callable
from typing import Any

from .. import default
from ..answer import Error
from ..driver import Driver
from ..protocol.channel import Channel, Message
from ..protocol.errors import Cancelled
from ..protocol.serving import Server
from . import assist, files, pyplot
from .cells import Cells
from .display import display, flush_streams, streams
from .outline import outline
from .process import PID, channel, end, keep_watch


class Kernel(Driver):
    """The session that this process belongs to."""

    def __init__(self, server: Server, cells: Cells) -> None:
        super().__init__()
        self._server, self._cells = server, cells

    def _drive(self, request: Message) -> tuple[Message, Channel]:
        if not self._cells.running or self._server.is_waiting or os.getpid() != PID:
            raise Error("Only a cell that is running can use the solver, one request at a time, and not an oracle.")
        _note_change()
        return self._server.drive({**request, **self._cells.running.offered()}), channel

    def _declare(self, name: str, function: Callable[..., Any], declaration: str) -> None:
        self.add(declaration)
        if self._cells.running:
            self._cells.running.declared[name] = function


def _note_change() -> None:
    if executors := sys.modules.get("smto.protocol.executors"):
        vars(executors)["generation"] += 1


def main() -> None:
    keep_watch()
    sys.stdout, sys.stderr = streams
    vars(builtins).update(display=display, smto=sys.modules["smto"])
    pyplot.install()
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    cells = Cells()
    server = Server(channel, cells.find)
    default.kernel = Kernel(server, cells)

    def load(request: Message) -> Message:
        try:
            return cells.load(request)
        finally:
            _note_change()

    def cancel(*_: object) -> None:
        if server.is_calling:
            raise Cancelled

    def catch_up() -> None:
        flush_streams()
        files.report()

    server.before_reply = catch_up
    server.handlers.update(
        outline=outline,
        load=load,
        complete=lambda request: assist.complete(request, cells.visible(request["imports"])),
        inspect=lambda request: assist.inspect(request, cells.visible(request["imports"])),
    )
    signal.signal(signal.SIGINT, cancel)
    files.watch()
    try:
        while True:
            server.serve(channel.receive())
    except EOFError:
        end()
