"""Run as a script: a workbook on standard input becomes lines of JSON, each a sheet or a row.

The library lays a sheet out in full, and ends its process if one far cell makes that too large.
"""

import contextlib
import io
import json
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def main(most_memory: int, most_output: int) -> None:
    with contextlib.suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        print(json.dumps(about.name))
        sheet = book.get_sheet_by_name(about.name)
        rows = sheet.to_python(skip_empty_area=False)
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            for row in rows[top + 1 : bottom + 1]:  # one cluster's name beside all its rows
                row[left : left + 1] = rows[top][left : left + 1]
        for number, row in enumerate(rows, start=1):
            while row and row[-1] == "":
                row.pop()
            if row:
                most_output -= sys.stdout.write(json.dumps([number, *row], default=str) + "\n")
            if most_output < 0:
                raise MemoryError


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
