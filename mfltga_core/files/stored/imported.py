"""The user's own copy of a data set. docs/formats.md describes the folder."""

from __future__ import annotations

import json
import re
import threading
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath

from mfltga_core.base.errors import InputError
from mfltga_core.base.locations import data_folder
from mfltga_core.files.atomic import write_atomically
from mfltga_core.files.readers.bundle import Member
from mfltga_core.files.readers.instances import parse_instance, read_instance
from mfltga_core.files.readers.options import OWN_CLUSTERS, ReadOptions
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.problem import Problem

VERSION = 2
_MARKER = "format.json"
_SUFFIXES = (".clt", ".gtsp", ".tsp", ".csv", ".graphml", ".xlsx", ".xls", ".ods", ".cnf", ".mc")
_OPTIONS = ".options.json"  # beside a file that needs some
_LONGEST_NAME = 60  # four bytes a letter still fit a file name
_one_import = threading.Lock()


@dataclass
class Imported:
    added: list[str] = field(default_factory=list)
    present: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # each with its reason
    renamed: list[str] = field(default_factory=list)  # a sentence for each

    def __str__(self) -> str:
        counts = len(self.added), len(self.present), len(self.skipped)
        return "Instances added: {:,}. Already there: {:,}. Files skipped: {:,}.".format(*counts)


def imported_files() -> dict[str, Path]:
    folder = data_folder() / "instances"
    if not folder.is_dir():
        return {}
    return {path.stem: path for path in sorted(folder.iterdir()) if path.suffix in _SUFFIXES}


def read_imported(path: Path, options: ReadOptions) -> Problem:
    """With the options that it was imported with, unless others are given."""
    beside = path.with_name(path.name + _OPTIONS)
    try:
        stored = (
            ReadOptions.checked(json.loads(beside.read_bytes())) if beside.exists() else options
        )
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{beside} is damaged.") from error
    if options.zero_is_edge or options.zero_is_missing:
        stored = replace(stored, zero_is_edge=False, zero_is_missing=False)
    return read_instance(path, replace(stored, **options.given))


def import_instances(
    members: Sequence[Member],
    reserved: Collection[str] = (),
    progress: Callable[[int], object] = lambda _done: None,
    options: ReadOptions = ReadOptions(),  # noqa: B008 (frozen)
) -> Imported:
    """Copy every readable instance, unchanged. None is ever replaced or takes a reserved name."""
    outcome = Imported()
    with _one_import:
        for done, member in enumerate(members):
            progress(done)
            try:
                content = member.read()
                graph = parse_instance(content, member.name, options)
            except InputError as error:
                outcome.skipped.append(str(error))
                continue
            stem = _stem(graph, content)
            name, is_new = _name_for(stem, graph, reserved)
            if is_new:
                suffix = PureWindowsPath(member.name).suffix.lower()
                needed = (
                    replace(options, clusters=None) if OWN_CLUSTERS in graph.notices else options
                )
                usual = ".clt" if isinstance(graph, ClusteredGraph) else ".mc"
                _store(name + (suffix if suffix in _SUFFIXES else usual), content, needed)
                if name != stem:
                    outcome.renamed.append(
                        f"{member.name} is now {name}, since the name {stem} is taken."
                    )
            (outcome.added if is_new else outcome.present).append(name)
    if not outcome.added and not outcome.present:
        raise InputError(f"It holds no instance that can be read. {''.join(outcome.skipped[:1])}")
    return outcome


def _stem(graph: Problem, content: bytes) -> str:
    stem = re.sub(r"[^\w.+() -]", "_", graph.name[:_LONGEST_NAME]).strip(". -") or "instance"
    # The published twins share a file name. Whichever comes first, the plain name is Euclidean.
    if (
        isinstance(graph, ClusteredGraph)
        and not graph.euclidean
        and b"NON_EUC" in content[:8000].replace(b"\0", b"").upper()
    ):
        stem = stem.removesuffix("-noneuclidean") + "-noneuclidean"
    return stem


def _name_for(stem: str, graph: Problem, reserved: Collection[str]) -> tuple[str, bool]:
    """And whether it is new."""
    files = {name.casefold(): path for name, path in imported_files().items()}
    name, copy = stem, 1
    while (path := files.get(name.casefold())) or name.casefold() in reserved:
        with suppress(InputError):
            if path and read_imported(path, ReadOptions()).identity == graph.identity:
                return path.stem, False
        copy += 1
        name = f"{stem}-{copy}"
    return name, True


def _store(file_name: str, content: bytes, options: ReadOptions) -> None:
    folder = _writable_folder()
    beside = folder / (file_name + _OPTIONS)
    if options.given:
        write_atomically(beside, json.dumps(options.given).encode())
    else:
        beside.unlink(missing_ok=True)  # left by an instance that was deleted
    write_atomically(folder / file_name, content)


def _writable_folder() -> Path:
    folder, present = data_folder() / "instances", {"version": VERSION}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        found = (
            json.loads((folder / _MARKER).read_bytes())
            if (folder / _MARKER).exists()
            else {"version": 1}
        )
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error
    except ValueError:
        found = None
    if found == {"version": 1}:  # version 2 only adds to it
        write_atomically(folder / _MARKER, json.dumps(present).encode())
    elif found != present:
        raise InputError(f"{folder / _MARKER} is damaged, or comes from a newer version.")
    return folder
