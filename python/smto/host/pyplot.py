"""Makes Matplotlib show its figures in the notebook, if and when it is imported."""

from __future__ import annotations

import importlib.util
import os
import sys
import types
from importlib.machinery import ModuleSpec
from typing import Any

from .display import show_figure


def install() -> None:
    """The backend is one that draws no windows, which the programs that users' code starts can load too."""
    os.environ["MPLBACKEND"] = "Agg"
    sys.meta_path.insert(0, _Finder())


def flush(*_: object, shown: bool = True, **__: object) -> None:
    """Shows the figures that are open, and closes them. It stands in for `plt.show`, and ends each cell."""
    plt = sys.modules.get("matplotlib.pyplot")
    for number in plt.get_fignums() if plt and hasattr(plt, "get_fignums") else []:
        assert plt
        if shown and plt.figure(number).get_axes():
            show_figure(plt.figure(number))
        plt.close(number)


class _Finder:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name != "matplotlib.pyplot":
            return None
        sys.meta_path.remove(self)
        try:
            spec = importlib.util.find_spec(name)
        finally:
            sys.meta_path.insert(0, self)
        loader: Any = spec and spec.loader
        if loader:
            execute = loader.exec_module

            def execute_and_adapt(module: types.ModuleType) -> None:
                execute(module)
                vars(module)["show"] = flush
                vars(module)["Figure"].show = lambda figure, warn=True: show_figure(figure)

            loader.exec_module = execute_and_adapt
        return spec
