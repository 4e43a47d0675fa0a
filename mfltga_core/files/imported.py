"""The user's own copy of a data set. docs/formats.md describes the folder."""

from __future__ import annotations

import json
import re
import threading
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from mfltga_core.base.errors import InputError
from mfltga_core.base.locations import data_folder
from mfltga_core.files.atomic import write_atomically
from mfltga_core.files.bundle import Member
from mfltga_core.files.instances import parse_instance, read_instance
from mfltga_core.files.text import decode
from mfltga_core.problems.graphs.graph import ClusteredGraph

VERSION = 1
_MARKER = "format.json"
_SUFFIXES = (".clt", ".gtsp", ".tsp", ".csv", ".graphml")
_LONGEST_NAME = 60  # four bytes a letter still fit a file name
_one_import = threading.Lock()


@dataclass
class Imported:
    added: list[str] = field(default_factory=list)
    present: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # each with its reason

    def __str__(self) -> str:
        counts = len(self.added), len(self.present), len(self.skipped)
        return "Instances added: {:,}. Already there: {:,}. Files skipped: {:,}.".format(*counts)


def imported_files() -> dict[str, Path]:
    folder = data_folder() / "instances"
    if not folder.is_dir():
        return {}
    return {path.stem: path for path in sorted(folder.iterdir()) if path.suffix in _SUFFIXES}


def import_instances(
    members: Sequence[Member],
    reserved: Collection[str] = (),
    progress: Callable[[int], object] = lambda _done: None,
) -> Imported:
    """Copy every readable instance, unchanged. None is ever replaced or takes a reserved name."""
    outcome = Imported()
    with _one_import:
        for done, member in enumerate(members):
            progress(done)
            try:
                content = member.read()
                graph = parse_instance(content, member.name)
            except InputError as error:
                outcome.skipped.append(str(error))
                continue
            name, is_new = _name_for(graph, content, reserved)
            if is_new:
                suffix = PureWindowsPath(member.name).suffix.lower()
                file_name = name + (suffix if suffix in _SUFFIXES else _SUFFIXES[0])
                write_atomically(_writable_folder() / file_name, content)
            (outcome.added if is_new else outcome.present).append(name)
    if not outcome.added and not outcome.present:
        raise InputError(f"It holds no instance that can be read. {''.join(outcome.skipped[:1])}")
    return outcome


def _name_for(graph: ClusteredGraph, content: bytes, reserved: Collection[str]) -> tuple[str, bool]:
    stem = re.sub(r"[^\w.+() -]", "_", graph.name[:_LONGEST_NAME]).strip(". -") or "instance"
    # The published twins share a file name. Whichever comes first, the plain name is Euclidean.
    if not graph.euclidean and "NON_EUC" in decode(content)[:2000].upper():
        stem = stem.removesuffix("-noneuclidean") + "-noneuclidean"
    files = {name.casefold(): path for name, path in imported_files().items()}
    name, copy = stem, 1
    while (path := files.get(name.casefold())) or name.casefold() in reserved:
        if path and _holds(path, graph, content):
            return path.stem, False
        copy += 1
        name = f"{stem}-{copy}"
    return name, True


def _holds(path: Path, graph: ClusteredGraph, content: bytes) -> bool:
    try:
        return path.read_bytes() == content or read_instance(path).digest == graph.digest
    except (InputError, OSError):
        return False


def _writable_folder() -> Path:
    folder = data_folder() / "instances"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not (folder / _MARKER).exists():
            write_atomically(folder / _MARKER, json.dumps({"version": VERSION}).encode())
        known = json.loads((folder / _MARKER).read_bytes()) == {"version": VERSION}
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error
    except ValueError:
        known = False
    if not known:
        raise InputError(f"{folder / _MARKER} is damaged, or comes from a newer version.")
    return folder
