"""Turn a list of edges into the symmetric matrix of weights in which a graph is stored."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.excerpts import quoted
from mfltga_core.files.readers.options import GuessNotice

# An edge is its start, its end, its weight, and whether it leads in that direction only.
Edge = tuple[Hashable, Hashable, float, bool]

# A notice tells the user what was assumed in reading their file.
UNWEIGHTED_NOTICE = GuessNotice(
    "The edges have no weights, so each counts as 1. --columns weight=NAME gives some."
)
ONE_WAY_NOTICE = (
    "The graph is directed, but each edge counts both ways, at the lighter of its weights."
)


def weight_matrix(nodes: Sequence[Hashable], edges: Iterable[Edge], notices: list[str]) -> Floats:
    """Return the weights between the nodes, in their order, with infinity where there is no edge.

    Of several edges between two nodes, in either direction, the lightest counts. If that changes
    the graph, a sentence that says so is appended to `notices`.
    """
    index_of = {node: index for index, node in enumerate(nodes)}
    weights = np.full((len(nodes), len(nodes)), np.inf)
    has_conflicting_edges = False
    for start, end, weight, is_directed in edges:
        if start not in index_of or end not in index_of:
            raise InputError(
                f"{describe_edge(start, end)} ends at a node that is not in the graph."
            )
        if start == end:  # A solution is a tree, which never uses an edge from a node to itself.
            continue
        forward = index_of[start], index_of[end]
        entries = (forward,) if is_directed else (forward, forward[::-1])
        for entry in entries:
            earlier_weight = weights.item(entry)
            has_conflicting_edges |= earlier_weight not in (math.inf, weight)
            weights[entry] = min(earlier_weight, weight)
    if not np.array_equal(weights, weights.T):
        weights = np.minimum(weights, weights.T)
        notices.append(ONE_WAY_NOTICE)
    if has_conflicting_edges:
        notices.append("Of several edges between the same two vertices, the lightest was kept.")
    np.fill_diagonal(weights, 0)
    return weights


def describe_edge(start: Hashable, end: Hashable) -> str:
    """Return the opening words of a message about this edge."""
    return f"The edge from {quoted(start)} to {quoted(end)}"
