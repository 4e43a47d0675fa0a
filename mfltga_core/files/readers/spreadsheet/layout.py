"""Work out the layout of a table: its header, its shape, and which column has which role.

The shape says what the rows are: "points" in the plane, "places" on the globe, "edges", or the rows
of a "matrix" of weights. A role is what a column stands for, such as x, cluster or weight.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.column_roles import ColumnRoles, could_be_clusters, could_be_weights
from mfltga_core.files.readers.names import clean_name
from mfltga_core.files.readers.options import PREVIEW_ROWS, FilePreview, ReadOptions
from mfltga_core.files.readers.spreadsheet.grid import CellGrid, CellRow
from mfltga_core.files.readers.spreadsheet.header import (
    REQUIRED_ROLES,
    HeaderChoice,
    count_coordinates,
    find_header,
    find_row_name_column,
)

# A guess from a column's values looks at this many rows. A matrix's rows are much longer.
_SAMPLED_ROWS = 5000
_SAMPLED_MATRIX_ROWS = 200


@dataclass(frozen=True, eq=False)
class TableLayout:
    """A table's cells, together with what is known about how to read them."""

    grid: CellGrid
    header: CellRow  # It has no cells if the table begins straight away with its data.
    shape: str  # This is empty if the table is not understood.
    roles: ColumnRoles

    @property
    def is_understood(self) -> bool:
        return bool(self.shape)

    def rows(self) -> Iterator[CellRow]:
        """Yield all rows below the header, each with exactly one cell for every column."""
        width = len(self.roles.column_names)
        required_roles = REQUIRED_ROLES.get(self.shape, ())
        last_required_column = max(
            (self.roles.column_of.get(role, 0) for role in required_roles), default=0
        )
        for cells, line, _ in self.grid.rows_below(self.header):
            if cells == self.header.cells:  # The header repeats where two files were joined.
                continue
            if any(cells[width:]):
                raise InputError(
                    f"Line {line}: the row has more cells than the header's {width}. "
                    f"Put quotes around a cell that holds {self.grid.delimiter or ','!r}."
                )
            if len(cells) <= last_required_column:
                raise InputError(f"Line {line}: the row lacks its last cells. Is the file cut off?")
            padding = [""] * (width - len(cells))
            yield CellRow(cells[:width] + padding, line)

    @property
    def first_rows(self) -> list[CellRow]:
        """The first rows below the header, as they stand in the file."""
        return [row for row in self.grid.top_rows if row.line > self.header.last_line]

    def fill_preview(self, preview: FilePreview) -> None:
        preview.columns = self.roles.column_names
        preview.rows = [row.cells for row in self.first_rows[:PREVIEW_ROWS]]
        preview.roles = self.roles.column_name_of
        preview.shape = self.shape

    def raise_first_problem(self) -> None:
        """Refuse the table if anything went wrong in giving its columns their roles."""
        if self.roles.problems:
            problem = self.roles.problems[0]
            raise self.roles.error(f"Line {self.header.line}: {problem[0].lower()}{problem[1:]}")


def find_layout(grids: Iterable[CellGrid], options: ReadOptions) -> TableLayout | None:
    """Return the layout of the likeliest of these ways to split one file into cells.

    Return None if none of them gives two columns.
    """
    choice = find_header(list(grids), options.columns)
    if choice is None:
        return None
    header = choice.row
    names = header.cells
    if _is_data_row(choice, options):
        # An empty header that ends on the line above leaves this row to be read as data.
        header = CellRow([], line=header.line, last_line=header.line - 1)
        names = [""] * len(names)
    elif _lacks_corner_cell(choice):
        names = ["", *names]

    sample_size = _SAMPLED_MATRIX_ROWS if choice.shape == "matrix" else _SAMPLED_ROWS
    sample: list[CellRow] = []

    def sample_values(column: int) -> list[str]:
        if not sample:  # The rows are read only if some guess needs them.
            sample.extend(islice(choice.grid.rows_below(header), sample_size))
        return [row.cells[column] if column < len(row.cells) else "" for row in sample]

    roles = ColumnRoles(_unique_column_names(names), sample_values, options.columns)
    _assign_roles(roles, choice.shape, options)
    return TableLayout(choice.grid, header, choice.shape, roles)


def _assign_roles(roles: ColumnRoles, shape: str, options: ReadOptions) -> None:
    if shape == "matrix":
        return  # `matrix_table` assigns them, once it knows which columns hold weights.
    if shape == "edges":
        roles.assign_by_name("from_cluster", "to_cluster", "from", "to", "weight")
        roles.assign_by_values("weight", could_be_weights)
        return
    roles.assign_by_name(*REQUIRED_ROLES.get(shape, ()), "cluster", "source")
    if options.clusters is None:
        roles.assign_by_values("cluster", could_be_clusters)
    roles.assign_by_name("name")


def _is_data_row(choice: HeaderChoice, options: ReadOptions) -> bool:
    """Tell whether the supposed header holds numbers, and no column is needed by its name."""
    if choice.shape == "matrix":
        return False
    required_roles = REQUIRED_ROLES.get(choice.shape, ())
    are_chosen_by_number = all(options.columns.get(role, "").isdecimal() for role in required_roles)
    return are_chosen_by_number and count_coordinates(choice.row.cells) >= 2


def _lacks_corner_cell(choice: HeaderChoice) -> bool:
    """Tell whether the header has no cell above the rows' names, as in files written by R."""
    names = choice.row.cells
    rows = choice.next_rows
    if not rows:
        return False
    if choice.shape == "matrix":
        row_names = [clean_name(row.cells[0]) for row in rows if row.cells[0]]
        return clean_name(names[0]) in row_names and find_row_name_column(names, rows) == 0
    # In other tables, R names the rows 1, 2, 3...
    return all(
        len(row.cells) == len(names) + 1 and row.cells[0] == str(number)
        for number, row in enumerate(rows, start=1)
    )


def _unique_column_names(cells: Sequence[str]) -> list[str]:
    """Return a different name for each column, using its number if its cell is blank or repeats."""
    names: dict[str, None] = {}  # This serves as a set that keeps its order.
    for number, name in enumerate(map(clean_name, cells), start=1):
        if name in names:
            name = f"{name} (column {number})"
        names[name or f"column {number}"] = None
        # An earlier column may happen to have the name that was just made up.
        while len(names) < number:
            names[f"column {number}.{len(names)}"] = None
    return list(names)
