"""Tries to prove the optimum of a clustered shortest-path tree problem within a time limit.

A *proof* (`problems.graphs.graph.Proof`) holds the best tree found and a lower bound on the cost
of any tree, and is *complete* once that tree is known to be optimal. It comes from an integer
program, which docs/algorithm.md describes under "The exact optimum". The solver overruns its own
time limit, so it works in a separate process that can be killed.
"""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, wait
from contextlib import suppress

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.execution.process import DEFAULT_NICENESS, single_process_executor
from mfltga_core.files.stored.proofs import MOST_PROVED_VERTICES, store_proof
from mfltga_core.problems.graphs import program
from mfltga_core.problems.graphs.graph import ClusteredGraph, Proof
from mfltga_core.problems.graphs.optimum import exact_optimum

PROOF_SECONDS = 120
# The solver is allowed this share of the time left, so that it can usually report before it is
# killed.
_SOLVER_TIME_SHARE = 0.85
_POLL_SECONDS = 0.1


def prove_optimum(
    graph: ClusteredGraph, seconds: float, progress: Callable[[float], object] = lambda _: None
) -> ClusteredGraph:
    """Return the graph with as much of a proof as `seconds` allow. The proof is also saved to disk.

    `progress` is called often with the seconds spent, and may raise an exception to cancel.
    """
    if exact_optimum(graph):
        return graph
    if graph.vertex_count > MOST_PROVED_VERTICES:
        raise InputError(f"A proof can be tried for up to {MOST_PROVED_VERTICES:,} vertices.")
    began = time.monotonic()
    deadline = began + seconds
    proof = graph.proof
    # First find a good tree, unless an earlier attempt left one. Then get a quick lower bound from
    # the relaxed program, whose variables may be fractions. Then solve the exact program.
    stages = ["relaxed", "exact"] if proof else ["first tree", "relaxed", "exact"]
    executor = single_process_executor(DEFAULT_NICENESS)
    try:
        for stage in stages:
            if proof is None:
                future = executor.submit(program.find_first_tree, graph)
            else:
                solver_seconds = _SOLVER_TIME_SHARE * max(deadline - time.monotonic(), 0)
                is_relaxed = stage == "relaxed"
                future = executor.submit(program.solve, graph, proof, solver_seconds, is_relaxed)
            while not wait([future], _POLL_SECONDS).done and time.monotonic() < deadline:
                progress(time.monotonic() - began)
            if not future.done():
                break
            # If the solver crashes or runs out of memory, the previous stage's proof is kept.
            with suppress(BrokenExecutor, MemoryError):
                proof = future.result()
                _store_or_warn(graph, proof)
            if future.exception() or (proof and proof.complete):
                break
    finally:
        executor.shutdown(kill_workers=True)
    return graph.with_proof(proof) if proof else graph


def _store_or_warn(graph: ClusteredGraph, proof: Proof) -> None:
    """Store a proof for later starts. If that fails, the caller can still use it."""
    try:
        store_proof(graph, proof)
    except InputError as error:
        advice = "The proof will not be remembered. MFLTGA_DATA names another data folder."
        warnings.warn(f"{error} {advice}", stacklevel=1)
