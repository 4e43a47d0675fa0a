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

import psutil

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MEGABYTE
from mfltga_core.files.readers.cells import WorkbookNumber
from mfltga_core.files.readers.spreadsheet.grid import TOP_ROW_COUNT, CellGrid, CellRow
from mfltga_core.files.readers.spreadsheet.memory_watch import MemoryWatch

# An .xls file begins with a signature of its own. All newer workbooks are zips.
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\3\4"
# A zip is a workbook if it has one of these entries, as .xlsx, .xlsb and .ods files do.
_WORKBOOK_ENTRIES = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
# Each entry in a zip's table of contents begins with this.
_ZIP_ENTRY_SIGNATURE = b"PK\1\2"

_MAX_ZIP_ENTRIES = 100_000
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


def check_entry_count(content: bytes, name: str) -> None:
    """Refuse a zip whose table of contents alone would fill the memory, before it is opened."""
    if content.count(_ZIP_ENTRY_SIGNATURE) > _MAX_ZIP_ENTRIES:
        raise InputError(f"{name} holds more than {_MAX_ZIP_ENTRIES:,} files and folders.")


def read_sheets(content: bytes) -> dict[str, CellGrid]:
    """Return the cells of each visible sheet, by the sheet's name."""
    if content.startswith(_ZIP_SIGNATURE):
        check_entry_count(content, "It")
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
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as process:
        try:
            with _watch_memory(process) as watch:
                output, errors = process.communicate(content, timeout=_MAX_PROCESS_SECONDS)
        except subprocess.TimeoutExpired:
            raise InputError(_TOO_LARGE) from None
        finally:
            process.kill()
    if watch.was_exceeded:
        raise InputError(_TOO_LARGE)
    if process.returncode:
        hit_a_limit = re.search(b"(?i)memory|limit|capacity overflow", errors)
        raise InputError(_TOO_LARGE if hit_a_limit else _DAMAGED)
    return output


def _watch_memory(process: subprocess.Popen[bytes]) -> MemoryWatch:
    """Wait until the script has started, and return a watch on its memory."""
    assert process.stdout
    try:
        # On Windows, `process` may be only a launcher, so the script gives its own id.
        return MemoryWatch(int(process.stdout.readline()), _MAX_PROCESS_MEMORY)
    except (ValueError, psutil.Error) as error:
        raise InputError("The reader of workbooks did not start. Save the sheet as CSV.") from error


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
