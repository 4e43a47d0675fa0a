import os
import subprocess
import sys

import psutil
import pytest

from mfltga_core.base.platforms import obstacle
from mfltga_core.experiments.execution import pool, process


@pytest.mark.parametrize(
    ("build", "machine", "python", "advice"),
    [
        ("win-arm64", "ARM64", (3, 13), "x64"),
        ("win-amd64", "ARM64", (3, 13), None),
        ("macosx-10.13-universal2", "x86_64", (3, 14), "3.11 to 3.13"),
        ("macosx-10.13-universal2", "x86_64", (3, 13), None),
        ("macosx-10.13-universal2", "arm64", (3, 15), None),
    ],
)
def test_a_hopeless_installation_is_told_what_to_do(build, machine, python, advice):
    reason = obstacle(build, machine, python)
    assert advice in reason if advice else not reason


@pytest.mark.parametrize(
    ("niceness", "priority"), [(pool._NICENESS, "idle"), (process.DEFAULT_NICENESS, "below normal")]
)
def test_on_windows_a_worker_takes_a_low_class_of_priority(niceness, priority, monkeypatch):
    taken = []
    monkeypatch.delattr(os, "nice", raising=False)
    monkeypatch.setattr(psutil, "IDLE_PRIORITY_CLASS", "idle", raising=False)
    monkeypatch.setattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", "below normal", raising=False)
    monkeypatch.setattr(psutil.Process, "nice", lambda _, value: taken.append(value))
    process._lower_priority(niceness)
    assert taken == [priority]


def test_a_worker_follows_its_parent_where_the_parents_id_never_changes():
    parent = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    code = (
        "import os, time; from mfltga_core.experiments.execution.process import _follow_parent\n"
        f"os.getppid = lambda: {parent.pid}; _follow_parent({parent.pid})\n"
        "print(flush=True); time.sleep(100)"
    )
    worker = subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE)
    worker.stdout.readline()
    assert worker.poll() is None
    parent.communicate(b"\n")
    assert worker.wait(60) == 1
