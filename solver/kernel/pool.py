"""The kernels of this process: started when they are needed, and set aside if they keep failing."""

from __future__ import annotations

import atexit
import math
import os
import threading
import time
from collections.abc import Sequence

from ..arrays import Array
from .process import KernelFailure, KernelProcess, KernelRefusal, start_kernel

_MOST_FAILURES = 3  # in a row
FIRST_PAUSE = 30.0  # seconds without a kernel after that. It doubles until one answers
_LONGEST_REQUEST = 1 << 25  # bytes


class KernelPool:
    """Threads may share it. Each that asks at the same time gets a kernel of its own."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[KernelProcess] = []
        self.forget_failures()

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

        def receive(reply: Array) -> None:
            replies.append(reply)
            self.forget_failures()

        while len(replies) < len(tasks):
            try:
                kernel = self._take()
            except KernelFailure as failure:
                return replies + [failure] * (len(tasks) - len(replies))
            try:
                kernel.ask(_one_request(tasks[len(replies) :]), receive)
            except KernelFailure as failure:
                replies.append(failure)
                self._count(failure)
            else:
                self._give_back(kernel)
        return replies

    def close(self) -> None:
        """End the idle kernels, and forget any failure. The next task starts another."""
        with self._lock:
            idle, self._idle = self._idle, []
        self.forget_failures()
        for kernel in idle:
            kernel.end()

    def forget(self) -> None:
        """In a forked child, whose parent's kernels are not its own."""
        self._lock = threading.Lock()
        self._idle = []

    def forget_failures(self) -> None:
        """End any pause, so that the next task tries a kernel at once."""
        self._failures, self._pause = 0, FIRST_PAUSE
        self._paused_until, self._cause = -math.inf, ""

    def _count(self, failure: KernelFailure) -> None:
        if isinstance(failure, KernelRefusal):
            return
        self._failures += 1
        if self._failures >= _MOST_FAILURES:
            self._start_pause(failure)

    def _start_pause(self, failure: KernelFailure) -> None:
        self._paused_until = time.monotonic() + self._pause
        self._cause = str(failure)
        self._pause *= 2

    def _take(self) -> KernelProcess:
        with self._lock:
            cause, paused_until = self._cause, self._paused_until
            if cause and time.monotonic() < paused_until:
                raise KernelFailure(cause)
            while self._idle:
                kernel = self._idle.pop()
                if kernel.is_running:
                    return kernel
                kernel.end()
        try:
            return start_kernel()
        except KernelFailure as failure:
            self._start_pause(failure)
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
