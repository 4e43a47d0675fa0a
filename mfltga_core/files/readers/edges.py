"""From a list of edges to the matrix of weights."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.options import Doubt
from mfltga_core.files.readers.tsplib.sections import quoted

Edge = tuple[Hashable, Hashable, float, bool]  # its ends, its weight and whether it is directed

UNWEIGHTED = Doubt(
    "The edges have no weights, so each counts as 1. --columns weight=NAME gives some."
)
ONE_WAY = "The graph is directed, but each edge counts both ways, at the lighter of its weights."


def weights_of(nodes: list[Hashable], edges: Iterable[Edge], notices: list[str]) -> Floats:
    index = {node: number for number, node in enumerate(nodes)}
    weights = np.full((len(nodes), len(nodes)), np.inf)
    parallel = False
    for one, other, weight, directed in edges:
        if one not in index or other not in index:
            raise InputError(f"{edge_name(one, other)} ends at a node that is not in the graph.")
        if one == other:  # no tree holds a loop
            continue
        ends = index[one], index[other]
        for place in (ends,) if directed else (ends, ends[::-1]):
            earlier = weights.item(place)
            parallel |= earlier not in (math.inf, weight)
            weights[place] = min(earlier, weight)
    if not np.array_equal(weights, weights.T):
        weights = np.minimum(weights, weights.T)
        notices.append(ONE_WAY)
    if parallel:
        notices.append("Of several edges between the same two vertices, the lightest was kept.")
    np.fill_diagonal(weights, 0)
    return weights


def edge_name(one: Hashable, other: Hashable) -> str:
    return f"The edge from {quoted(one)} to {quoted(other)}"
