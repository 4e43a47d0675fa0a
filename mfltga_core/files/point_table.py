"""An instance as CSV: a row for each vertex, as a spreadsheet saves it."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_VERTICES
from mfltga_core.files.cells import truth
from mfltga_core.files.names import clean, cluster_labels, number_clusters, with_names
from mfltga_core.files.options import NO_SOURCE, ReadOptions
from mfltga_core.files.tables import Cell, csv_bytes
from mfltga_core.files.tsplib import Piece
from mfltga_core.problems.graphs.graph import ClusteredGraph

_REQUIRED = ("x", "y", "cluster")
_COLUMNS = (*_REQUIRED, "name", "source")
_DELIMITERS = ",;\t|"
_MAX_TITLE_LINES = 50
_MAX_LINE = 100_000
_LINE = re.compile(r".+")
# A formula behind the apostrophes that keep it text.
_GUARDED = re.compile(r"'+\s*[=+\-@]")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")

_Row = dict[str, Piece]


@dataclass(frozen=True)
class Header:
    cells: list[str]  # in lower case
    delimiter: str
    line: int

    @property
    def missing(self) -> list[str]:
        return [column for column in _REQUIRED if column not in self.cells]


def find_header(text: str) -> Header | None:
    """The likeliest header row, below any title."""
    candidates = [
        Header([cell.strip().casefold() for cell in cells], delimiter, line.line)
        for line in islice(_lines(text), _MAX_TITLE_LINES)
        for delimiter in _DELIMITERS
        for cells in csv.reader([line.text[:_MAX_LINE]], delimiter=delimiter, skipinitialspace=True)
    ]
    near = [header for header in candidates if len(header.cells) > 1 and len(header.missing) < 3]
    return min(near, key=lambda header: len(header.missing), default=None)


def read_table(text: str, header: Header, name: str, options: ReadOptions) -> ClusteredGraph:
    rows = list(islice(_rows(text, header), MAX_VERTICES + 1))
    if len(rows) > MAX_VERTICES:
        raise InputError(f"The table has too many vertices; the limit is {MAX_VERTICES:,}.")
    if len(rows) < 2:
        raise InputError(f"An instance needs at least 2 vertices, but this one has {len(rows)}.")
    labels = [_text(row["cluster"]) for row in rows]
    if "" in labels:
        vertex = labels.index("")
        raise rows[vertex]["cluster"].error(f"vertex {vertex} is not in any cluster.")
    source = _source(rows) if options.source is None else options.source
    graph = ClusteredGraph.from_points(
        name,
        _points(rows, header.delimiter),
        number_clusters(labels),
        source or 0,
        (NO_SOURCE,) if source is None else (),
    )
    return with_names(graph, [_text(row["name"]) for row in rows if "name" in row], labels)


def table_bytes(graph: ClusteredGraph) -> bytes:
    if graph.points is None or not graph.euclidean:
        raise InputError(
            "CSV holds only points, and this instance's weights are not its points' distances. "
            "Write it as .clt or GraphML."
        )
    rows: list[list[Cell]] = [
        [x, y, _guard(label), int(vertex == graph.source)]
        for vertex, ((x, y), label) in enumerate(
            zip(graph.points.tolist(), cluster_labels(graph), strict=True)
        )
    ]
    for row, name in zip(rows, graph.vertex_names, strict=False):
        row.append(_guard(clean(name)))
    return csv_bytes([*_REQUIRED, "source", *(["name"] if graph.vertex_names else [])], rows)


def _guard(name: str) -> str:
    """Reading drops one apostrophe, so a name that has its own needs one more."""
    return f"'{name}" if _GUARDED.match(name) else name


def _text(cell: Piece) -> str:
    text = clean(cell.text)
    return text[1:].strip() if _GUARDED.match(text) else text


def _lines(text: str) -> Iterator[Piece]:
    return Piece(text, 1).parts(_LINE)


def _rows(text: str, header: Header) -> Iterator[_Row]:
    if header.missing:
        raise InputError(
            f"Line {header.line}: the header row has no column {' or '.join(header.missing)}. "
            "A table needs x, y and cluster."
        )
    for column in _COLUMNS:
        if header.cells.count(column) > 1:
            raise InputError(f"Line {header.line}: there are two columns named {column}.")
    places = {column: header.cells.index(column) for column in _COLUMNS if column in header.cells}
    for cells, line in _records(text, header):
        if any(cells[len(header.cells) :]):
            raise InputError(
                f"Line {line}: the row has more cells than the header's {len(header.cells)}. "
                f"Put quotes around a cell that holds {header.delimiter!r}."
            )
        if len(cells) <= max(places[column] for column in _REQUIRED):
            raise InputError(f"Line {line}: the row lacks x, y or cluster. Is the file cut off?")
        cells += [""] * (len(header.cells) - len(cells))
        yield {column: Piece(cells[place], line) for column, place in places.items()}


def _records(text: str, header: Header) -> Iterator[tuple[list[str], int]]:
    """The filled rows below the header, each with the line on which it begins."""
    start: int | None = None

    def feed() -> Iterator[str]:
        nonlocal start
        for line in _lines(text):
            if len(line.text) > _MAX_LINE:
                raise line.error(f"the row is longer than {_MAX_LINE:,} characters.")
            if line.line > header.line:
                start = start or line.line
                yield line.text + "\n"
        if start:
            raise InputError(f"Line {start}: a quotation mark is not closed. Is the file cut off?")

    try:
        for record in csv.reader(feed(), delimiter=header.delimiter, skipinitialspace=True):
            if start and any(cells := [cell.strip() for cell in record]):
                yield cells, start
            start = None
    except csv.Error as error:
        raise InputError(f"Line {start}: a cell is too long. Is a quotation mark open?") from error


def _points(rows: list[_Row], delimiter: str) -> list[list[float]]:
    cells = [row[axis] for row in rows for axis in "xy"]
    if commas := [cell for cell in cells if "," in cell.text]:
        if point := next((cell for cell in cells if "." in cell.text), None):
            raise commas[0].error(
                f"{commas[0].quoted()} has a comma and {point.quoted()} on line {point.line} has "
                "a point. Use one decimal mark, and no thousands separators."
            )
        if delimiter != ";" and all(_THOUSANDS.fullmatch(cell.text) for cell in commas):
            raise commas[0].error(
                f"the comma in {commas[0].quoted()} may mark decimals or thousands. "
                "Use a decimal point, and no thousands separators."
            )
    return [[_coordinate(row[axis], axis) for axis in "xy"] for row in rows]


def _coordinate(cell: Piece, axis: str) -> float:
    return Piece(cell.text.replace(",", ".").replace("−", "-"), cell.line).real(axis)


def _source(rows: list[_Row]) -> int | None:
    source = None
    for vertex, cell in enumerate(row["source"] for row in rows if "source" in row):
        marked = truth(cell.text)
        if marked is None:
            raise cell.error(
                f"source must be 1 for the source and 0 or empty elsewhere, not {cell.quoted()}."
            )
        if marked and source is not None:
            raise cell.error(f"line {rows[source]['source'].line} already marks the source.")
        if marked:
            source = vertex
    return source
