"""A kernel that fails costs time, and never a result. The faulty ones here are shell scripts."""

import os
import shlex
import struct
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from slopescreen.solver import Analysis, InputError, solve
from slopescreen.solver.kernel import pool, process, programs
from slopescreen.solver.kernel.pool import FIRST_PAUSE, KERNELS
from slopescreen.solver.kernel.process import PROTOCOL, KernelFailure, KernelProcess, KernelRefusal
from slopescreen.solver.kernel.programs import OVERRIDE, Build, plain_program
from slopescreen.solver.search.engine_choice import chosen_engine, searching_by
from slopescreen.tools.kernel_requests import real_tasks
from slopescreen.tools.layered_sections import layered_section

REAL = f"exec {shlex.quote(str(plain_program()))}"
WAIT = "exec sleep 600"
SECTION, ANALYSIS = layered_section(3), Analysis("bishop", search="composite")


def message(*numbers):
    return struct.pack(f"<II{len(numbers)}d", 0, 8 * len(numbers), *numbers)


def say(*messages):
    octal = "".join(f"\\{byte:03o}" for byte in b"".join(messages))
    return f"printf '{octal}'"


GREETING = message(PROTOCOL, 0)
NEVER_STARTS = {
    "too new": ("ulimit -c 0; kill -ILL $$", "needs a newer processor"),
    "another release": (f"{say(message(PROTOCOL + 1, 0))}; {WAIT}", "from another release"),
    "hung": (WAIT, "was silent"),
    "another program": (f"echo Welcome to something else; {WAIT}", "could not be read"),
    "ends at once": ("exit 0", "it stopped"),
}
NEVER_ANSWERS = {
    "hung": (WAIT, "was silent"),
    "hung in mid-reply": (f"{say(message(1, 2, 3)[:-4])}; {WAIT}", "was silent"),
    "crashes": ("ulimit -c 0; kill -SEGV $$", "it stopped"),
    "noise": (f"{say(np.random.RandomState(1).bytes(200))}; {WAIT}", "could not be read"),
    "endless reply": (f"{say(struct.pack('<II', 0, 2**32 - 8))}; {WAIT}", "could not be read"),
    "part of a number": (f"{say(struct.pack('<II3x', 0, 3))}; {WAIT}", "could not be read"),
    "empty reply": (f"{say(message())}; {WAIT}", "could not be read"),
    "not numbers": (f"{say(message(*[np.nan] * 16))}; {WAIT}", "could not be read"),
    "zeros": (f"{say(message(*[0] * 16))}; {WAIT}", "could not be read"),
    "refuses": (say(struct.pack("<II", 1, 3), b"no\xff"), "refused a search: no"),
}


@pytest.fixture(autouse=True)
def no_process_is_left():
    KERNELS.close()
    before = set(psutil.Process().children())
    yield
    KERNELS.close()
    assert set(psutil.Process().children()) <= before


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Makes a script the kernel. It is given little time if it is going to be silent."""

    def write(script, cause=""):
        program = tmp_path / "kernel"
        program.write_text(f"#!/bin/sh\ncd {shlex.quote(str(tmp_path))}\necho >>starts\n{script}\n")
        program.chmod(0o755)
        monkeypatch.setenv(OVERRIDE, str(program))
        if "silent" in cause:
            monkeypatch.setattr(process, "SILENCE", 0.3)
        return program

    return write


@pytest.fixture
def starts(tmp_path):
    return lambda: len((tmp_path / "starts").read_text())


@pytest.fixture(scope="module")
def by_numpy():
    with searching_by("numpy"):
        return solve(SECTION, ANALYSIS).fos


@pytest.fixture(scope="module")
def tasks():
    return list(islice(real_tasks(0), 6))


@pytest.fixture(scope="module")
def expected(tasks):
    replies = [reply.tobytes() for reply in KERNELS.ask(tasks)]
    KERNELS.close()
    assert len(set(replies)) == len(tasks)
    return replies


def answers(tasks):
    replies = KERNELS.ask(tasks)
    return [None if isinstance(reply, KernelFailure) else reply.tobytes() for reply in replies]


def check_numpy_takes_over(by_numpy, cause):
    with searching_by("auto") as log:
        assert solve(SECTION, ANALYSIS).fos == by_numpy
    assert cause in log.failure


def check_it_cannot_start(by_numpy, cause):
    check_numpy_takes_over(by_numpy, cause)
    engine, warning = chosen_engine("auto")
    assert engine == "numpy" and cause in warning
    with pytest.raises(InputError, match=cause):
        chosen_engine("compiled")


def test_a_missing_kernel(by_numpy, tmp_path, monkeypatch):
    monkeypatch.setenv(OVERRIDE, str(tmp_path / "nothing"))
    check_it_cannot_start(by_numpy, "has none for this computer")


def test_a_blocked_kernel(by_numpy, install, monkeypatch):
    def refuse(*_):
        raise PermissionError

    install(REAL).chmod(0o644)
    monkeypatch.setattr(Path, "chmod", refuse)
    check_it_cannot_start(by_numpy, "the system will not start")


def test_a_file_that_is_no_program(by_numpy, install):
    install("").write_bytes(b"\0" * 100)
    check_it_cannot_start(by_numpy, "the system will not start")


@pytest.mark.parametrize("fault", NEVER_STARTS)
def test_a_kernel_that_does_not_greet(fault, by_numpy, install):
    script, cause = NEVER_STARTS[fault]
    install(script, cause)
    check_it_cannot_start(by_numpy, cause)


@pytest.mark.parametrize("fault", NEVER_ANSWERS)
def test_a_kernel_that_greets_and_gives_no_answer(fault, by_numpy, install):
    script, cause = NEVER_ANSWERS[fault]
    install(f"{say(GREETING)}; {script}", cause)
    check_numpy_takes_over(by_numpy, cause)


def test_a_kernel_that_reads_nothing_does_not_block_a_long_request(install):
    install(f"{say(GREETING)}; {WAIT}", "silent")
    assert answers([bytes(1 << 22)]) == [None]


def test_a_lost_right_to_run_is_restored(install, tasks, expected):
    install(REAL).chmod(0o644)
    assert answers(tasks) == expected


@pytest.mark.parametrize("has_avx2, is_sound", [(True, True), (True, False), (False, True)])
def test_the_avx2_program_is_used_only_where_it_runs(has_avx2, is_sound, tmp_path, monkeypatch):
    quicker = f"{say(GREETING, message(2))}; {WAIT}" if is_sound else NEVER_STARTS["too new"][0]
    plain = f"{say(message(PROTOCOL, has_avx2), message(1))}; {WAIT}"
    for needs_avx2, script in ((False, plain), (True, quicker)):
        (tmp_path / Build.native(needs_avx2=needs_avx2).name).write_text(f"#!/bin/sh\n{script}\n")
    monkeypatch.delenv(OVERRIDE, raising=False)
    monkeypatch.setattr(programs, "FOLDER", tmp_path)
    assert KERNELS.ask([bytes(8)])[0].tolist() == [2 if has_avx2 and is_sound else 1]


@pytest.mark.parametrize("ending", ["ulimit -c 0; kill -SEGV $$", "exec >&-; " + WAIT])
def test_a_crash_in_mid_batch_costs_one_task(ending, install, tasks, expected):
    first_two = [message(*np.frombuffer(reply)) for reply in expected[:2]]
    install(f"[ -e crashed ] && {REAL}\n: >crashed; {say(GREETING, *first_two)}; {ending}")
    assert answers(tasks) == [*expected[:2], None, *expected[3:]]


def test_refused_tasks_do_not_count_against_the_kernel(tasks, expected):
    replies = KERNELS.ask([struct.pack("<d", -1)] * 4 + tasks)
    assert all(isinstance(reply, KernelRefusal) for reply in replies[:4])
    assert [reply.tobytes() for reply in replies[4:]] == expected


def test_a_failing_kernel_is_tried_again_after_ever_longer_pauses(
    install, starts, tasks, expected, monkeypatch
):
    clock = SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(pool, "time", clock)
    install(f"{say(GREETING)}; exit 1")
    for pauses, started in [(0, 3), (0.9, 3), (1.1, 4), (3.0, 4), (3.2, 5)]:
        now = pauses * FIRST_PAUSE
        assert answers(tasks) == [None] * len(tasks)
        assert starts() == started
    install(REAL)
    now = 7.3 * FIRST_PAUSE
    assert answers(tasks) == expected


def test_a_new_run_tries_again_at_once(install, tasks, expected):
    install("exit 1")
    assert chosen_engine("auto")[0] == "numpy"
    install(REAL)
    assert answers(tasks) == [None] * len(tasks)
    assert chosen_engine("auto")[0] == "numpy"  # or a kernel that hangs would hold up every solve
    KERNELS.forget_failures()
    assert chosen_engine("auto") == ("compiled", None)
    assert answers(tasks) == expected


def test_an_idle_kernel_that_has_died_costs_nothing(tasks, expected):
    before = set(psutil.Process().children())
    assert not KERNELS.unavailable()
    (kernel,) = set(psutil.Process().children()) - before
    kernel.kill()
    os.waitid(os.P_PID, kernel.pid, os.WEXITED | os.WNOWAIT)
    assert answers(tasks) == expected


def test_an_interrupt_ends_the_kernel_and_leaves_no_reply_behind(tasks, expected, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    before = set(psutil.Process().children())
    assert not KERNELS.unavailable()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(KernelProcess, "_message", interrupt)
        KERNELS.ask(tasks[::-1])
    assert set(psutil.Process().children()) == before
    assert answers(tasks) == expected


def test_a_batch_that_is_too_long_goes_in_several_requests(tasks, expected, monkeypatch):
    monkeypatch.setattr(pool, "_LONGEST_REQUEST", len(tasks[0]) + len(tasks[1]))
    assert answers(tasks) == expected


def test_threads_get_their_own_replies_and_share_the_kernels(install, starts, tasks, expected):
    install(REAL)
    orders = [np.random.RandomState(seed).permutation(len(tasks))[:3] for seed in range(16)]
    with ThreadPoolExecutor(4) as threads:
        replies = list(threads.map(lambda order: answers([tasks[i] for i in order]), orders))
    assert replies == [[expected[i] for i in order] for order in orders]
    assert starts() <= 4


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_leaves_its_parents_kernel_alone(install, starts, tasks, expected):
    install(REAL)
    assert answers(tasks) == expected
    if not (child := os.fork()):
        try:
            is_right = answers(tasks) == expected
            KERNELS.close()
            os._exit(0 if is_right else 1)
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0
    assert answers(tasks) == expected
    assert starts() == 2
