"""Chooses where numba keeps machine code on disk, so that it is never stale and does not pile up.

numba notices a change to a function's own file, but not to the functions, constants and types
that the file imports. So each source file gets its own folder, `mfltga-FILE-INSTALLATION-VERSION`.
INSTALLATION is a digest (a short hash) of the file's path and the versions of numba and Python.
VERSION is a digest of the file's text and of every file of this project that it imports, directly
or not. An edit to any of those leads to a new, empty folder.

These folders are in the user's cache folder or, if that is read-only, in the installation. If
neither can be written to, nothing is kept and every process compiles for itself.
"""

from __future__ import annotations

import ast
import functools
import hashlib
import os
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numba
import platformdirs
from numba.core.ccallback import CFunc
from numba.core.dispatcher import Dispatcher

_PACKAGE = Path(__file__).resolve().parents[1]
# A folder that is unused for this long, 30 days, is removed, in case its installation has gone.
_MAX_UNUSED_SECONDS = 30 * 86_400
_DIGEST_LENGTH = 16
_DIGEST_PATTERN = "[0-9a-f]" * _DIGEST_LENGTH
# This environment variable tells worker processes that the user knows of the missing cache.
_NOTICE_GIVEN_VARIABLE = "MFLTGA_NO_CACHE_NOTICE_GIVEN"
_NO_CACHE_NOTICE = (
    "Compiled code cannot be kept, because its folder cannot be written to. The search is "
    "compiled again at every start. To avoid that wait, set NUMBA_CACHE_DIR to a writable folder."
)
# All threads share numba's setting for the cache folder.
_config_lock = threading.RLock()


@contextmanager
def cache_for(function: Callable[..., Any]) -> Iterator[None]:
    """Point numba at the cache folder of the function's source file, for the length of the block.

    Apply numba's decorator inside the block, since that is when numba chooses a folder. If no
    folder can be written to, the decorator's `cache=True` has no effect.
    """
    with _config_lock:
        folder = _prepare_folder(Path(function.__code__.co_filename).resolve())
        if folder is None:
            _give_notice_once()
        with _caching_in(folder) if folder else _caching_ignored():
            yield


def is_first_start() -> bool:
    """Return whether the cache has yet to be filled with an algorithm, the slowest to compile.

    Where there can be no cache, the answer is False, since later starts will be no quicker.
    """
    root = _cache_root()
    if root is None:
        return False
    # numba writes an index file, *.nbi, for each function that it has compiled.
    filled_folders = {index.parents[1].name for index in root.glob("mfltga-*/*/*.nbi")}
    sources = (_PACKAGE / "algorithms").rglob("*.py")
    return not any(_folder_name(source) in filled_folders for source in sources)


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = previous


@contextmanager
def _caching_ignored() -> Iterator[None]:
    """Make `njit` and `cfunc` ignore `cache=True`, for which numba has no setting.

    Otherwise numba would raise an error, or pick a folder of its own, where code can go stale.
    """
    originals = {kind: kind.enable_caching for kind in (Dispatcher, CFunc)}
    for kind in originals:
        kind.enable_caching = lambda _: None
    try:
        yield
    finally:
        for kind, original in originals.items():
            kind.enable_caching = original


def _give_notice_once() -> None:
    if _NOTICE_GIVEN_VARIABLE not in os.environ:
        os.environ[_NOTICE_GIVEN_VARIABLE] = "1"
        print(_NO_CACHE_NOTICE, file=sys.stderr)


def _cache_root() -> Path | None:
    """Return the first place for the cache's folders that can be written to, if there is one."""
    return next(filter(_make_writable_folder, _possible_roots()), None)


def _possible_roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    with suppress(RuntimeError):  # An account may have no home folder at all.
        in_home = Path(platformdirs.user_cache_dir("mfltga", appauthor=False))
        if in_home.is_absolute():
            yield in_home
    yield _PACKAGE / "__pycache__"


def _make_writable_folder(folder: Path) -> bool:
    """Create the folder if it is missing, and return whether a file can be written in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@functools.cache
def _prepare_folder(source: Path) -> Path | None:
    """Return the source file's folder, marked as in use, or None if it cannot be written to.

    Making a new one removes old ones.
    """
    root = _cache_root()
    if root is None:
        return None
    folder = root / _folder_name(source)
    if not folder.is_dir():
        name_without_version = folder.name.rpartition("-")[0]
        _remove_old_folders(root, name_without_version)
    if not _make_writable_folder(folder):
        return None
    with suppress(OSError):
        os.utime(folder)
    return folder


def _remove_old_folders(root: Path, outdated_prefix: str) -> None:
    """Remove this project's folders that are long unused, or whose names have this prefix."""
    folders = list(root.glob(f"mfltga-*-{_DIGEST_PATTERN}-{_DIGEST_PATTERN}"))
    if not os.environ.get("NUMBA_CACHE_DIR"):
        # The root is ours alone, and may hold the first release's folders, named by one digest.
        folders += root.glob(_DIGEST_PATTERN)
    for folder in folders:
        with suppress(OSError):
            is_unused = time.time() - folder.stat().st_mtime > _MAX_UNUSED_SECONDS
            if is_unused or folder.name.startswith(outdated_prefix):
                shutil.rmtree(folder)


@functools.cache
def _folder_name(source: Path) -> str:
    installation = _digest(f"{source} {numba.__version__} {sys.version}".encode())
    file_digests = [_read_source(path).digest for path in sorted(_with_all_imports(source))]
    version = _digest(" ".join(file_digests).encode())
    return f"mfltga-{source.stem}-{installation}-{version}"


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
