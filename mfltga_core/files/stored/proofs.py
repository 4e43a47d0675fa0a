"""Proved optima and bounds, kept in the data folder by the digest of their graph."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from mfltga_core.base.errors import InputError
from mfltga_core.base.locations import data_folder
from mfltga_core.files.atomic import write_atomically
from mfltga_core.problems.graphs.graph import ClusteredGraph, Proof

MOST_PROVED_VERTICES = 1000


class _Stored(BaseModel, allow_inf_nan=False):
    format: Literal["mfltga proof"] = "mfltga proof"
    version: Literal[1] = 1
    bound: float
    entries: tuple[int, ...]
    complete: bool


def with_remembered_proof(graph: ClusteredGraph) -> ClusteredGraph:
    """A file that is damaged or newer only means that the proof has to be made again."""
    if graph.coordinates is None and graph.vertex_count <= MOST_PROVED_VERTICES:
        with suppress(OSError, ValidationError, InputError):
            stored = _Stored.model_validate_json(_path(graph).read_bytes())
            return graph.with_proof(Proof(stored.bound, stored.entries, stored.complete))
    return graph


def remember(graph: ClusteredGraph, proof: Proof) -> None:
    try:
        _path(graph).parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {data_folder()}: {error.strerror}.") from error
    write_atomically(_path(graph), _Stored(**proof._asdict()).model_dump_json().encode())


def _path(graph: ClusteredGraph) -> Path:
    return data_folder() / "proofs" / f"{graph.digest}.json"
