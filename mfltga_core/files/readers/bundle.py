"""The files in a folder or a zip, however deeply nested. Nothing is unpacked to disk."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MEGABYTE
from mfltga_core.files.readers.spreadsheet.workbook import is_zipped_workbook

_MOST_FILES = 20_000
_MOST_NESTED_ZIPS = 3
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class Member(NamedTuple):
    name: str
    read: Callable[[], bytes]


def members_at(path: Path) -> list[Member]:
    if not path.exists():
        raise InputError(f"There is no folder or file {path}.")
    found = _counted(path.rglob("*")) if path.is_dir() else [path]
    members = []
    for file in sorted(filter(Path.is_file, found)):
        name = file.relative_to(path).as_posix() if file != path else file.name
        alone = file == path and zipfile.is_zipfile(file) and not is_zipped_workbook(file)
        if _is_litter(name):
            continue
        if name.lower().endswith(".zip") or alone:
            members += _Unpacker().members(file, name)
        else:
            members.append(Member(name, partial(_read_file, file)))
    return members


def members_of_zip(content: bytes, name: str) -> list[Member]:
    return _Unpacker().members(io.BytesIO(content), name)


class _Unpacker:
    """Holds a zip and those inside it to one limit, going by their listings alone."""

    def __init__(self) -> None:
        self._room = MAX_UNPACKED_BYTES

    def members(self, file: Path | IO[bytes], name: str) -> list[Member]:
        """A zip that is refused becomes one member that cannot be read, and ends nothing else."""
        try:
            members = list(islice(self._walk(file, name, 0), _MOST_FILES + 1))
            if len(members) > _MOST_FILES:
                raise InputError(f"{name} holds more than {_MOST_FILES:,} files.")
        except InputError as error:
            return [_refused(name, error)]
        return members

    def _walk(self, file: Path | IO[bytes], name: str, depth: int) -> Iterator[Member]:
        try:
            archive = zipfile.ZipFile(file)
        except _FAULTS as error:
            raise InputError(f"{name} is not a zip file, or it is cut off.") from error
        self._room -= sum(entry.file_size for entry in archive.infolist())
        if self._room < 0:
            limit = MAX_UNPACKED_BYTES // MEGABYTE
            raise InputError(f"{name} unpacks to more than the limit of {limit:,} MB.")
        for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
            if entry.filename.endswith("/") or _is_litter(entry.filename):
                continue
            read = partial(_read_entry, archive, entry)
            if entry.filename.lower().endswith(".zip") and depth < _MOST_NESTED_ZIPS:
                try:
                    yield from self._walk(io.BytesIO(read()), entry.filename, depth + 1)
                except InputError as error:
                    if self._room < 0:
                        raise
                    yield _refused(entry.filename, error)
            else:
                yield Member(entry.filename, read)


def _refused(name: str, error: InputError) -> Member:
    def read() -> bytes:
        raise error

    return Member(name, read)


def _counted(paths: Iterable[Path]) -> list[Path]:
    found = list(islice(paths, _MOST_FILES + 1))
    if len(found) > _MOST_FILES:
        raise InputError(f"The folder holds more than {_MOST_FILES:,} files.")
    return found


def _is_litter(name: str) -> bool:
    """What operating systems and version control leave in folders."""
    parts = name.replace("\\", "/").split("/")
    return any(p == "__MACOSX" or (p.startswith((".", "~$")) and p.strip(".")) for p in parts)


def _read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path.name}: {error.strerror}.") from error


def _read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    name = entry.filename
    if entry.file_size > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB.")
    # Other methods unpack without a bound.
    if entry.compress_type not in {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError(f"{name} is packed by an unusual method. Unpack it and import the folder.")
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size)
    except _FAULTS as error:
        raise InputError(f"{name} is damaged or needs a password.") from error
