"""Read the sheets of a workbook (an Excel or OpenDocument spreadsheet) as rows of text cells.

The workbook is opened in a separate process, by the script `workbook_process`, so that one that is
damaged or huge cannot bring down this process. The script prints a line of JSON for each row.
"""

from __future__ import annotations

import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MEGABYTE
from mfltga_core.files.readers.cells import WorkbookNumber
from mfltga_core.files.readers.spreadsheet.grid import TOP_ROW_COUNT, CellGrid, CellRow

# An .xls file begins with a signature of its own. All newer workbooks are zips.
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\3\4"
# A zip is a workbook if it has one of these entries, as .xlsx, .xlsb and .ods files do.
_WORKBOOK_ENTRIES = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}

_MAX_PROCESS_MEMORY = 1500 * MEGABYTE
_MAX_PROCESS_SECONDS = 120
_DAMAGED = "The workbook is damaged, cut off or locked with a password."
_TOO_LARGE = "The workbook is too large: a sheet may have a stray cell far from its table."


def could_be_workbook(content: bytes) -> bool:
    """Tell whether the file begins as a workbook does. Any other zip begins that way too."""
    return content.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE))


def is_zipped_workbook(file: Path | IO[bytes]) -> bool:
    """Tell whether the file is a zip that holds a workbook's own entries."""
    entries = _zip_entries(file) or []
    return any(entry.filename in _WORKBOOK_ENTRIES for entry in entries)


def read_sheets(content: bytes) -> dict[str, CellGrid]:
    """Return the cells of each visible sheet, by the sheet's name."""
    if content.startswith(_ZIP_SIGNATURE):
        _check_zip(io.BytesIO(content))
    lines_of_sheet: dict[str, list[bytes]] = {}
    current_lines: list[bytes] = []
    for line in _convert_to_json_lines(content).splitlines():
        is_sheet_name = line.startswith(b'"')
        if is_sheet_name:
            current_lines = []
            lines_of_sheet[json.loads(line)] = current_lines
        else:
            current_lines.append(line)

    sheets = {}
    for name, lines in lines_of_sheet.items():
        top_rows = list(islice(_parse_rows(lines), TOP_ROW_COUNT))
        sheets[name] = CellGrid(top_rows, rows_below=partial(_parse_rows, lines))
    return sheets


def _zip_entries(file: Path | IO[bytes]) -> list[zipfile.ZipInfo] | None:
    """Return the zip's table of contents, or None if it cannot be read."""
    try:
        with zipfile.ZipFile(file) as archive:
            return archive.infolist()
    except (zipfile.BadZipFile, OSError, RuntimeError, ValueError):
        return None


def _check_zip(file: IO[bytes]) -> None:
    entries = _zip_entries(file)
    if entries is None:
        raise InputError(_DAMAGED)
    if not is_zipped_workbook(file):
        raise InputError("This is a zip, and not a workbook. Import it, or unpack it.")
    if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"It unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE:,} MB."
        )


def _convert_to_json_lines(content: bytes) -> bytes:
    script = Path(__file__).with_name("workbook_process.py")
    # The flag -P keeps the script's folder off the import path, where it could hide a library.
    command = [sys.executable, "-P", str(script), str(_MAX_PROCESS_MEMORY), str(MAX_FILE_BYTES)]
    try:
        process = subprocess.run(
            command, input=content, capture_output=True, timeout=_MAX_PROCESS_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise InputError(_TOO_LARGE) from None
    if process.returncode:
        hit_a_limit = re.search(b"(?i)memory|limit", process.stderr)
        raise InputError(_TOO_LARGE if hit_a_limit else _DAMAGED)
    return process.stdout


def _parse_rows(lines: list[bytes], header: CellRow | None = None) -> Iterator[CellRow]:
    """Yield the rows that are not blank: all of them, or those below the header."""
    for line in lines:
        number, *values = json.loads(line)
        cells = list(map(_cell_text, values))
        if any(cells) and (header is None or number > header.last_line):
            yield CellRow(cells, line=number, last_line=number)


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return WorkbookNumber(repr(value).removesuffix(".0"))
    return str(value).strip()
