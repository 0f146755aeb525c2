"""A session of the solver, for a Python program whose own functions are the oracles."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import threading
import types
import weakref
from collections.abc import Callable
from typing import Any

from . import launcher
from .answer import Error
from .driver import Driver
from .notebook import Notebook, Screen
from .protocol.channel import Channel, Message
from .protocol.serving import Server

PACKAGE = os.path.dirname(os.path.abspath(__file__))


class Session(Driver):
    """Declarations, assertions, and all that the oracles have said. The solver runs in a process of its own.

    An oracle is a function that was given to `oracle`, or one that can be seen under the declared name from where
    `add` or `ask` is called. It runs in this process, on the thread that asks.
    """

    def __init__(self, folder: str | os.PathLike[str] = ".") -> None:
        """`folder` is where the paths of executables start from."""
        super().__init__()
        self._folder = os.path.abspath(folder)
        self._functions: dict[str, Callable[..., Any]] = {}
        self._journal: dict[str, str] = {}
        self._lock = threading.RLock()
        self._notebook = Notebook.current()
        self._screen = Screen(self._notebook)
        self._solver: _Solver | None = None
        self._caller: types.FrameType | None = None

    def close(self) -> None:
        """Ends the solver's process. A later request starts another, with all that this one knew."""
        if self._solver:
            self._solver.close()
        self._solver = None

    def __enter__(self) -> Session:  # noqa: PYI034 - Self needs Python 3.11
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _declare(self, name: str, function: Callable[..., Any], declaration: str) -> None:
        self._request("add", declaration, {}, id=f"oracle {name}")
        self._functions[name] = function

    def _drive(self, request: Message) -> tuple[Message, Channel]:
        with self._lock:
            if self._caller:
                raise Error("An oracle cannot use the session that is calling it.")
            self._caller = _outside_frame()
            try:
                if request["action"] == "add" and "oracle" in request["text"]:
                    self._remember(request["text"])
                place = self._notebook.place(self, request) if self._notebook else {}
                return self._exchange({**place, **request})
            finally:
                self._caller = None

    def _exchange(self, request: Message) -> tuple[Message, Channel]:
        """On Ctrl-C the solver is told to stop, and what the oracles have said is kept. A second one ends it."""
        if not (self._solver and self._solver.is_alive):
            self._solver = _Solver(self._folder, self._journal)
        channel = self._solver.channel
        server = Server(channel, self._find)
        try:
            try:
                reply = server.drive(request, self._hear)
            except KeyboardInterrupt:
                channel.post({"kind": "interrupt"})
                server.wait(self._hear)
                self._screen.flush()
                raise
        except EOFError:
            self.close()
            raise Error("The solver's process has ended. The session is kept, and will start another.") from None
        except BaseException:
            if server.is_waiting:
                self.close()
            raise
        return reply, channel

    def _hear(self, message: Message) -> None:
        if message["kind"] == "output":
            return self._screen.show(message["method"], *message["args"])
        for key, entry in message["changes"]:
            if entry is None:
                self._journal.pop(key, None)
            else:
                self._journal[key] = entry

    def _find(self, _module: int, name: str) -> object:
        known = self._functions.get(name)
        if known is None:
            return self._visible(name)
        # A function at the top level of a module is whatever bears its name there now.
        is_global = getattr(known, "__qualname__", None) == name
        return getattr(known, "__globals__", {}).get(name, known) if is_global else known

    def _visible(self, name: str) -> object:
        frame = self._caller
        scopes = [frame.f_locals, frame.f_globals] if frame else []
        scopes += [self._notebook.shell.user_ns] if self._notebook else []
        return next((scope[name] for scope in scopes if callable(scope.get(name))), None)

    def _remember(self, text: str) -> None:
        """The function that a declaration names may be out of sight by the time that it is needed."""
        for name in set(re.findall(r"\w+", text)) - set(self._functions):
            if callable(function := self._visible(name)):
                self._functions[name] = function


class _Solver:
    """The solver's process, which ends when its input is closed."""

    def __init__(self, folder: str, journal: dict[str, str]) -> None:
        try:
            # In a session of its own it does not see Ctrl-C, which is ours to pass on.
            self._process = subprocess.Popen(
                launcher.command("client"),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                cwd=folder,
                env=launcher.environment(),
                start_new_session=True,
            )
        except OSError as error:
            raise Error(f"The solver could not be started: {error}") from None
        assert self._process.stdin and self._process.stdout
        self.channel = Channel(self._process.stdout, self._process.stdin)
        self.close = weakref.finalize(self.channel, _end, self._process, os.getpid())
        self.channel.post({"kind": "restore", "journal": list(journal.items())})

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None


def _end(process: subprocess.Popen[bytes], owner: int) -> None:
    """A forked worker holds the pipes open, so closing them is not enough."""
    if os.getpid() != owner:
        return
    process.terminate()
    try:
        process.communicate(timeout=2)
    except (subprocess.TimeoutExpired, OSError, ValueError):
        process.kill()
        process.wait()


def _outside_frame() -> types.FrameType:
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(PACKAGE + os.sep):
        frame = frame.f_back
    return frame
