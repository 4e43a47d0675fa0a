"""Starts the process in which a worker does its runs, and settles its terms with the system.

A user's fitness function may print, and may start other programs. So the process sends all output
to standard error, and takes those programs with it when it ends.

The processes come from the library loky. Unlike those of the standard library's pool, they can be
killed, and they do not run the user's script again when they start.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import loky
import psutil

# Workers run at this lower priority, so that the app stays quick while every core is busy.
DEFAULT_NICENESS = 5
_ONE_THREAD_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
_PARENT_POLL_SECONDS = 0.2

# The parent holds seven pipe ends for each process. On macOS, as many locks count as files too.
_FILES_PER_PROCESS = 16
_SPARE_FILES = 48  # These are left for results, imports and connections.
_AMPLE_FILE_LIMIT = 4096

# This shell script waits for the end of its input, and then kills its own process group. It waits
# in the background, so that it is no child of the worker and is spared when loky kills those.
_GUARD_SCRIPT = "trap '' HUP INT TERM; exec 3<&0; (read -r line <&3; kill -s KILL 0) &"


def single_process_executor(niceness: int) -> Any:
    """Return an executor whose one process can be killed, and ends when this process does."""
    return loky.ProcessPoolExecutor(
        max_workers=1,
        initializer=_set_up,
        initargs=(os.getpid(), niceness),
        env=_ONE_THREAD_ENVIRONMENT,
    )


def fit_to_file_limit(process_count: int) -> int:
    """Return how many of these processes the limit on open files allows, which is at least one.

    If the limit is too low for all of them, it is first raised as far as the system permits.
    """
    if sys.platform == "win32":  # Its pipes do not count against such a limit.
        return process_count
    import resource

    limit, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    reserved: int = psutil.Process().num_fds() + _SPARE_FILES
    needed = reserved + process_count * _FILES_PER_PROCESS
    if limit == resource.RLIM_INFINITY or needed <= limit:
        return process_count
    # Ask for plenty, since other experiments may be starting their processes at the same moment.
    raised = max(needed, _AMPLE_FILE_LIMIT)
    if ceiling != resource.RLIM_INFINITY:
        raised = min(raised, ceiling)
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, ceiling))
        limit = raised
    fitting = (limit - reserved) // _FILES_PER_PROCESS
    return max(1, min(process_count, fitting))


def _set_up(parent_pid: int, niceness: int) -> None:
    """Prepare a new process. This runs inside it, before its first job."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on.
    _redirect_streams()
    _guard_process_group()
    _lower_priority(niceness)
    _follow_parent(parent_pid)


def _redirect_streams() -> None:
    """Give this process and its programs no input, and send their output to standard error."""
    with suppress(OSError), open(os.devnull, "rb") as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)  # This fails if the program was started without a standard error.
    sys.stdout = sys.stderr


def _guard_process_group() -> None:
    """Make the programs that this process starts end with it, even if it is killed outright.

    They inherit its new process group. A guard reads a pipe that only this process holds open, so
    the pipe ends when the process does, and the guard then kills the group.
    """
    if sys.platform == "win32":
        return
    os.setpgid(0, 0)
    # A terminal would otherwise suspend the whole group when one of its programs used it.
    signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    read_end, write_end = os.pipe()
    with suppress(OSError):  # On a system without a shell, the runs go on unguarded.
        subprocess.run(
            ["/bin/sh", "-c", _GUARD_SCRIPT],
            stdin=read_end,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            check=False,
        )
    os.close(read_end)
    held_ends = [write_end]

    def release_pipe() -> None:
        if held_ends:  # In the fork of a fork, it is closed already.
            os.close(held_ends.pop())

    os.register_at_fork(after_in_child=release_pipe)


def _lower_priority(niceness: int) -> None:
    if hasattr(os, "nice"):
        os.nice(niceness)
    elif niceness > DEFAULT_NICENESS:  # Windows has classes of priority in place of numbers.
        psutil.Process().nice(psutil.IDLE_PRIORITY_CLASS)
    elif niceness > 0:
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)


def _follow_parent(parent_pid: int) -> None:
    """End this process and its programs once the parent has gone."""

    def exit_with_parent() -> None:
        # Watching `os.getppid()` would not do. On Windows it never changes, and in a virtual
        # environment there it is only the id of a launcher.
        with suppress(psutil.Error):
            parent = psutil.Process(parent_pid)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_PARENT_POLL_SECONDS)
        # This reaches programs that have left the process group, and those on Windows.
        for program in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                program.kill()
        os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
