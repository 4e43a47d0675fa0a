"""A disk cache of machine code that cannot go stale, and does not pile up.

Numba notices a change to a function's own file, but not to the functions, constants and types
that it imports. So a module's folder is named after its source and all of ours that it imports.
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
from typing import Any

import numba
import platformdirs

_PACKAGE = Path(__file__).resolve().parents[1]
_UNUSED_SECONDS = 30 * 86_400  # then a folder is taken for an installation that is gone
_DIGEST = "[0-9a-f]" * 16
_setting = threading.RLock()


@contextmanager
def cache_for(function: Callable[..., Any]) -> Iterator[None]:
    """While numba's decorators run, which is when they choose a folder."""
    with _setting:
        previous = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(_claimed(Path(function.__code__.co_filename).resolve()))
        try:
            yield
        finally:
            numba.config.CACHE_DIR = previous


def first_start() -> bool:
    """Whether no algorithm, whose loops take longest, has been compiled on this machine yet."""
    cached = {index.parents[1] for index in _root().glob("mfltga-*/*/*.nbi")}
    sources = (_PACKAGE / "algorithms").rglob("*.py")
    return not any(_folder(source) in cached for source in sources)


def _root() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("mfltga", False))


@functools.cache
def _claimed(source: Path) -> Path:
    """The source's folder, marked as in use. Those of its other versions are removed."""
    folder = _folder(source)
    with suppress(OSError):  # numba falls back on another place where this one is read-only
        if not folder.is_dir():
            _remove_old(folder.name.rpartition("-")[0])
            folder.mkdir(parents=True)
        os.utime(folder)
    return folder


def _remove_old(replaced: str) -> None:
    ours = list(_root().glob(f"mfltga-*-{_DIGEST}-{_DIGEST}"))
    if not os.environ.get("NUMBA_CACHE_DIR"):  # the first release named folders by a digest alone
        ours += _root().glob(_DIGEST)
    for folder in ours:
        with suppress(OSError):
            unused = time.time() - folder.stat().st_mtime > _UNUSED_SECONDS
            if unused or folder.name.startswith(replaced):
                shutil.rmtree(folder)


@functools.cache
def _folder(source: Path) -> Path:
    reached, waiting = {source}, [source]
    while waiting:
        waiting += (new := _read(waiting.pop())[1] - reached)
        reached |= new
    installation = _digest(f"{source} {numba.__version__} {sys.version}".encode())
    version = _digest(" ".join(_read(path)[0] for path in sorted(reached)).encode())
    return _root() / f"mfltga-{source.stem}-{installation}-{version}"


@functools.cache
def _read(source: Path) -> tuple[str, set[Path]]:
    """A file's digest, and the files of this package that it imports."""
    content, names = source.read_bytes(), []
    for node in ast.parse(content).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
    paths = [_PACKAGE.parent.joinpath(*name.split(".")) for name in names]
    files = [file for path in paths for file in (path.with_suffix(".py"), path / "__init__.py")]
    return _digest(content), {f for f in files if f.is_relative_to(_PACKAGE) and f.is_file()}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
