"""A cache on disk of what has been proved about the optimum of each graph.

Proving an optimum takes an integer program, which is slow (see "The exact optimum" in
docs/algorithm.md). Its result, a `Proof`, is stored in the user's data folder. The file is named
after the graph's digest, a hash of its content, so it is found whichever file the graph came from.
"""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from mfltga_core.base.errors import InputError
from mfltga_core.base.locations import data_folder
from mfltga_core.files.atomic import write_atomically
from mfltga_core.problems.graphs.graph import ClusteredGraph, Proof

# No proof is attempted for a larger graph.
MOST_PROVED_VERTICES = 1000


class _ProofFile(BaseModel, allow_inf_nan=False):
    """The JSON content of a proof's file."""

    format: Literal["mfltga proof"] = "mfltga proof"
    version: Literal[1] = 1
    bound: float  # No tree costs less than this.
    entries: tuple[int, ...]  # the vertex at which the best tree found enters each cluster
    complete: bool  # whether that tree was proved to be optimal


def with_stored_proof(graph: ClusteredGraph) -> ClusteredGraph:
    """Return the graph with its stored proof attached, or unchanged if it has none.

    A file that is damaged or from a newer version is ignored, since the proof can be made again.
    """
    # A graph with coordinates needs no proof, because a formula gives its optimum.
    if graph.coordinates is None and graph.vertex_count <= MOST_PROVED_VERTICES:
        with suppress(OSError, ValidationError, InputError):
            stored = _ProofFile.model_validate_json(_proof_path(graph).read_bytes())
            return graph.with_proof(Proof(stored.bound, stored.entries, stored.complete))
    return graph


def store_proof(graph: ClusteredGraph, proof: Proof) -> None:
    """Write a graph's proof to the data folder, in place of any earlier one."""
    try:
        _proof_path(graph).parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {data_folder()}: {error.strerror}.") from error
    stored = _ProofFile(**proof._asdict())
    write_atomically(_proof_path(graph), stored.model_dump_json().encode())


def _proof_path(graph: ClusteredGraph) -> Path:
    return data_folder() / "proofs" / f"{graph.digest}.json"
