"""Find a table's header row, which may stand below titles, and the shape of the table.

The shape says what the rows are: "points" in the plane, "places" on the globe, "edges", or the rows
of a "matrix" of weights. Every row near the top is tried as the header, under every possible
delimiter. Each one that could be a header gets a penalty, and the lowest penalty wins. A penalty is
on the scale of `RoleFit`, which says how well a column's name fits a role such as x or latitude.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from mfltga_core.files.readers.column_names import RoleFit
from mfltga_core.files.readers.column_roles import ColumnRoles, find_column
from mfltga_core.files.readers.names import clean_name
from mfltga_core.files.readers.numbers import as_degrees, is_number
from mfltga_core.files.readers.spreadsheet.grid import CellGrid, CellRow

# A table of each shape must have columns for these two roles. A matrix needs none.
REQUIRED_ROLES = {
    "points": ("x", "y"),
    "places": ("latitude", "longitude"),
    "edges": ("from", "to"),
}

# The search is limited to this many rows, and to this many cells of each.
_MAX_HEADER_ROWS = 50
_MAX_JUDGED_CELLS = 200
# A matrix's row names are looked for in this many columns on the left, and in the last one.
_MAX_ROW_NAME_COLUMNS = 30
# More than this share of a matrix's rows must be named in its header. The rest may be notes.
_MIN_NAMED_SHARE = 0.7

_MATRIX_PENALTY = -2  # This is below every `RoleFit`, so a matrix beats the other shapes.
_LESS_SURE_SHAPE_PENALTY = 0.1  # This only decides between shapes whose names fit equally well.
_CLUSTER_COLUMN_BONUS = 0.01  # This only decides between rows that are otherwise equal.
_ODD_WIDTH_PENALTY = 1
_SPACE_PENALTY = 1
_SPACE_BESIDE_DELIMITER_PENALTY = 100


class HeaderChoice(NamedTuple):
    """A row that could be the header, and the shape that the table would then have."""

    grid: CellGrid
    row_index: int  # This is its position among the grid's top rows.
    shape: str  # This is empty if the table is not understood.
    penalty: float = 0

    @property
    def row(self) -> CellRow:
        return self.grid.top_rows[self.row_index]

    @property
    def next_rows(self) -> list[CellRow]:
        """The rest of the grid's top rows."""
        return self.grid.top_rows[self.row_index + 1 :]


def find_header(grids: Sequence[CellGrid], user_columns: Mapping[str, str]) -> HeaderChoice | None:
    """Return the likeliest header in any of the grids, or None if nothing has two columns.

    `user_columns` maps a role to the column that the user has chosen for it.
    """
    choices = list(_possible_headers(grids, user_columns))
    if not choices:
        return _header_of_unknown_table(grids)
    # An edge list's last rows can look like a small matrix, so a matrix counts only if it is first.
    first_line = min(choice.row.line for choice in choices)
    choices = [
        choice for choice in choices if choice.shape != "matrix" or choice.row.line == first_line
    ]
    return min(choices, key=lambda choice: choice.penalty)


def find_row_name_column(header: Sequence[str], rows: Sequence[CellRow]) -> int | None:
    """Return the column that repeats the header's names, as in a matrix, if there is one."""
    header_names = {name.casefold() for name in header} - {""}
    width = max((len(row.cells) for row in rows), default=0)
    for column in sorted({*range(min(width, _MAX_ROW_NAME_COLUMNS)), width - 1}):
        cells = [row.cells[column] for row in rows if column < len(row.cells)]
        shared_names = {clean_name(cell).casefold() for cell in cells} & header_names
        names_most_rows = len(shared_names) > max(1, _MIN_NAMED_SHARE * len(rows))
        # Any column but the first must name every row.
        if names_most_rows and (column == 0 or len(shared_names) == len(rows)):
            return column
    return None


def count_coordinates(cells: Sequence[str]) -> int:
    """Count the cells that could be a coordinate: a number, or an angle such as 48°30'N."""
    return sum(is_number(cell) or not math.isnan(as_degrees(cell)) for cell in cells)


def _possible_headers(
    grids: Sequence[CellGrid], user_columns: Mapping[str, str]
) -> Iterator[HeaderChoice]:
    for grid in grids:
        for row_index, row in enumerate(grid.top_rows[:_MAX_HEADER_ROWS]):
            judgement = _judge_header(row.cells, grid.top_rows[row_index + 1 :], user_columns)
            if judgement is not None:
                shape, penalty = judgement
                penalty += _delimiter_penalty(grid, row, grids)
                yield HeaderChoice(grid, row_index, shape, penalty)


def _delimiter_penalty(grid: CellGrid, header: CellRow, grids: Sequence[CellGrid]) -> int:
    """Distrust spaces: they also stand in names and after other delimiters, as in "ID, X (m)"."""
    if grid.delimiter != " ":
        return 0
    other_rows = (row for other in grids if other is not grid for row in other.top_rows)
    has_other_delimiter = any(row.line == header.line and any(row.cells[1:]) for row in other_rows)
    return _SPACE_BESIDE_DELIMITER_PENALTY if has_other_delimiter else _SPACE_PENALTY


def _judge_header(
    cells: list[str], next_rows: Sequence[CellRow], user_columns: Mapping[str, str]
) -> tuple[str, float] | None:
    """Return the shape and the penalty if these cells could be the header, and otherwise None."""
    names = [clean_name(cell) for cell in cells]
    user_chose_shape = any(
        user_columns.get(role) for roles in REQUIRED_ROLES.values() for role in roles
    )
    if not user_chose_shape and find_row_name_column(names, next_rows) is not None:
        return "matrix", _MATRIX_PENALTY - _share_of_numbers(next_rows)

    roles = ColumnRoles(names[:_MAX_JUDGED_CELLS], lambda _: (), user_columns)
    penalties = _shape_penalties(names, roles, user_columns)
    if not penalties:
        return None
    shape = min(penalties, key=penalties.__getitem__)
    penalty = penalties[shape]

    # Names that fit only roughly might be the words of a title, so the cells must bear them out.
    is_like_next_row = bool(next_rows) and (
        abs(len(next_rows[0].cells) - len(cells)) <= len(cells) // 2
    )
    is_rough_fit = penalty > RoleFit.EXACT
    if is_rough_fit and not (is_like_next_row and _cells_suit_shape(shape, cells, next_rows)):
        return None
    # Columns that the user chose by number fit any row, so only its width tells it from a title.
    are_chosen_by_number = any(
        choice.isdecimal() and choice not in names for choice in user_columns.values()
    )
    if are_chosen_by_number and not is_like_next_row:
        penalty += _ODD_WIDTH_PENALTY
    if roles.best_fit("cluster") is not None:
        penalty -= _CLUSTER_COLUMN_BONUS
    return shape, penalty


def _shape_penalties(
    names: Sequence[str], roles: ColumnRoles, user_columns: Mapping[str, str]
) -> dict[str, float]:
    """Return, for each shape whose two required columns are there, the mean of their fits."""
    penalties = {}
    for shape, required in REQUIRED_ROLES.items():
        first_fit, second_fit = map(roles.best_fit, required)
        choices = [user_columns[role] for role in required if user_columns.get(role)]
        lacks_a_choice = any(find_column(choice, names) is None for choice in choices)
        if first_fit is None or second_fit is None or lacks_a_choice:
            continue
        penalty = (first_fit + second_fit) / 2
        # Columns called exactly x and y mean the plane. Otherwise degrees are the surest sign.
        if shape == "edges" or (shape == "points" and penalty > RoleFit.EXACT):
            penalty += _LESS_SURE_SHAPE_PENALTY
        penalties[shape] = penalty
    return penalties


def _cells_suit_shape(shape: str, header: Sequence[str], next_rows: Sequence[CellRow]) -> bool:
    """Tell whether an edge list's header is free of numbers, or coordinates follow any other."""
    if shape == "edges":
        return not any(map(is_number, header))
    return any(count_coordinates(row.cells[:_MAX_JUDGED_CELLS]) >= 2 for row in next_rows[:3])


def _share_of_numbers(rows: Sequence[CellRow]) -> float:
    """Return the share of numbers among the filled cells in the rows' top left corner."""
    sample = [cell for row in rows[:5] for cell in row.cells[:50] if cell]
    return sum(map(is_number, sample)) / len(sample)


def _header_of_unknown_table(grids: Sequence[CellGrid]) -> HeaderChoice | None:
    """Pick a header for a table that is not understood, so that its columns can be listed.

    It is the first of the largest set of rows that have the same width, of two cells or more.
    """
    best_choice = None
    most_rows = 0
    for grid in grids:
        if grid.delimiter == " ":  # Any prose would pass for a table.
            continue
        widths = [len(row.cells) for row in grid.top_rows]
        for width, row_count in Counter(widths).items():
            if width > 1 and row_count > most_rows:
                most_rows = row_count
                best_choice = HeaderChoice(grid, widths.index(width), shape="")
    return best_choice
