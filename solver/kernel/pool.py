"""The kernels of this process: started when they are needed, and given up if they keep failing."""

from __future__ import annotations

import atexit
import os
import threading
from collections.abc import Sequence

from ..arrays import Array
from .process import KernelFailure, KernelHung, KernelProcess, start_kernel

_MOST_FAILURES = 3  # in a row
_LONGEST_REQUEST = 1 << 25  # bytes


class KernelPool:
    """Threads may share it. Each that asks at the same time gets a kernel of its own."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[KernelProcess] = []
        self._failures = 0
        self._given_up = ""  # why

    def unavailable(self) -> str:
        """Why no kernel can be used, as a clause. It is blank if one can."""
        try:
            self._give_back(self._take())
        except KernelFailure as failure:
            return str(failure)
        return ""

    def ask(self, tasks: Sequence[bytes]) -> list[Array | KernelFailure]:
        """The reply to each task, or why there is none. A failure costs only its own task."""
        replies: list[Array | KernelFailure] = []
        while len(replies) < len(tasks):
            try:
                kernel = self._take()
                for reply in kernel.ask(_one_request(tasks[len(replies) :])):
                    replies.append(reply)
                    self._failures = 0
                self._give_back(kernel)
            except KernelFailure as failure:
                replies.append(failure)
                self._failures += 1
                if isinstance(failure, KernelHung) or self._failures >= _MOST_FAILURES:
                    self._given_up = str(failure)
        return replies

    def close(self) -> None:
        """End the idle kernels, and forget any failure. The next task starts another."""
        with self._lock:
            idle, self._idle = self._idle, []
        self._failures, self._given_up = 0, ""
        for kernel in idle:
            kernel.end()

    def forget(self) -> None:
        """In a forked child, whose parent's kernels are not its own."""
        self._lock, self._idle = threading.Lock(), []

    def _take(self) -> KernelProcess:
        if self._given_up:
            raise KernelFailure(self._given_up)
        with self._lock:
            if self._idle:
                return self._idle.pop()
        try:
            return start_kernel()
        except KernelFailure as failure:
            self._given_up = str(failure)
            raise

    def _give_back(self, kernel: KernelProcess) -> None:
        with self._lock:
            self._idle.append(kernel)


def _one_request(tasks: Sequence[bytes]) -> Sequence[bytes]:
    """As many of the first tasks as fit, and at least one."""
    size = 0
    for count, task in enumerate(tasks):
        size += len(task)
        if count and size > _LONGEST_REQUEST:
            return tasks[:count]
    return tasks


KERNELS = KernelPool()
atexit.register(KERNELS.close)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=KERNELS.forget)
