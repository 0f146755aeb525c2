"""Notes what users' code reaches outside the process, so that the session can tell when that changes."""

from __future__ import annotations

import builtins
import functools
import importlib
import importlib.util
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..protocol.reach import is_library, is_local
from .process import channel

SYSTEM = ("/proc/", "/sys/", "/dev/", "/etc/", "/usr/", os.path.join(os.path.expanduser("~"), "."))
"""Libraries read these for themselves. The notebook's own folder is watched wherever it is."""
LISTINGS = ("os.listdir", "os.scandir")
CHANGES = ("os.remove", "os.mkdir", "os.rmdir", "os.truncate")
OPAQUE = ("subprocess.Popen", "os.system", "os.posix_spawn", "socket.connect", "ctypes.dlopen")
EVENTS = frozenset(["open", "os.rename", "sqlite3.connect", *LISTINGS, *CHANGES, *OPAQUE])

_folder = os.getcwd() + os.sep
_pending: dict[str, set[str]] = {"read": set(), "probed": set(), "written": set(), "opaque": set()}
_modules: set[str] = set()
_imports: dict[str, set[str]] = {}
"""The modules that each local module has imported, by name."""


def watch() -> None:
    _modules.update(sys.modules)
    sys.addaudithook(_audit)
    stat = os.stat

    # No audit event tells of `os.path.exists` and its like.
    @functools.wraps(stat)
    def noted(path: Any, *args: Any, **options: Any) -> os.stat_result:
        _note("probed", path)
        return stat(path, *args, **options)

    for capable in (os.supports_dir_fd, os.supports_fd, os.supports_follow_symlinks):
        capable.update([noted] if stat in capable else [])
    os.stat = noted


def report() -> None:
    """A module that was loaded from its bytecode has not had its source opened."""
    if len(sys.modules) != len(_modules):
        for name in sys.modules.keys() - _modules:
            if is_local(sys.modules.get(name)) and not name.startswith("cell"):
                _note("read", sys.modules[name].__file__)
        _modules.clear()
        _modules.update(sys.modules)
    if any(_pending.values()):
        touched = {access: [paths.pop() for _ in range(len(paths))] for access, paths in _pending.items()}
        channel.post({"kind": "touched", **touched, "opaque": bool(touched["opaque"])})


def _audit(event: str, args: tuple[Any, ...]) -> None:
    if event not in EVENTS:
        return
    if event == "open":
        flags = args[2]
        if not flags & (os.O_WRONLY | os.O_TRUNC):
            _note("read", args[0])
        if flags & (os.O_WRONLY | os.O_RDWR):
            _note("written", args[0])
    elif event in OPAQUE:
        _pending["opaque"].update([] if _is_importing() else [event])
    elif event in LISTINGS or event == "sqlite3.connect":
        if not _is_importing():
            _note("read", args[0] or ".")
    else:
        for path in args[: 2 if event == "os.rename" else 1]:
            _note("written", path)


def _is_importing() -> bool:
    """Importing lists folders, and a library may start programs or load code as it is imported."""
    frame = sys._getframe(2)
    while frame.f_back and is_library(frame.f_code.co_filename):
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False


def _note(access: str, given: Any) -> None:
    try:
        path = os.path.abspath(os.fsdecode(given))
    except (TypeError, ValueError, OSError):
        return
    is_foreign = path.startswith(SYSTEM) and not (path + os.sep).startswith(_folder)
    if not is_foreign and not is_library(path + os.sep) and "__pycache__" not in path and not path.endswith(">"):
        _pending[access].add(path)


class Imported:
    """The local modules that a cell has imported, directly or not."""

    def __init__(self) -> None:
        self.in_folder: list[str] = []
        self.has_local = False


@contextmanager
def importing(folder: str, namespace: dict[str, Any]) -> Iterator[Imported]:
    """Lets the code in `namespace` import from `folder`. What it yields is filled in once the block has ended."""
    sys.path[:] = [folder, *(entry for entry in sys.path if entry != folder)]
    importlib.invalidate_caches()
    before, original, imported = set(sys.modules), builtins.__import__, Imported()
    roots: set[str] = set()

    def noting(name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
        module = original(name, globals, locals, fromlist, level)
        if globals and is_local(module):
            full = importlib.util.resolve_name("." * level + name, globals.get("__package__"))
            parts = full.split(".")
            names = [".".join(parts[: i + 1]) for i in range(len(parts))] + [f"{full}.{it}" for it in fromlist or ()]
            (roots if globals is namespace else _imports.setdefault(globals.get("__name__"), set())).update(names)
        return module

    builtins.__import__ = noting
    try:
        yield imported
    finally:
        if builtins.__import__ is noting:
            builtins.__import__ = original
    reached = list(roots | (sys.modules.keys() - before))
    for name in reached:
        reached += _imports.get(name, set()).difference(reached)
    paths = {name: str(sys.modules[name].__file__) for name in reached if is_local(sys.modules.get(name))}
    imported.has_local = any(path != namespace["__file__"] for path in paths.values())
    imported.in_folder = [path for name, path in sorted(paths.items()) if _is_in(folder, path, name)]


def _is_in(folder: str, path: str, name: str) -> bool:
    """Found through `folder` itself, not through a virtual environment that lies in it."""
    top = os.path.join(folder, name.partition(".")[0])
    return path.endswith(".py") and (path == f"{top}.py" or path.startswith(top + os.sep))
