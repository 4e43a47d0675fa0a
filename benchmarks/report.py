"""What the benchmarks share: their instances, their tables and their verdicts."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from pathlib import Path

from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.instances import read_instance
from mfltga_core.problems.graphs.graph import ClusteredGraph


def instances_from_command_line(
    about: str | None, names: Iterable[str] = ()
) -> dict[Path, ClusteredGraph]:
    """Read every file now, so that a bad one stops the benchmark before its first run."""
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("folder", type=Path, help="the folder of the published .clt files")
    folder = parser.parse_args().folder
    names = names or sorted(path.stem for path in folder.glob("*.clt"))
    try:
        return {path: read_instance(path) for path in (folder / f"{name}.clt" for name in names)}
    except InputError as error:
        parser.error(str(error))


def print_header(*titles: str) -> None:
    """Start a Markdown table."""
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def verdict(targets: Iterable[tuple[str, str, bool]]) -> int:
    """Print each target with what was measured, and give the exit status: 1 if any was missed."""
    print_header("Target", "Measured", "Verdict")
    missed = False
    for target, measured, met in targets:
        print_row(target, measured, "met" if met else "MISSED")
        missed |= not met
    return int(missed)
