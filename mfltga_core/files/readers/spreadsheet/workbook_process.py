"""A script that converts a workbook (such as an Excel file) on standard input to lines of JSON.

For each visible sheet it prints the sheet's name as a string, and then a list for each row that is
not empty: the row's number from 1, followed by its cells. Its two arguments limit its memory and
its output, in bytes. Before it reads anything it prints its process id, so that the caller can
watch its memory too.

`workbook` runs this in a separate process because the library, calamine, holds every cell of a
sheet's rectangle in memory, and ends its process if one faraway cell makes that too large.
"""

import contextlib
import io
import json
import os
import sys
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_BYTES_PER_CELL = 8  # A row is a list, which takes at least this much even for an empty cell.


def main(max_memory: int, max_output: int) -> None:
    _limit_memory(max_memory)
    print(os.getpid(), flush=True)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    written = 0
    for metadata in workbook.sheets_metadata:
        if metadata.typ != SheetTypeEnum.WorkSheet or metadata.visible != SheetVisibleEnum.Visible:
            continue
        print(json.dumps(metadata.name))
        sheet = workbook.get_sheet_by_name(metadata.name)
        last_row, last_column = sheet.end or (0, 0)
        if (last_row + 1) * (last_column + 1) * _BYTES_PER_CELL > max_memory:
            raise MemoryError
        for number, row in enumerate(_read_rows(sheet), start=1):
            while row and row[-1] == "":
                row.pop()
            if row:
                written += sys.stdout.write(json.dumps([number, *row], default=str) + "\n")
            if written > max_output:
                raise MemoryError  # The caller reports this error as a workbook that is too large.


def _limit_memory(max_bytes: int) -> None:
    """Limit this process's memory, where the operating system allows that."""
    with contextlib.suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (max_bytes, max_bytes))


def _read_rows(sheet: CalamineSheet) -> list[list[Any]]:
    """Return the sheet's rows, repeating a merged cell's value in each row that it spans.

    People merge cells to write a group's name once beside all its rows.
    """
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            # A slice, unlike an index, does not fail if the merged cell lies beyond the data.
            row[left : left + 1] = rows[top][left : left + 1]
    return rows


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
