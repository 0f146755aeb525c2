"""What the user's code prints and shows goes down the channel, in order with its answers."""

from __future__ import annotations

import base64
import io
import math
import numbers
from collections.abc import Iterable
from typing import Any

from .channel import post


class Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, name: str) -> None:
        self.name = name

    def write(self, text: str) -> int:
        if text:
            post({"kind": "stream", "name": self.name, "text": str(text)})
        return len(text)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 1 if self.name == "stdout" else 2


class Display:
    def __call__(self, value: Any) -> None:
        """Shows a Matplotlib figure, an object with one of IPython's `_repr_*_` methods, or else text."""
        if hasattr(value, "savefig"):
            image = io.BytesIO()
            value.savefig(image, format="png")
            return self.png(image.getvalue())
        for form in ("html", "svg", "png", "jpeg", "markdown"):
            content = getattr(value, f"_repr_{form}_", lambda: None)()
            if isinstance(content, (str, bytes)):
                return _show(form, content)
        return self.text(value)

    def text(self, value: object) -> None:
        _show("text", str(value))

    def html(self, text: str) -> None:
        _show("html", str(text))

    def markdown(self, text: str) -> None:
        _show("markdown", str(text))

    def svg(self, text: str) -> None:
        _show("svg", str(text))

    def png(self, content: bytes) -> None:
        _show("png", bytes(content))

    def jpeg(self, content: bytes) -> None:
        _show("jpeg", bytes(content))

    def plot(self, description: object = None, **fields: object) -> None:
        post({"kind": "plot", "plot": _plain(fields or description)})


def _show(form: str, content: str | bytes) -> None:
    data = content if isinstance(content, str) else base64.b64encode(content).decode()
    post({"kind": "display", "format": form, "data": data})


def _plain(value: object) -> object:
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, str):
        return value
    return [_plain(item) for item in value] if isinstance(value, Iterable) else None
