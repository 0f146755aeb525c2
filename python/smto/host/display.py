"""What the user's code prints and shows goes down the channel, in order with its answers."""

from __future__ import annotations

import base64
import codecs
import io
import math
import numbers
import os
import sys
from collections.abc import Iterable
from typing import Any

from .process import PID, channel

FORMATS = {
    "html": "text/html",
    "svg": "image/svg+xml",
    "png": "image/png",
    "jpeg": "image/jpeg",
    "markdown": "text/markdown",
    "latex": "text/latex",
}
"""The richest first."""


class Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, name: str) -> None:
        self.name = name
        self.buffer = _Bytes(self)
        self._held: list[str] = []

    def write(self, text: str) -> int:
        """Whole lines are sent at once, as to a terminal."""
        self._held.append(str(text))
        if "\n" in text or "\r" in text or len(text) * len(self._held) > io.DEFAULT_BUFFER_SIZE:
            self.flush()
        return len(text)

    def flush(self) -> None:
        held, self._held = self._held, []
        if (text := "".join(held)) and os.getpid() != PID:
            os.write(self.fileno(), text.encode(errors="replace"))
        elif text:
            channel.post({"kind": "stream", "name": self.name, "text": text})

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 1 if self.name == "stdout" else 2

    def reconfigure(self, **_: object) -> None:
        """It is always UTF-8, and buffered by line."""


class _Bytes(io.RawIOBase):
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def write(self, data: Any) -> int:
        self._stream.write(self._decoder.decode(bytes(data)))
        return len(data)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._stream.fileno()


class Display:
    formatter: Any = None
    """IPython's, once a cell has needed its shell."""

    def __call__(self, *values: Any) -> None:
        """Shows a Matplotlib figure, an object with one of IPython's `_repr_*_` methods, or else text."""
        for value in values:
            self._show(value, str)

    def _show(self, value: Any, spell: Any) -> None:
        if hasattr(type(value), "savefig"):
            return show_figure(value)
        bundle = self.formatter.format(value)[0] if self.formatter else _bundle_of(value)
        if any(mime in bundle for mime in FORMATS.values()):
            show_bundle({"text/plain": repr(value), **bundle})
        elif bundle or not self.formatter:
            self.text(bundle.get("text/plain", repr(value)) if spell is repr else spell(value))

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
        channel.post({"kind": "plot", "plot": _plain(fields or description)})


display = Display()
streams = Stream("stdout"), Stream("stderr")


def flush_streams() -> None:
    for stream in streams:
        stream.flush()


def show_result(value: Any) -> None:
    display._show(value, repr)


def show_figure(figure: Any) -> None:
    """It is closed, so that the end of the cell does not show it again."""
    image = io.BytesIO()
    figure.savefig(image, format="png", bbox_inches="tight")
    _show("png", image.getvalue(), repr(figure))
    if (plt := sys.modules.get("matplotlib.pyplot")) and isinstance(figure, plt.Figure):
        plt.close(figure)


def show_bundle(bundle: dict[str, Any]) -> None:
    text = bundle.get("text/plain", "")
    form = next((form for form, mime in FORMATS.items() if mime in bundle), "text")
    _show(form, bundle.get(FORMATS.get(form, ""), text), text)


def _bundle_of(value: Any) -> dict[str, Any]:
    """Each of these methods may give its content alone, or with metadata."""

    def content(method: str, **options: object) -> Any:
        given = getattr(value, method)(**options) if hasattr(type(value), method) else None
        return given[0] if isinstance(given, tuple) else given

    bundle = {mime: content(f"_repr_{form}_") for form, mime in FORMATS.items()}
    bundle.update(content("_repr_mimebundle_", include=None, exclude=None) or {})
    return {mime: it for mime, it in bundle.items() if isinstance(it, (str, bytes))}


def _show(form: str, content: str | bytes, text: str = "") -> None:
    flush_streams()
    data = content if isinstance(content, str) else base64.b64encode(content).decode()
    channel.post({"kind": "display", "format": form, "data": data, "text": text})


def _plain(value: object) -> object:
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, str):
        return value
    return [_plain(item) for item in value] if isinstance(value, Iterable) else None
