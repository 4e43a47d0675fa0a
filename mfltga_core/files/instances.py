"""The one way in for instance files, from disk or from an upload."""

import re
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES, MEGABYTE
from mfltga_core.files.clt import read_clt
from mfltga_core.files.graphml import read_graphml
from mfltga_core.files.options import ReadOptions
from mfltga_core.files.point_table import find_header, read_table
from mfltga_core.files.text import decode
from mfltga_core.files.tsplib import scan
from mfltga_core.problems.graphs.graph import ClusteredGraph

__all__ = ["ReadOptions", "parse_instance", "read_instance"]

_DEFAULTS = ReadOptions()
_HEAD = 200_000  # characters in which a format must show itself
_XML = re.compile(r"\s*+<(\?xml|!|(\w+:)?graphml)", re.IGNORECASE)
_TSPLIB = re.compile(r"^[ \t]*+(DIMENSION[ \t:]++[0-9]++|\w+_SECTION[ \t:]*+)[ \t]*+$", re.I | re.M)


def read_instance(path: Path, options: ReadOptions = _DEFAULTS) -> ClusteredGraph:
    """The instance in a file, named after the file."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not an instance file.")
        _check_size(path.stat().st_size, path.name)
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)  # a pipe does not tell its size
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    return parse_instance(content, path.name, options)


def parse_instance(
    content: bytes, file_name: str, options: ReadOptions = _DEFAULTS
) -> ClusteredGraph:
    """The instance in a file's bytes. The file's name gives its name, never its format."""
    _check_size(len(content), file_name)
    try:
        text = decode(content)
        if not text or text.isspace():
            raise InputError("The file is empty.")
        # A Windows path splits at both kinds of slash.
        return _parse(text, PureWindowsPath(file_name).stem or "instance", options)
    except InputError as error:
        raise InputError(f"Cannot read {file_name}. {error}") from error


def _parse(text: str, name: str, options: ReadOptions) -> ClusteredGraph:
    # A table's header counts only above the first line that is plainly TSPLIB's.
    head = _TSPLIB.split(text[:_HEAD], maxsplit=1)
    if _XML.match(text):
        graph = read_graphml(text, name, options)
    elif (header := find_header(head[0])) and not (header.missing and len(head) > 1):
        graph = read_table(text, header, name, options)
    else:
        return read_clt(scan(text), name, options)
    return replace(graph, notices=graph.notices + options.unused_clusters())


def _check_size(size: int, file_name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{file_name} is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB."
        )
