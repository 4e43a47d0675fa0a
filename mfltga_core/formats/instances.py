"""The one way in for instance files, from disk or from an upload."""

from pathlib import Path, PureWindowsPath

from mfltga_core.errors import InputError
from mfltga_core.formats.clt import read_clt
from mfltga_core.formats.text import decode
from mfltga_core.formats.tsplib import scan
from mfltga_core.limits import MAX_FILE_BYTES, MEGABYTE
from mfltga_core.problems.cluspt.graph import ClusteredGraph


def read_instance(path: Path) -> ClusteredGraph:
    """The instance in a file, named after the file."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not an instance file.")
        _check_size(path.stat().st_size, path.name)
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)  # a pipe does not tell its size
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    return parse_instance(content, path.name)


def parse_instance(content: bytes, file_name: str) -> ClusteredGraph:
    """The instance in a file's bytes. The file's name gives its name, never its format."""
    _check_size(len(content), file_name)
    try:
        text = decode(content)
        if not text or text.isspace():
            raise InputError("The file is empty.")
        # A Windows path splits at both kinds of slash.
        return read_clt(scan(text), PureWindowsPath(file_name).stem or "instance")
    except InputError as error:
        raise InputError(f"Cannot read {file_name}. {error}") from error


def _check_size(size: int, file_name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{file_name} is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB."
        )
