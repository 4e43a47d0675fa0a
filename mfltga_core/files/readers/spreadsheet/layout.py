"""Columns to roles: which row is the header, and what shape of table it heads."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.column_roles import (
    EXACT,
    Roles,
    could_be_clusters,
    could_be_weights,
    place_of,
)
from mfltga_core.files.readers.names import clean
from mfltga_core.files.readers.numbers import as_degrees, is_number
from mfltga_core.files.readers.options import Outline, ReadOptions
from mfltga_core.files.readers.spreadsheet.grid import Grid, Row

SHAPES = {"points": ("x", "y"), "places": ("latitude", "longitude"), "edges": ("from", "to")}
_MAX_TITLE_ROWS, _MOST_LOOKED_AT, _MOST_SHOWN = 50, 5000, 6


@dataclass(frozen=True, eq=False)
class Layout:
    grid: Grid
    header: Row
    shape: str  # one of SHAPES, "matrix", or empty if it is not understood
    roles: Roles

    def rows(self) -> Iterator[Row]:
        """Each as long as the header."""
        width = len(self.roles.columns)
        needed = max((self.roles.places.get(r, 0) for r in SHAPES.get(self.shape, ())), default=0)
        for cells, line, _ in self.grid.below(self.header):
            if cells == self.header.cells:  # two files, one below the other
                continue
            if any(cells[width:]):
                raise InputError(
                    f"Line {line}: the row has more cells than the header's {width}. "
                    f"Put quotes around a cell that holds {self.grid.delimiter or ','!r}."
                )
            if len(cells) <= needed:
                raise InputError(f"Line {line}: the row lacks its last cells. Is the file cut off?")
            yield Row(cells[:width] + [""] * (width - len(cells)), line)

    @property
    def first_rows(self) -> list[Row]:
        return [row for row in self.grid.head if row.line > self.header.last_line]

    def describe(self, outline: Outline) -> None:
        outline.columns = self.roles.columns
        outline.rows = [row.cells for row in self.first_rows[:_MOST_SHOWN]]
        outline.roles, outline.shape = self.roles.named, self.shape


def find_layout(grids: Iterable[Grid], options: ReadOptions) -> Layout | None:
    """The likeliest header below any title. None if nothing has two columns."""
    grids = list(grids)
    scored = [
        (found[1] + _doubt(grid, row, grids), grid, place, found[0])
        for grid in grids
        for place, row in enumerate(grid.head[:_MAX_TITLE_ROWS])
        if (found := _shape(row.cells, grid.head[place + 1 :], options))
    ]
    # An edge list's last rows can look like a small matrix, so a matrix must come first.
    top = min((grid.head[place].line for _, grid, place, _ in scored), default=0)
    scored = [e for e in scored if e[3] != "matrix" or e[1].head[e[2]].line == top]
    if scored:
        _, grid, place, shape = min(scored, key=lambda entry: entry[0])
        return _layout(grid, place, shape, options)
    plain = [(*_widest(grid), grid) for grid in grids if grid.head and grid.delimiter != " "]
    if not any(rows for rows, _, _ in plain):
        return None
    _, place, grid = max(plain, key=lambda entry: entry[0])
    return _layout(grid, place, "", options)


def _doubt(grid: Grid, header: Row, grids: Sequence[Grid]) -> int:
    """Spaces also stand within names and after other delimiters, as in "ID, X (m), Y (m)"."""
    if grid.delimiter != " ":
        return 0
    others = (row for other in grids if other is not grid for row in other.head)
    return 100 if any(row.line == header.line and any(row.cells[1:]) for row in others) else 1


def _widest(grid: Grid) -> tuple[int, int]:
    """How many rows have the usual number of cells, and the first of them."""
    widths = [len(row.cells) for row in grid.head]
    width, rows = max(Counter(widths).items(), key=lambda pair: (pair[0] > 1, pair[1]))
    return rows * (width > 1), widths.index(width)


def _shape(
    cells: list[str], below: Sequence[Row], options: ReadOptions
) -> tuple[str, float] | None:
    """With how poorly the row fits as its header."""
    names, told = [clean(cell) for cell in cells], options.columns
    axes_told = any(told.get(role) for pair in SHAPES.values() for role in pair)
    if not axes_told and label_column(names, below) is not None:
        some = [cell for row in below[:5] for cell in row.cells[:50] if cell]
        return "matrix", -2 - sum(map(is_number, some)) / len(some)
    roles, fits = Roles(names[:200], lambda _: (), told), {}
    for turn, (shape, pair) in enumerate(SHAPES.items()):
        one, other = map(roles.best_fit, pair)
        there = all(place_of(told[role], names) is not None for role in pair if told.get(role))
        if one is None or other is None or not there:
            continue
        # Exact x and y have always meant the plane. Otherwise degrees are the surer sign.
        fits[shape] = (one + other) / 2 + 0.1 * (turn == 2 or (turn == 0 and one + other > EXACT))
    if not fits:
        return None
    shape = min(fits, key=fits.__getitem__)
    filled = [sum(map(_is_measure, row.cells[:200])) for row in below[:3]]
    numbers = not any(map(is_number, cells)) if shape == "edges" else max(filled, default=0) >= 2
    alike = any(abs(len(row.cells) - len(cells)) <= len(cells) // 2 for row in below[:1])
    if fits[shape] > EXACT and not (numbers and alike):
        return None
    by_number = any(column.isdecimal() and column not in names for column in told.values())
    return shape, fits[shape] + (by_number and not alike) - 0.01 * (
        roles.best_fit("cluster") is not None
    )


def label_column(names: Sequence[str], below: Sequence[Row]) -> int | None:
    """Of a matrix: most of its cells are named in the header, even if a note follows."""
    known, width = (
        {name.casefold() for name in names},
        max((len(r.cells) for r in below), default=0),
    )
    for place in sorted({*range(min(width, 30)), width - 1}):
        labels = [clean(row.cells[place]).casefold() for row in below if place < len(row.cells)]
        named = set(labels) & known - {""}
        if len(named) > max(1, 0.7 * len(below)) and (place == 0 or len(named) == len(below)):
            return place
    return None


def _is_measure(cell: str) -> bool:
    return is_number(cell) or not math.isnan(as_degrees(cell))


def _layout(grid: Grid, place: int, shape: str, options: ReadOptions) -> Layout:
    header, below = grid.head[place], grid.head[place + 1 :]
    cells = header.cells
    numbered = [options.columns.get(role, "") for role in SHAPES.get(shape, ())]
    if (
        shape != "matrix"
        and sum(map(_is_measure, cells)) >= 2
        and all(map(str.isdecimal, numbered))
    ):
        header, cells = Row([], header.line, header.line - 1), [""] * len(cells)  # there is none
    elif below and _lacks_corner(cells, below, shape):
        cells = ["", *cells]
    columns = _column_names(cells)
    rows: list[Row] = []

    def values(column: int) -> list[str]:
        if not rows:
            rows.extend(islice(grid.below(header), 200 if shape == "matrix" else _MOST_LOOKED_AT))
        return [row.cells[column] if column < len(row.cells) else "" for row in rows]

    roles = Roles(columns, values, options.columns)
    if shape == "edges":
        roles.find("from_cluster", "to_cluster", "from", "to", "weight")
        roles.find_by_values("weight", could_be_weights)
    elif shape != "matrix":  # a matrix's other columns are those that no row is named after
        roles.find(*SHAPES.get(shape, ()), "cluster", "source")
        if options.clusters is None:
            roles.find_by_values("cluster", could_be_clusters)
        roles.find("name")
    return Layout(grid, header, shape, roles)


def _lacks_corner(cells: list[str], below: Sequence[Row], shape: str) -> bool:
    """R writes no name above its row names."""
    if shape == "matrix":
        first = [clean(row.cells[0]) for row in below if row.cells[0]]
        return clean(cells[0]) in first and label_column(cells, below) == 0
    return all(
        len(r.cells) == len(cells) + 1 and r.cells[0] == str(n) for n, r in enumerate(below, 1)
    )


def _column_names(cells: Sequence[str]) -> list[str]:
    """Each is different."""
    names: dict[str, None] = {}
    for number, name in enumerate(map(clean, cells), start=1):
        names[f"{name} (column {number})" if name in names else name or f"column {number}"] = None
        while len(names) < number:
            names[f"column {number}.{len(names)}"] = None
    return list(names)
