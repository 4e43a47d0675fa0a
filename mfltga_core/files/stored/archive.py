"""A zip of one JSON document and plain arrays. Reading one runs no code and writes no file."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from tokenize import TokenError
from typing import Any

import numpy as np

from mfltga_core.base.arrays import Array
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MEGABYTE

_DOCUMENT = "run.json"
_MAX_DOCUMENT_BYTES = 4 * MEGABYTE
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, OverflowError)
_CONTENT_FAULTS = (KeyError, ValueError, TypeError, SyntaxError, TokenError)

FOREIGN = "It is not a saved run."
DAMAGED = "It is cut off or damaged."


def pack(document: Mapping[str, Any], arrays: Mapping[str, Array]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        with archive.open(_DOCUMENT, "w") as entry:
            entry.write(json.dumps(document, indent=1).encode())
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as entry:
                np.lib.format.write_array(entry, np.ascontiguousarray(array), (1, 0), False)
        _check_sizes(archive, content.tell())  # never write what could not be opened
    return content.getvalue()


class Archive:
    def __init__(self, content: bytes) -> None:
        if not content.startswith(b"PK"):
            raise InputError(FOREIGN if content else "It is empty.")
        _check_file_size(len(content))
        with _reading():
            self._zip = zipfile.ZipFile(io.BytesIO(content))
            if _DOCUMENT not in self._zip.namelist():
                raise InputError(FOREIGN)
            _check_sizes(self._zip, len(content))
            if self._zip.getinfo(_DOCUMENT).file_size > _MAX_DOCUMENT_BYTES:
                raise InputError(FOREIGN)
            self.document: object = json.loads(self._read(_DOCUMENT))

    def arrays(self, folder: str) -> dict[str, Array]:
        names = {name for name in self._zip.namelist() if name.startswith(folder)}
        with _reading():
            return {name[len(folder) :].removesuffix(".npy"): self._array(name) for name in names}

    def _array(self, name: str) -> Array:
        """Unlike np.load, this never allocates what a header merely claims."""
        content = self._read(name)
        stream = io.BytesIO(content)
        np.lib.format.read_magic(stream)
        shape, by_columns, dtype = np.lib.format.read_array_header_1_0(stream)
        if by_columns or dtype.kind not in "biuf":
            raise InputError(DAMAGED)
        values = np.frombuffer(content, dtype, offset=stream.tell()).reshape(shape)
        if dtype.kind == "b":
            return values.view(np.uint8).astype(np.bool_)
        return values.astype(dtype.newbyteorder("="))

    def _read(self, name: str) -> bytes:
        entry = self._zip.getinfo(name)
        if entry.compress_type not in {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise InputError(DAMAGED)  # other methods unpack without a bound
        with self._zip.open(entry) as file:
            return file.read(entry.file_size)


def _check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"A saved run may take at most {MAX_FILE_BYTES // MEGABYTE} MB.")


def _check_sizes(archive: zipfile.ZipFile, packed: int) -> None:
    _check_file_size(packed)
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"A saved run may unpack to at most {MAX_UNPACKED_BYTES // MEGABYTE} MB.")


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _ZIP_FAULTS + _CONTENT_FAULTS as error:
        raise InputError(DAMAGED) from error
