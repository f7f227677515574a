"""make test-sanitized fails on a fault, even where numpy would hide it from every test."""

import subprocess

import pytest

from slopescreen.solver.kernel import build
from slopescreen.tools import kernel_checks
from slopescreen.tools.kernel_builds import build_sanitized

FAULTS = {
    "": "0",
    "heap-buffer-overflow": "block[count]",
    "outside the range of representable values": "(int)(count * 1e30)",
}


@pytest.mark.parametrize("report", FAULTS)
def test_a_sanitizers_report_fails_the_check(report, tmp_path, monkeypatch, capsys):
    (tmp_path / "main.c").write_text(
        "#include <stdlib.h>\n"
        "int main(int count, char **arguments) {\n"
        "    char *volatile block = calloc(1, !!arguments);\n"
        f"    int status = {FAULTS[report]};\n"
        "    free(block);\n"
        "    return status * count;\n"
        "}\n"
    )
    monkeypatch.setattr(build, "SOURCES", tmp_path)
    build_sanitized(tmp_path)
    monkeypatch.setattr(kernel_checks, "has_same_replies", lambda launcher: True)
    monkeypatch.setattr(kernel_checks, "passes_tests", lambda launcher: subprocess.run([launcher]))
    assert kernel_checks.main(str(tmp_path / "sanitized")) == (not report)
    assert report in capsys.readouterr().out
