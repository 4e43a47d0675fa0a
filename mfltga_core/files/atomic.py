"""Writing a file atomically, so that it is either replaced whole or left untouched.

The content goes to a temporary file in the same folder, which is then renamed to the destination.
"""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mfltga_core.base.errors import InputError


def write_atomically(path: Path, content: bytes) -> None:
    """Create or replace a file. Any failure is raised as an `InputError`."""
    with _temporary_beside(path) as temporary:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path.resolve())


def check_writable(path: Path) -> None:
    """Raise an `InputError` if `path` cannot be written. Call this before any lengthy work."""
    with _temporary_beside(path) as temporary:
        temporary.touch()


@contextmanager
def _temporary_beside(path: Path) -> Iterator[Path]:
    """Yield an unused path beside the destination, and afterwards delete whatever is left there."""
    folder = Path(os.path.realpath(path)).parent  # A symbolic link is followed, not replaced.
    temporary = folder / f".mfltga-{uuid.uuid4().hex}.part"
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot write {path}: it is a folder or a device, not a file.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"Cannot write {path}: it is read-only.")
        yield temporary
    except OSError as error:
        # Windows gives this error for a file that a program such as Excel has open.
        may_be_open = isinstance(error, PermissionError) and os.path.isfile(path)  # noqa: PTH113
        hint = " If another program has it open, close it there." if may_be_open else ""
        raise InputError(f"Cannot write {path}: {error.strerror}.{hint}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()
