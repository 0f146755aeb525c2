"""The host's line to the session, and the watch that ends this process with it."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from typing import NoReturn

from ..protocol.channel import Channel

POLL_SECONDS = 0.05

PID = os.getpid()
"""A process that users' code forks has another, and must keep off the channel."""

channel = Channel(open(3, "rb"), open(4, "wb"))  # noqa: SIM115 - open for the life of the process


def keep_watch() -> None:
    """The main thread may be spinning in the user's code when the session dies or memory runs out."""
    for descriptor in (3, 4):
        os.set_inheritable(descriptor, False)
    limit = int(os.environ["SMTO_ORACLE_MEMORY"])
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            if _megabytes_used() > limit:
                os.write(2, b"out of memory\n")
                break
            time.sleep(POLL_SECONDS)
        end()

    threading.Thread(target=watch, daemon=True).start()


def _megabytes_used() -> float:
    if sys.platform == "win32":
        return 0
    if sys.platform == "linux":
        # Here getrusage would count the memory of the process that this one was forked from.
        with open("/proc/self/statm", "rb") as statm:
            return int(statm.read().split()[1]) * os.sysconf("SC_PAGESIZE") / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def end() -> NoReturn:
    """Takes along whatever the user's code has started."""
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(1)
