"""Drives a kernel as a front end does, through jupyter_client."""

import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL
from typing import Any, cast

import psutil
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import KernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner

PROGRAM = Path(__file__).resolve().parents[2] / "dist" / "kernel.main.js"
COMMANDS = {
    "smto": [shutil.which("node") or "node", str(PROGRAM), "{connection_file}"],
    "ipykernel": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
}
PATIENCE_SECONDS = 120


class Specs(KernelSpecManager):
    """Offers this checkout's kernel and this Python's, whatever is installed."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(argv=COMMANDS[kernel_name], interrupt_mode="message")


@dataclass(frozen=True)
class Reply:
    """`error` is the error's name, and `text` what the cell left on show."""

    error: str | None
    text: str
    seconds: float


class Kernel:
    """A running kernel. It counts as ready once it has answered a first request."""

    def __init__(self, name: str) -> None:
        self.manager = KernelManager(kernel_name=name, kernel_spec_manager=Specs())
        start = time.perf_counter()
        self.manager.start_kernel(stderr=DEVNULL)
        self.client = self.manager.blocking_client()
        self.client.context.reconnect_ivl = 5
        self.client.start_channels(hb=False)
        self.client.kernel_info(reply=True, timeout=PATIENCE_SECONDS)
        self.seconds_to_ready = time.perf_counter() - start
        self.client.wait_for_ready(PATIENCE_SECONDS)

    def send(self, code: str, metadata: dict[str, Any] | None = None) -> str:
        content = {"code": code, "silent": False, "store_history": True, "stop_on_error": False}
        message = self.client.session.msg("execute_request", content, metadata=metadata)
        self.client.shell_channel.send(message)
        return str(message["header"]["msg_id"])

    def interrupt(self) -> None:
        """Waits for the reply, since an interrupt still on its way would strike the next cell."""
        self.client.control_channel.send(self.client.session.msg("interrupt_request", {}))
        self.client.get_control_msg(timeout=PATIENCE_SECONDS)

    def has_replied(self, seconds: float) -> bool:
        """Waits at most this long for a reply to arrive."""
        socket = self.client.shell_channel.socket
        return socket is not None and bool(socket.poll(int(1000 * seconds)))

    def finish(self, request: str, since: float) -> Reply:
        """Waits until the kernel is idle again."""
        shown: dict[object, str] = {}
        while True:
            message = self.client.get_iopub_msg(timeout=PATIENCE_SECONDS)
            content = message["content"]
            if message["parent_header"].get("msg_id") != request:
                continue
            if content.get("execution_state") == "idle":
                break
            if "data" in content:
                shown[content.get("transient", {}).get("display_id", len(shown))] = content["data"]["text/plain"]
        while (reply := self.client.get_shell_msg(timeout=PATIENCE_SECONDS))["parent_header"]["msg_id"] != request:
            pass
        return Reply(reply["content"].get("ename"), "\n".join(shown.values()), time.perf_counter() - since)

    def run(self, code: str, metadata: dict[str, Any] | None = None) -> Reply:
        """Runs a cell that must not fail."""
        start = time.perf_counter()
        reply = self.finish(self.send(code, metadata), start)
        if reply.error:
            raise RuntimeError(f"{reply.error} in {code!r}")
        return reply

    def megabytes(self) -> float:
        """The memory of all its processes, less the pages that kernels share, such as those of Node itself."""
        root = psutil.Process(cast(LocalProvisioner, self.manager.provisioner).pid)
        total = 0
        for process in [root, *root.children(recursive=True)]:
            try:
                memory = process.memory_info()
            except psutil.NoSuchProcess:
                continue
            total += memory.rss - getattr(memory, "shared", 0)
        return total / 2**20


@contextmanager
def started(name: str) -> Iterator[Kernel]:
    kernel = Kernel(name)
    try:
        yield kernel
    finally:
        kernel.client.stop_channels()
        kernel.manager.shutdown_kernel()
