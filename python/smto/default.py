"""The session that `smto.ask`, `smto.add` and `smto.oracle` drive."""

from __future__ import annotations

from .answer import Answer
from .driver import Driver, F

kernel: Driver | None = None
"""Set in the process that runs the Python cells of the smto kernel."""

_own: list[Driver] = []


def driver() -> Driver:
    if kernel is None and not _own:
        from .session import Session

        _own.append(Session())
    return kernel or _own[0]


def ask(text: str, /, **values: object) -> Answer:
    """Runs commands on top of what is in force, and gives the last answer. Each name in `values` is a constant."""
    return driver().ask(text, **values)


def add(text: str, /, **values: object) -> None:
    """Adds declarations and assertions, as this cell's contribution. Each name in `values` is a constant."""
    driver().add(text, **values)


def oracle(function: F) -> F:
    """Declares a function as an oracle of the same name, with the sorts of its type hints and native values."""
    return driver().oracle(function)
