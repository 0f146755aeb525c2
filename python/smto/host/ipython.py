"""IPython's syntax and its shell. It is slow to load, so only a cell that needs it gets it."""

from __future__ import annotations

import ast
import builtins
import importlib.util
import re
import shlex
import subprocess
import sys
import types
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .display import display, show_bundle

INLINE = re.compile(r"^([ \t]*)%matplotlib\b.*", re.MULTILINE)
"""Figures are always shown inline."""
INSTALL = re.compile(r"^([ \t]*)[%!](pip|conda|mamba|uv)\b.*", re.MULTILINE)
SHELL = re.compile(r"^([ \t]*)(!|%pip\b)(.*)", re.MULTILINE)
SPECIAL = re.compile(r"^[ \t]*[%!?]|=[ \t]*[%!]|\?[ \t]*$", re.MULTILINE)

_shell: Any = None


def is_installed() -> bool:
    return importlib.util.find_spec("IPython") is not None


def as_python(text: str, quiet: bool = False) -> str:
    """The text with its magics as calls, each on its line. A quiet run installs nothing again."""
    if not SPECIAL.search(text) or _parses(text):
        return text
    text = INLINE.sub(r"\1pass", text)
    text = INSTALL.sub(r"\1pass", text) if quiet else text
    if _parses(text):
        return text
    if is_installed():
        from IPython.core.inputtransformer2 import TransformerManager

        manager: Any = TransformerManager
        blank = len(text) - len(text.lstrip("\r\n"))
        return text[:blank] + str(manager().transform_cell(text[blank:]))
    text = SHELL.sub(lambda it: f"{it[1]}__import__('sys').modules[{__name__!r}].run({it[2]!r}, {it[3]!r})", text)
    if not _parses(text) and (magic := re.search(r"^[ \t]*%", text, re.MULTILINE)):
        error = SyntaxError("magics need IPython", ("", text.count("\n", 0, magic.end()) + 1, 1, ""))
        vars(error)["hint"] = f"It is not installed in {sys.executable}. Run %pip install ipython."
        raise error
    return text


def run(escape: str, line: str) -> None:
    """`!command` and `%pip`, where there is no IPython: it may be what is about to be installed."""
    command = line if escape == "!" else [sys.executable, "-m", "pip", *shlex.split(line)]
    with subprocess.Popen(command, shell=escape == "!", stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        for output in process.stdout or ():
            sys.stdout.buffer.write(output)


@contextmanager
def serving(module: types.ModuleType, source: str) -> Iterator[None]:
    """While a cell runs, the shell's magics see its names."""
    if _shell is None and not (re.search(r"\b(get_ipython|IPython)\b", source) and is_installed()):
        yield
        return
    running = shell()
    running.user_module, running.user_ns = module, vars(module)
    with running.builtin_trap:
        yield


def shell() -> Any:
    global _shell
    _shell = _shell or _new_shell()
    return _shell


def _new_shell() -> Any:
    from IPython.core.displaypub import DisplayPublisher
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    class Publisher(DisplayPublisher):
        def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
            show_bundle(data)

        def clear_output(self, wait: bool = False) -> None:
            pass

    class Shell(InteractiveShell):
        def init_sys_modules(self) -> None:
            """`__main__` stays the cell that is running."""

        def init_virtualenv(self) -> None:
            """The Python was chosen on purpose."""

        def enable_gui(self, gui: object = None) -> None:
            pass

    config = Config({"HistoryManager": {"enabled": False}, "Completer": {"use_jedi": False}})
    made: Any = Shell.instance(config=config, display_pub_class=Publisher, display_page=True)
    vars(builtins).update(display=display, get_ipython=made.get_ipython)
    display.formatter = made.display_formatter
    return made


def _parses(text: str) -> bool:
    try:
        ast.parse(text)
    except SyntaxError:
        return False
    return True
