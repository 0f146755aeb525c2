"""Runs a solver as a whole process, and measures it."""

import contextlib
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

SAMPLE_SECONDS = 0.1


@dataclass(frozen=True)
class Run:
    output: str
    errors: str
    seconds: float
    #: The largest sum of resident memory over the process and its descendants.
    megabytes: float


def family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def resident(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.Error:
        return 0


def measure(command: Sequence[str], folder: Path, text: str, kill_after: float) -> Run:
    """Gives the command `text` on standard input."""
    peak = 0
    ended = threading.Event()

    def watch(process: psutil.Process, deadline: float) -> None:
        nonlocal peak
        while not ended.wait(SAMPLE_SECONDS):
            members = family(process)
            peak = max(peak, sum(map(resident, members)))
            for member in members if time.monotonic() > deadline else []:
                with contextlib.suppress(psutil.Error):
                    member.kill()

    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        given.write(text.encode())
        given.seek(0)
        started = time.monotonic()
        child = subprocess.Popen(command, cwd=folder, stdin=given, stdout=output, stderr=errors)
        watcher = threading.Thread(target=watch, args=(psutil.Process(child.pid), started + kill_after))
        watcher.start()
        child.wait()
        seconds = time.monotonic() - started
        ended.set()
        watcher.join()
        output.seek(0)
        errors.seek(0)
        return Run(output.read().decode(), errors.read().decode(errors="replace"), seconds, peak / 2**20)
