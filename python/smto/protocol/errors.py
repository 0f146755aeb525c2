"""What users' code raises, told in terms of their cells."""

from __future__ import annotations

import os
import re
import sys
import traceback

from .channel import Message

PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__))) + os.sep

CELL = re.compile(r"<(.*) #(\d+)>")
"""How tracebacks name a cell. The id keeps apart cells of one name."""


class Cancelled(BaseException):
    """The session no longer wants the calls in progress."""


def thrown_of(error: BaseException) -> Message:
    frames = [it for it in traceback.extract_tb(error.__traceback__) if not it.filename.startswith(PACKAGE)]
    cells = [(cell, frame) for frame in frames if (cell := CELL.fullmatch(frame.filename))]
    name = "smto.Error" if type(error).__module__ == "smto.answer" else type(error).__name__
    if isinstance(error, SyntaxError) and not cells:
        place = {"line": error.lineno or 1, "column": error.offset or 1}
        return {"message": f"{name}: {error.msg}", "place": place, **_hint_for(error)}
    message = f"{name}: {error}".removesuffix(": ")
    # A calling program's functions are in no cell.
    shown = frames[frames.index(cells[0][1]) :] if cells else frames
    lines = [CELL.sub(r"\1", line) for line in traceback.format_list(shown)]
    thrown: Message = {"message": message, **_hint_for(error)}
    if lines:
        thrown["message"] = message.partition("\n")[0]
        thrown["trace"] = "".join(["Traceback (most recent call last):\n", *lines, message])
    if cells:
        thrown["place"] = {"id": int(cells[-1][0][2]), "line": cells[-1][1].lineno}
    return thrown


def _hint_for(error: BaseException) -> Message:
    if isinstance(error, ModuleNotFoundError):
        advice = "Install the module there, with %pip install, or name another Python in the environment variable"
        return {"hint": f"This Python is {sys.executable}. {advice} SMTO_PYTHON."}
    return {"hint": error.hint} if isinstance(getattr(error, "hint", None), str) and hasattr(error, "hint") else {}
