"""Completion and inspection, over the names that the cells above have defined."""

from __future__ import annotations

import builtins
import re
from typing import Any

from ..protocol.channel import Message
from . import ipython

DOTTED = re.compile(r"[^\W\d][\w.]*$")
LONGEST_VALUE = 300


def complete(request: Message, names: dict[str, Any]) -> Message:
    before = request["text"][: request["offset"]]
    # What the cell itself is about to define has no value yet.
    words = set(re.findall(r"[^\W\d]\w+", request["text"]))
    line = before.rpartition("\n")[2]
    if ipython.is_installed():
        shell = ipython.shell()
        shell.Completer.namespace = shell.Completer.global_namespace = shell.user_ns = names
        typed, matches = shell.complete(None, line, len(line))
    else:
        import rlcompleter

        found = DOTTED.search(line)
        typed, completer = found[0] if found else "", rlcompleter.Completer(names)
        matches = (completer.attr_matches if "." in typed else completer.global_matches)(typed) if typed else []
        matches = [match.rstrip("(): ") for match in matches]
    own = sorted(word for word in words - {typed} if typed and word.startswith(typed))
    return {"replaced": len(typed), "matches": list(dict.fromkeys([*matches, *own]))}


def inspect(request: Message, names: dict[str, Any]) -> Message | None:
    """The name under the cursor, or else the function whose arguments are being typed."""
    import inspect as introspection

    text, offset = request["text"], request["offset"]
    before = text[:offset] + re.split(r"\W", text[offset:], maxsplit=1)[0]
    call = re.search(r"([\w.]+)\((?:[^()]|\([^()]*\))*$", before)
    for name in filter(None, [(DOTTED.search(before) or [""])[0], call and call[1]]):
        try:
            first, *attributes = name.split(".")
            value = names[first] if first in names else getattr(builtins, first)
            for attribute in attributes:
                value = getattr(value, attribute)
        except Exception:  # noqa: BLE001, S112 - a property may raise anything
            continue
        try:
            usage = f"{name}{introspection.signature(value)}"
        except (TypeError, ValueError):
            usage = f"{name} = {repr(value)[:LONGEST_VALUE]}"
        return {"usage": usage, "doc": introspection.getdoc(value) or type(value).__name__}
    return None
