"""Lets a cell import the user's files as they are now, and tells which it imported."""

from __future__ import annotations

import importlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# The modules that were loaded from the user's files, by name.
_imported: set[str] = set()


@contextmanager
def fresh_imports(folder: str) -> Iterator[list[str]]:
    """Yields a list that holds, once the block has ended, the files under `folder` that it imported."""
    sys.path[:] = [folder, *(entry for entry in sys.path if entry != folder)]
    while _imported:
        sys.modules.pop(_imported.pop(), None)
    importlib.invalidate_caches()
    before = set(sys.modules)
    files: list[str] = []
    try:
        yield files
    finally:
        for name in sorted(set(sys.modules) - before):
            path = getattr(sys.modules[name], "__file__", None)
            if isinstance(path, str) and _is_own(path, folder, name):
                _imported.add(name)
                files.append(path)


def _is_own(path: str, folder: str, name: str) -> bool:
    """Found through `folder` itself, not through a virtual environment that lies in it."""
    top = os.path.join(folder, name.partition(".")[0])
    return path.endswith(".py") and (path == f"{top}.py" or path.startswith(top + os.sep))
