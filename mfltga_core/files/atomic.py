"""Writing a file so that it is either whole or untouched."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mfltga_core.base.errors import InputError


def write_atomically(path: Path, content: bytes) -> None:
    with _draft_for(path) as draft:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path.resolve())


def check_writable(path: Path) -> None:
    """Refuse a destination before the work whose result would go there."""
    with _draft_for(path) as draft:
        draft.touch()


@contextmanager
def _draft_for(path: Path) -> Iterator[Path]:
    draft = Path(os.path.realpath(path)).parent / f".mfltga-{uuid.uuid4().hex}.part"
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot write {path}: it is a folder or a device, not a file.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"Cannot write {path}: it is read-only.")
        yield draft
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
