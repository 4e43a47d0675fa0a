"""A workbook's sheets as cells."""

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
from mfltga_core.files.readers.cells import Exact
from mfltga_core.files.readers.spreadsheet.grid import HEAD_ROWS, Grid, Row

_ZIP, _OLD_EXCEL = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MOST_MEMORY, _MOST_SECONDS = 1500 * MEGABYTE, 120
_DAMAGED = "The workbook is damaged, cut off or locked with a password."


def is_packed(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def is_zipped_workbook(file: Path | IO[bytes]) -> bool:
    return not _PARTS.isdisjoint(entry.filename for entry in _listing(file) or ())


def sheets(content: bytes) -> dict[str, Grid]:
    if content.startswith(_ZIP):
        _check_zip(io.BytesIO(content))
    lines: dict[str, list[bytes]] = {}
    for line in _converted(content).splitlines():
        if line.startswith(b'"'):
            sheet = lines[json.loads(line)] = []
        else:
            sheet.append(line)
    return {
        name: Grid(list(islice(_rows(own), HEAD_ROWS)), partial(_rows, own))
        for name, own in lines.items()
    }


def _listing(file: Path | IO[bytes]) -> list[zipfile.ZipInfo] | None:
    try:
        with zipfile.ZipFile(file) as archive:
            return archive.infolist()
    except (zipfile.BadZipFile, OSError, RuntimeError, ValueError):
        return None


def _check_zip(file: IO[bytes]) -> None:
    if (entries := _listing(file)) is None:
        raise InputError(_DAMAGED)
    if not is_zipped_workbook(file):
        raise InputError("This is a zip, and not a workbook. Import it, or unpack it.")
    if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"It unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE:,} MB."
        )


def _converted(content: bytes) -> bytes:
    script = Path(__file__).with_name("workbook_process.py")
    line = [sys.executable, "-P", str(script), str(_MOST_MEMORY), str(MAX_FILE_BYTES)]
    too_large = "The workbook is too large: a sheet may have a stray cell far from its table."
    try:
        done = subprocess.run(line, input=content, capture_output=True, timeout=_MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(too_large) from None
    if done.returncode:
        raise InputError(too_large if re.search(b"(?i)memory|limit", done.stderr) else _DAMAGED)
    return done.stdout


def _rows(lines: list[bytes], header: Row | None = None) -> Iterator[Row]:
    for line in lines:
        number, *values = json.loads(line)
        if any(cells := list(map(_cell, values))) and (not header or number > header.last_line):
            yield Row(cells, number, number)


def _cell(value: object) -> str:
    return Exact(repr(value).removesuffix(".0")) if isinstance(value, float) else str(value).strip()
