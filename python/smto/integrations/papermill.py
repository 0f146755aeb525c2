"""Lets papermill pass parameters to a notebook, each as a line of `%set NAME TERM`.

Papermill has no entry point for translators. It loads every engine's when it starts, so ours registers the translator.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from papermill.engines import NBClientEngine
from papermill.exceptions import PapermillException
from papermill.models import Parameter
from papermill.translators import Translator, papermill_translators

_SIMPLE_SYMBOL = re.compile(r"[A-Za-z~!$%^&*_+=<>?/-][A-Za-z0-9~!@$%^&*_+=<>.?/-]*")
_TOKEN = re.compile(r';[^\n]*|"(?:[^"]|"")*"|\|[^|]*\||[()]|[^\s()";|]+')
_LAST_CHARACTER = 0x2FFFF


class Engine(NBClientEngine):  # type: ignore[misc]
    """The same as papermill's default engine, so there is no need to choose it."""


class SmtLibTranslator(Translator):  # type: ignore[misc]
    @classmethod
    def codify(cls, parameters: Mapping[str, object], comment: str = "Parameters") -> str:
        lines = [f"; {line}" for line in comment.splitlines()]
        for name, value in parameters.items():
            try:
                lines.append(f"%set {symbol_of(name)} {term_of(value)}")
            except ValueError as error:
                raise PapermillException(f"The parameter {name!r} cannot be passed: {error}.") from None
        return "\n".join(lines) + "\n"

    @classmethod
    def inspect(cls, parameters_cell: Mapping[str, Any]) -> list[Parameter]:
        """The constants that the cell defines, for `--help-notebook` and the warning about unknown parameters."""
        found = []
        for parts, comment in _commands(parameters_cell["source"]):
            if parts[:1] == ["define-fun"] and parts[2:3] == ["()"]:
                parts = ["define-const", parts[1], *parts[3:]]
            if parts[:1] == ["define-const"] and len(parts) == 4:
                found.append(Parameter(parts[1].strip("|"), parts[2], parts[3], comment))
            elif parts[:1] == ["declare-const"] and len(parts) == 3:
                found.append(Parameter(parts[1].strip("|"), parts[2], "none", comment))
        return found


def symbol_of(name: str) -> str:
    if _SIMPLE_SYMBOL.fullmatch(name):
        return name
    if not name.isprintable() or re.search(r"[|\\;]", name):
        raise ValueError("its name is no SMT-LIB symbol")
    return f"|{name}|"


def term_of(value: object) -> str:
    """A literal on one line. A float stands for the decimal that was typed, so 0.1 is one tenth."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, (int, float)):
        return _number(value)
    if isinstance(value, str):
        return '"' + "".join(map(_character, value)) + '"'
    if isinstance(value, (list, tuple)):
        return _sequence(value)
    raise ValueError(f"SMT-LIB has no literal for {value!r}; give a Boolean, a number, a string or a list")


def _number(value: float) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{value} is no real number")
    if value < 0:
        return f"(- {_number(-value)})"
    text = repr(abs(value))
    if "e" not in text:
        return text
    exact = Fraction(text)
    return f"{exact}.0" if exact.denominator == 1 else f"(/ {exact.numerator}.0 {exact.denominator}.0)"


def _character(character: str) -> str:
    if ord(character) > _LAST_CHARACTER:
        raise ValueError(f"SMT-LIB's strings have no character U+{ord(character):X}")
    is_plain = " " <= character <= "~" and character not in '"\\;'
    return character if is_plain else f"\\u{{{ord(character):x}}}"


def _sequence(items: Sequence[object]) -> str:
    if not items:
        raise ValueError("an empty list does not tell its sort")
    if any(isinstance(item, float) for item in items):
        items = [float(item) if type(item) is int else item for item in items]
    units = [f"(seq.unit {term_of(item)})" for item in items]
    return units[0] if len(units) == 1 else f"(seq.++ {' '.join(units)})"


def _commands(source: str) -> Iterator[tuple[list[str], str]]:
    """The text of each command's parts, and the comment that ends its last line."""
    depth, start = 0, 0
    parts: list[str] = []
    for token in _TOKEN.finditer(source):
        text = token.group()
        if depth == 1:
            start = token.start()
        depth += (text == "(") - (text == ")")
        if depth == 1 and text != "(" and not text.startswith(";"):
            parts.append(source[start : token.end()])
        elif depth == 0 and text == ")":
            comment = re.match(r"[ \t]*;+(.*)", source[token.end() :])
            yield parts, comment.group(1).strip() if comment else ""
            parts = []


for _name in ("smto", "smtlib"):
    papermill_translators.register(_name, SmtLibTranslator)
