"""Proving an optimum within a time. The solver overruns its own limit, so its process is ended."""

from __future__ import annotations

import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, wait
from contextlib import suppress

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.execution.executors import one_process
from mfltga_core.files.stored.proofs import MOST_PROVED_VERTICES, remember
from mfltga_core.problems.graphs import program
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.optimum import exact_optimum

USUAL_SECONDS = 120
_SOLVERS_SHARE = 0.85  # of the time left, so that it can usually report its bound


def proved(
    graph: ClusteredGraph, seconds: float, watch: Callable[[float], object] = lambda _: None
) -> ClusteredGraph:
    """The graph with what could be proved, which is remembered.

    `watch` is told the seconds spent, and may raise to cancel.
    """
    if exact_optimum(graph):
        return graph
    if graph.vertex_count > MOST_PROVED_VERTICES:
        raise InputError(f"A proof can be tried for up to {MOST_PROVED_VERTICES:,} vertices.")
    began, process, proof = time.monotonic(), one_process(niceness=5), graph.proof
    try:
        for stage in ("tree", "bound", "proof")[bool(proof) :]:
            allowed = _SOLVERS_SHARE * max(began + seconds - time.monotonic(), 0)
            if proof is None:
                future = process.submit(program.first_tree, graph)
            else:
                future = process.submit(program.solve, graph, proof, allowed, stage == "bound")
            while not wait([future], 0.1).done and time.monotonic() < began + seconds:
                watch(time.monotonic() - began)
            if not future.done():
                break
            with suppress(BrokenExecutor, MemoryError):
                remember(graph, proof := future.result())
            if future.exception() or (proof and proof.complete):
                break
    finally:
        process.shutdown(kill_workers=True)
    return graph.with_proof(proof) if proof else graph
