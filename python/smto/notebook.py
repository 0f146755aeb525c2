"""A session inside IPython: which cell is running, and where outputs go."""

from __future__ import annotations

import re
import sys
import weakref
from typing import Any

from .protocol.channel import Message


class Notebook:
    """Follows the cells of an IPython shell."""

    _instance: Notebook | None = None

    @classmethod
    def current(cls) -> Notebook | None:
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if shell and not (cls._instance and cls._instance.shell is shell):
            cls._instance = cls(shell)
        return cls._instance if shell else None

    def __init__(self, shell: Any) -> None:
        self.shell = shell
        self._count = len(shell.history_manager.input_hist_raw) - 1
        self._run = 1
        self._last_code = f"In[{self._count}]"
        self._deleted: list[str] = []
        self._sessions: weakref.WeakKeyDictionary[object, _Additions] = weakref.WeakKeyDictionary()
        shell.events.register("pre_run_cell", self._begin)

    def place(self, session: object, request: Message) -> Message:
        """The fields of a request that say where it comes from. What a cell added in its last run is deleted."""
        additions = self._sessions.setdefault(session, _Additions())
        deleted = [it for cell in self._deleted[additions.heard :] for it in [cell, *additions.ids.pop(cell, [])]]
        additions.heard = len(self._deleted)
        cell = self._cell_id()
        place: Message = {"count": self._count, "lastCell": self._last_code, "deleted": deleted, "live": True}
        if cell and additions.run != self._run:
            additions.run, additions.made = self._run, 0
        if cell and request["action"] == "add" and "id" not in request:
            place["id"] = f"{cell} {additions.made}"
            additions.made += 1
        if cell:
            earlier, additions.ids[cell] = additions.ids.get(cell, []), [f"{cell} {i}" for i in range(additions.made)]
            deleted += earlier[additions.made :]
        return {**place, "id": cell} if cell and request["action"] == "cell" else place

    def _begin(self, info: Any) -> None:
        self._count = len(self.shell.history_manager.input_hist_raw)
        self._run += 1
        self._deleted += self._metadata().get("deletedCells", [])
        if not info.raw_cell.lstrip().startswith("%%smto"):
            self._last_code = f"In[{self._count}]" if info.store_history else f"the code of request {self._run}"
            # It may have been a %%smto cell before it was edited.
            self._deleted += filter(None, [self._cell_id()])

    def _cell_id(self) -> str | None:
        metadata = self._metadata()
        cell: str | None = metadata.get("cellId") or metadata.get("colab", {}).get("cell_id")
        return cell

    def _metadata(self) -> Message:
        parent = self.shell.get_parent() if hasattr(self.shell, "get_parent") else None
        return (parent or {}).get("metadata") or {}


class _Additions:
    """What one session has been given by the cells."""

    def __init__(self) -> None:
        self.ids: dict[str, list[str]] = {}
        self.heard = 0
        self.run = 0
        self.made = 0


class Screen:
    """Shows a session's outputs in the notebook. In a script, its remarks go to standard error, each kind once."""

    def __init__(self, notebook: Notebook | None) -> None:
        self._notebook = notebook
        self._said: set[str] = set()

    def show(self, method: str, content: Any, detail: Any = None) -> None:
        if method == "stream":
            getattr(sys, content).write(detail)
        elif method == "remark":
            self._remark(content)
        elif self._notebook:
            self.flush()
            transient = {"display_id": detail} if detail else None
            self._notebook.shell.display_pub.publish(content, {}, transient=transient, update=method == "update")

    def flush(self) -> None:
        sys.stdout.flush()

    def _remark(self, text: str) -> None:
        gist = re.sub(r"\d+", "", text)
        if gist not in self._said:
            print(f"smto: {text}", file=sys.stderr)
        self._said.add(gist)
