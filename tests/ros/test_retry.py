"""Which failures the harness tries again."""

import os
import re
import subprocess
import sys
from pathlib import Path

CASES = """
import signal, time
import pytest
from harness import SafetyFailure

@pytest.mark.parametrize("case", ["paused", "not paused", "unsafe", "always"])
def test(request, pause_watch, case):
    if case != "not paused":
        pause_watch.process.send_signal(signal.SIGSTOP)
        time.sleep(1.5)
        pause_watch.process.send_signal(signal.SIGCONT)
    if case == "always" or request.node.execution_count == 1:
        raise SafetyFailure() if case == "unsafe" else AssertionError()
"""


def test_only_a_failure_across_a_pause_is_tried_again_and_only_once(tmp_path):
    (tmp_path / "test_cases.py").write_text(CASES)
    path = os.pathsep.join([str(Path(__file__).parent), os.environ.get("PYTHONPATH", "")])
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "conftest", "-v", "test_cases.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    outcomes = re.findall(r"^test_cases.py::test\[(.+?)\] ([A-Z]+)", done.stdout, re.MULTILINE)
    assert outcomes == [
        *[("paused", "RERUN"), ("paused", "PASSED")],
        ("not paused", "FAILED"),
        ("unsafe", "FAILED"),
        *[("always", "RERUN"), ("always", "FAILED")],
    ], done.stdout
