"""Chooses where numba keeps machine code on disk, so that it is never stale and does not pile up.

numba notices a change to a function's own file, but not to the functions, constants and types
that the file imports. So each source file gets its own folder, `mfltga-FILE-INSTALLATION-VERSION`.
INSTALLATION is a digest (a short hash) of the file's path and the versions of numba and Python.
VERSION is a digest of the file's text and of every file of this project that it imports, directly
or not. An edit to any of those leads to a new, empty folder.
"""

from __future__ import annotations

import ast
import functools
import hashlib
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numba
import platformdirs

_PACKAGE = Path(__file__).resolve().parents[1]
# A folder that is unused for this long, 30 days, is removed, in case its installation has gone.
_MAX_UNUSED_SECONDS = 30 * 86_400
_DIGEST_LENGTH = 16
_DIGEST_PATTERN = "[0-9a-f]" * _DIGEST_LENGTH
# All threads share numba's setting for the cache folder.
_config_lock = threading.RLock()


@contextmanager
def cache_for(function: Callable[..., Any]) -> Iterator[None]:
    """Point numba at the cache folder of the function's source file, for the length of the block.

    Apply numba's decorator inside the block, since that is when numba chooses a folder.
    """
    with _config_lock:
        previous = numba.config.CACHE_DIR
        source = Path(function.__code__.co_filename).resolve()
        numba.config.CACHE_DIR = str(_prepare_folder(source))
        try:
            yield
        finally:
            numba.config.CACHE_DIR = previous


def is_first_start() -> bool:
    """Return whether no algorithm has been compiled yet. Their loops take longest to compile."""
    # numba writes an index file, *.nbi, for each function that it has compiled.
    filled_folders = {index.parents[1] for index in _cache_root().glob("mfltga-*/*/*.nbi")}
    sources = (_PACKAGE / "algorithms").rglob("*.py")
    return not any(_folder_for(source) in filled_folders for source in sources)


def _cache_root() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen or platformdirs.user_cache_dir("mfltga", appauthor=False))


@functools.cache
def _prepare_folder(source: Path) -> Path:
    """Return the source file's folder, marked as in use. Making a new one removes old ones."""
    folder = _folder_for(source)
    with suppress(OSError):  # If this place is read-only, numba falls back on another.
        if not folder.is_dir():
            name_without_version = folder.name.rpartition("-")[0]
            _remove_old_folders(name_without_version)
            folder.mkdir(parents=True)
        os.utime(folder)
    return folder


def _remove_old_folders(outdated_prefix: str) -> None:
    """Remove this project's folders that are long unused, or whose names have this prefix."""
    folders = list(_cache_root().glob(f"mfltga-*-{_DIGEST_PATTERN}-{_DIGEST_PATTERN}"))
    if not os.environ.get("NUMBA_CACHE_DIR"):
        # The root is ours alone, and may hold the first release's folders, named by one digest.
        folders += _cache_root().glob(_DIGEST_PATTERN)
    for folder in folders:
        with suppress(OSError):
            is_unused = time.time() - folder.stat().st_mtime > _MAX_UNUSED_SECONDS
            if is_unused or folder.name.startswith(outdated_prefix):
                shutil.rmtree(folder)


@functools.cache
def _folder_for(source: Path) -> Path:
    installation = _digest(f"{source} {numba.__version__} {sys.version}".encode())
    file_digests = [_read_source(path).digest for path in sorted(_with_all_imports(source))]
    version = _digest(" ".join(file_digests).encode())
    return _cache_root() / f"mfltga-{source.stem}-{installation}-{version}"


def _with_all_imports(source: Path) -> set[Path]:
    """Return the source file and every file of this project that it imports, directly or not."""
    reached = {source}
    waiting = [source]
    while waiting:
        new = _read_source(waiting.pop()).imports - reached
        waiting += new
        reached |= new
    return reached


class _SourceFile(NamedTuple):
    digest: str
    imports: set[Path]  # The files of this project that it imports at its top level.


@functools.cache
def _read_source(source: Path) -> _SourceFile:
    content = source.read_bytes()
    imports = set()
    for name in _imported_names(content):
        path = _PACKAGE.parent.joinpath(*name.split("."))
        for file in (path.with_suffix(".py"), path / "__init__.py"):
            if file.is_relative_to(_PACKAGE) and file.is_file():
                imports.add(file)
    return _SourceFile(_digest(content), imports)


def _imported_names(code: bytes) -> Iterator[str]:
    """Yield every dotted name that could be a module. `from a import b` yields "a" and "a.b"."""
    for statement in ast.parse(code).body:
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            yield str(statement.module)
            yield from (f"{statement.module}.{alias.name}" for alias in statement.names)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_DIGEST_LENGTH]
