"""The line to a session. Its messages are those of src/oracles/runners/hosts/protocol.ts, one line of JSON each."""

from __future__ import annotations

import json
import os
import threading
from typing import IO, Any

Message = dict[str, Any]


class Channel:
    """Raises EOFError once the other end has gone."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self._writing = threading.RLock()
        self._asking = threading.Lock()
        # Our own buffer loses nothing when a signal interrupts a read.
        self._buffer = bytearray()

    def post(self, message: Message) -> None:
        line = json.dumps(message, allow_nan=False).encode() + b"\n"
        with self._writing:
            try:
                self._outgoing.write(line)
                self._outgoing.flush()
            except (OSError, ValueError):
                raise EOFError("the session has ended") from None

    def receive(self) -> Message:
        return self._take(0)

    def apply(self, request: Message) -> Message:
        """Has the session apply a function. Other messages that come meanwhile stay for `receive`."""
        with self._asking:
            self.post({"kind": "apply", **request})
            start = 0
            while not self._buffer.startswith(b'{"kind":"applied"', start):
                end = self._line_end(start)
                start = start if self._buffer.startswith(b'{"kind":"applied"', start) else end + 1
            return self._take(start)

    def _take(self, start: int) -> Message:
        end = self._line_end(start)
        message: Message = json.loads(self._buffer[start:end])
        del self._buffer[start : end + 1]
        return message

    def _line_end(self, start: int) -> int:
        while (end := self._buffer.find(b"\n", start)) < 0:
            start = max(start, len(self._buffer))
            try:
                chunk = os.read(self._incoming.fileno(), 1 << 16)
            except (OSError, ValueError):
                chunk = b""
            if not chunk:
                raise EOFError("the session has ended")
            self._buffer += chunk
        return end
