"""`%load_ext smto`, which gives IPython the cell magic `%%smto`."""

from __future__ import annotations

from typing import Any

from . import default
from .answer import Error


class CellError(Error):
    """It shows as the kernel's own errors do, without Python's frames."""

    def __init__(self, message: str, lines: list[str]) -> None:
        super().__init__(message)
        self._lines = lines

    def _render_traceback_(self) -> list[str]:
        return self._lines


def smto(line: str, cell: str) -> None:
    """Runs SMT-LIB and SyGuS commands. The notebook's functions can be oracles, and `smto.ask` sees what is in force."""
    if line.strip():
        raise CellError("%%smto stands alone", ["%%smto stands alone on its line. Start the commands on the next."])
    # A blank line stands for the magic's, so that line numbers are the cell's.
    reply, _ = default.driver()._request("cell", f"\n{cell}", {})
    if failure := reply.get("failure"):
        raise CellError(failure["message"], failure["traceback"])


def load_ipython_extension(shell: Any) -> None:
    shell.register_magic_function(smto, "cell")
    default.driver()
