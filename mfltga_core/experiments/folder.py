"""The folder into which an experiment writes each run as it finishes.

If the experiment is interrupted, starting it again with the same folder does only the runs that
are missing. `results.py` defines the file: a header that describes the experiment, and then one
record for each run.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock, Timeout

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.results import FILE_NAME, Header, Record, Results, read_results
from mfltga_core.files.atomic import write_atomically


class BusyError(InputError):
    """Another experiment is writing to the folder."""


class ResultsFolder:
    """A folder that is locked for one experiment, until `close` or the end of the process."""

    def __init__(self, path: Path, header: Header, check: Callable[[Results], None]) -> None:
        """Create or open the folder, and lock it.

        `check` is given the results that are found there, and may raise `InputError` to refuse
        them. Otherwise their successful runs become `earlier_records`.
        """
        self.file = path / FILE_NAME
        self._lock = FileLock(path / ".lock", timeout=0, thread_local=False)
        try:
            path.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        except Timeout:
            raise BusyError(f"Another experiment is writing to {path}.") from None
        except OSError as error:
            raise InputError(f"Cannot write to {path}: {error.strerror}.") from error
        try:
            self.earlier_records = self._resume(header, check)
        except BaseException:
            self.close()
            raise

    def _resume(self, header: Header, check: Callable[[Results], None]) -> list[Record]:
        """Return the successful runs in the file, and write it anew with only those.

        Failed runs and a half-written last line are dropped, so those runs will be done again.
        """
        stored = read_results(self.file) if self.file.exists() else Results.of(header, [])
        try:
            if difference := stored.header.difference(header):
                raise InputError(f"They are of {difference}.")
            check(stored)
        except InputError as error:
            raise InputError(
                f"{self.file.parent} holds other results. {error} Choose another folder."
            ) from error
        successful = [record for record in stored.records.values() if record.error is None]
        write_atomically(self.file, Results.of(header, successful).as_bytes())
        return successful

    def add(self, record: Record) -> None:
        """Append a run to the file, and force it to disk so that a crash cannot lose it."""
        try:
            with self.file.open("ab") as file:
                file.write(record.line)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"Cannot write {self.file}: {error.strerror}.") from error

    def close(self) -> None:
        self._lock.release()
