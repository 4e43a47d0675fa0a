"""The folder into which an experiment writes each run as it finishes."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock, Timeout

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.results import FILE_NAME, Header, Record, Results, read_results
from mfltga_core.files.atomic import write_atomically


class BusyError(InputError):
    """Another experiment holds the folder."""


class Folder:
    """Only one experiment at a time can hold it. The lock ends with its process."""

    def __init__(self, path: Path, header: Header, audit: Callable[[Results], None]) -> None:
        """`audit` may refuse the results that are found there."""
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
            self.earlier = self._take_up(header, audit)
        except BaseException:
            self.close()
            raise

    def _take_up(self, header: Header, audit: Callable[[Results], None]) -> list[Record]:
        """The finished runs. Those that failed, and a half-written line, are to be run again."""
        found = read_results(self.file) if self.file.exists() else Results.of(header, [])
        try:
            if difference := found.header.difference(header):
                raise InputError(f"They are of {difference}.")
            audit(found)
        except InputError as error:
            raise InputError(
                f"{self.file.parent} holds other results. {error} Choose another folder."
            ) from error
        finished = [record for record in found.records.values() if record.error is None]
        write_atomically(self.file, Results.of(header, finished).as_bytes())
        return finished

    def add(self, record: Record) -> None:
        try:
            with self.file.open("ab") as file:
                file.write(record.line)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"Cannot write {self.file}: {error.strerror}.") from error

    def close(self) -> None:
        self._lock.release()
