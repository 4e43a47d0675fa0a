"""The one way in for instance files, from disk or from an upload."""

import re
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES, MEGABYTE
from mfltga_core.files.readers.column_roles import listing
from mfltga_core.files.readers.dimacs import is_dimacs, read_dimacs
from mfltga_core.files.readers.graphml import read_graphml
from mfltga_core.files.readers.graphs import network_draft
from mfltga_core.files.readers.gset import is_gset, read_gset
from mfltga_core.files.readers.options import ChoiceError, Doubt, Outline, ReadOptions
from mfltga_core.files.readers.spreadsheet.grid import grids
from mfltga_core.files.readers.spreadsheet.layout import find_layout
from mfltga_core.files.readers.spreadsheet.shapes import read_table
from mfltga_core.files.readers.spreadsheet.workbook import is_packed, sheets
from mfltga_core.files.readers.text import decode
from mfltga_core.files.readers.tsplib.clt import read_clt
from mfltga_core.files.readers.tsplib.sections import quoted, scan
from mfltga_core.files.stored.proofs import with_remembered_proof
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.problem import Problem
from mfltga_core.problems.task import Data

__all__ = ["ReadOptions", "parse_instance", "read_instance"]

_DEFAULTS = ReadOptions()
_HEAD = 200_000  # characters in which a format must show itself
_TABLE_HEAD = 4_000_000
_KEYWORD = re.compile(r"\s*+(NAME|TYPE|COMMENT|DIMENSION)[ \t]*+:", re.IGNORECASE)
_XML = re.compile(r"\s*+<(\?xml|!|(\w+:)?graphml)", re.IGNORECASE)
_TSPLIB = re.compile(r"^[ \t]*+(DIMENSION[ \t:]++[0-9]++|\w+_SECTION[ \t:]*+)[ \t]*+$", re.I | re.M)


def read_instance(path: Path, options: ReadOptions = _DEFAULTS) -> Problem:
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
    content: bytes, file_name: str, options: ReadOptions = _DEFAULTS, outline: Outline | None = None
) -> Problem:
    """The instance in a file's bytes. The file's name gives its name, never its format."""
    _check_size(len(content), file_name)
    name = PureWindowsPath(file_name).stem or "instance"  # which splits at both kinds of slash
    try:
        read = _from_workbook if is_packed(content) else _from_text
        found = read(content, name, options, outline or Outline())
        if isinstance(found, Data):
            return found._replace(name=_whole_name(file_name), optimum=options.optimum).task()
        return with_remembered_proof(replace(found, stated_optimum=options.optimum))
    except InputError as error:
        kind = ChoiceError if isinstance(error, ChoiceError) else InputError
        raise kind(f"Cannot read {file_name}. {error}") from error


def _whole_name(file_name: str) -> str:
    """In g05_60.0, the ending is part of the name."""
    path = PureWindowsPath(file_name)
    return (path.name if path.suffix[1:].isdecimal() else path.stem) or "instance"


def _from_text(
    content: bytes, name: str, options: ReadOptions, outline: Outline
) -> ClusteredGraph | Data:
    text, outline.encoding = decode(content, options.text_encoding)
    if not text or text.isspace():
        raise InputError("The file is empty.")
    if is_dimacs(text) or (is_gset(text) and not options.columns):
        outline.shape = "bits"
        return (read_dimacs if is_dimacs(text) else read_gset)(text, name)
    # A table's header counts only above the first line that is plainly TSPLIB's.
    tsplib = _TSPLIB.search(text, 0, _HEAD)
    if _XML.match(text):
        draft = network_draft(read_graphml(text), options, outline)
    else:
        layout = find_layout(grids(text, tsplib.start() if tsplib else _TABLE_HEAD), options)
        if not (layout and layout.shape) and (tsplib or _KEYWORD.match(text)):
            outline.shape, outline.encoding = "tsplib", ""
            return read_clt(scan(text), name, options)
        if layout is None:
            raise InputError(
                f"It begins with {quoted(text.split(maxsplit=1)[0])}, and is no table of two "
                "or more columns, nor GraphML, max-cut, CNF or a TSPLIB file."
            )
        draft = read_table(layout, options, outline)
    if outline.encoding:
        notice = f"The text is not valid UTF-8, and was read as {outline.encoding}."
        draft.notices.append(Doubt(f"{notice} --text-encoding names another encoding."))
    return draft.instance(name, options)


def _from_workbook(
    content: bytes, name: str, options: ReadOptions, outline: Outline
) -> ClusteredGraph:
    every = sheets(content)
    outline.sheets = list(every)
    if options.sheet is not None and options.sheet not in every:
        raise ChoiceError(f"There is no sheet {quoted(options.sheet)}. {listing(every, 'sheets')}")
    wanted = every if options.sheet is None else [options.sheet]
    tables = {title: found for title in wanted if (found := find_layout([every[title]], options))}
    understood = [title for title in tables if tables[title].shape]
    if not tables:
        raise InputError(f"No sheet holds a table. {listing(every, 'sheets')}")
    title = next(iter(understood or tables))
    try:
        draft = read_table(tables[title], options, outline)
        if len(understood) > 1:
            draft.notices.append(
                Doubt(f"The sheet {quoted(title)} was read. --sheet names another.")
            )
        return draft.instance(name, options)
    except InputError as error:
        by_row = re.sub(r"\b[Ll]ine(?= [0-9])", "row", str(error))
        raise type(error)(
            f"In the sheet {quoted(title)}, {by_row[0].lower()}{by_row[1:]}"
        ) from error


def _check_size(size: int, file_name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{file_name} is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB."
        )
