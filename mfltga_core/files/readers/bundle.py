"""List the files in a folder or a zip, so that many problem files can be imported at once.

Subfolders and zips within zips are searched too. Each file that is found is called a member, as in
Python's `zipfile`. Nothing is unpacked to disk.
"""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MEGABYTE
from mfltga_core.files.readers.spreadsheet.workbook import check_entry_count, is_zipped_workbook

_MAX_FILES = 20_000
_MAX_ZIP_NESTING = 3
# `zipfile` may raise any of these for a damaged or encrypted archive.
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class Member(NamedTuple):
    """One file in a folder or a zip, whose content is loaded only on request."""

    name: str  # This is its path within the folder or zip.
    read: Callable[[], bytes]  # This returns the content, or raises an `InputError`.


def members_at(path: Path) -> list[Member]:
    """Return the files in the folder or zip at this path. Any other file is its own only member."""
    if not path.exists():
        raise InputError(f"There is no folder or file {path}.")
    paths = _list_folder(path) if path.is_dir() else [path]
    members = []
    for file in sorted(filter(Path.is_file, paths)):
        is_given_path = file == path
        name = file.name if is_given_path else file.relative_to(path).as_posix()
        if _is_system_file(name):
            continue
        # A zip that the user has pointed to is recognised even without its extension.
        is_given_zip = is_given_path and zipfile.is_zipfile(file) and not is_zipped_workbook(file)
        if name.lower().endswith(".zip") or is_given_zip:
            members += _ZipLister().members(file, name)
        else:
            members.append(Member(name, partial(_read_file, file)))
    return members


def members_of_zip(content: bytes, name: str) -> list[Member]:
    """Return the files in a zip that is held in memory, such as an upload."""
    return _ZipLister().members(io.BytesIO(content), name)


class _ZipLister:
    """Lists one zip and the zips inside it, which share one limit on their unpacked size.

    The limit is checked against the sizes that a zip declares, before its entries are unpacked.
    """

    def __init__(self) -> None:
        self._bytes_left = MAX_UNPACKED_BYTES

    def members(self, file: Path | IO[bytes], name: str) -> list[Member]:
        """Return the zip's files.

        A zip that is refused becomes one unreadable member, so that the rest of an import goes on.
        """
        try:
            members = list(islice(self._walk(file, name, depth=0), _MAX_FILES + 1))
            if len(members) > _MAX_FILES:
                raise InputError(f"{name} holds more than {_MAX_FILES:,} files.")
        except InputError as error:
            return [_unreadable_member(name, error)]
        return members

    def _walk(self, file: Path | IO[bytes], name: str, depth: int) -> Iterator[Member]:
        try:
            archive = zipfile.ZipFile(file)
        except _ZIP_ERRORS as error:
            raise InputError(f"{name} is not a zip file, or it is cut off.") from error
        self._bytes_left -= sum(entry.file_size for entry in archive.infolist())
        if self._bytes_left < 0:
            limit = MAX_UNPACKED_BYTES // MEGABYTE
            raise InputError(f"{name} unpacks to more than the limit of {limit:,} MB.")
        for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
            is_folder = entry.filename.endswith("/")
            if is_folder or _is_system_file(entry.filename):
                continue
            read = partial(_read_entry, archive, entry)
            if entry.filename.lower().endswith(".zip") and depth < _MAX_ZIP_NESTING:
                try:
                    content = read()
                    check_entry_count(content, entry.filename)
                    yield from self._walk(io.BytesIO(content), entry.filename, depth + 1)
                except InputError as error:
                    if self._bytes_left < 0:
                        raise  # Passing the shared limit refuses the outermost zip as a whole.
                    yield _unreadable_member(entry.filename, error)
            else:
                yield Member(entry.filename, read)


def _unreadable_member(name: str, error: InputError) -> Member:
    """Return a member that raises this error when it is read."""

    def read() -> bytes:
        raise error

    return Member(name, read)


def _list_folder(folder: Path) -> list[Path]:
    """Return every path below the folder, unless there are too many."""
    paths = list(islice(folder.rglob("*"), _MAX_FILES + 1))
    if len(paths) > _MAX_FILES:
        raise InputError(f"The folder holds more than {_MAX_FILES:,} files.")
    return paths


def _is_system_file(name: str) -> bool:
    """Tell whether the path is one that macOS, Office or version control leaves in folders."""
    for component in name.replace("\\", "/").split("/"):
        is_only_dots = not component.strip(".")
        is_hidden = component.startswith((".", "~$")) and not is_only_dots
        if is_hidden or component == "__MACOSX":
            return True
    return False


def _read_file(path: Path) -> bytes:
    """Read at most one byte more than the limit, which lets the caller see that it is passed."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path.name}: {error.strerror}.") from error


def _read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    name = entry.filename
    if entry.file_size > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB.")
    # With other compression methods, `zipfile` cannot limit how much it unpacks at once.
    if entry.compress_type not in {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError(f"{name} is packed by an unusual method. Unpack it and import the folder.")
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size)
    except _ZIP_ERRORS as error:
        raise InputError(f"{name} is damaged or needs a password.") from error
