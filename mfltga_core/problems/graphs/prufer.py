"""Prüfer strings: n - 2 numbers below n name each tree on n nodes exactly once."""

from mfltga_core.native.compiler import inlined
from mfltga_core.native.pointers import Pointer, at


@inlined
def prufer_edges(
    string: Pointer, size: int, leaves: Pointer, parents: Pointer, degree: Pointer
) -> None:
    """Write the size - 1 edges in linear time, each leaf before the edge above its parent."""
    if size < 2:
        return
    for node in range(size):
        degree[node] = 1
    for i in range(size - 2):
        degree[string[i]] += 1
    scan = leaf = _next_leaf(degree, 0)
    for i in range(size - 2):
        leaves[i], parents[i] = leaf, string[i]
        scan, leaf = _pluck(degree, scan, string[i])
    leaves[size - 2], parents[size - 2] = leaf, size - 1


@inlined
def prufer_string(parents: Pointer, size: int, string: Pointer, work: Pointer) -> None:
    """The reverse, for a tree given as each node's parent with 0 as the root."""
    # A leaf's one neighbour is the xor of all those that it has had.
    degree, neighbour = at(work, 0), at(work, size)
    for node in range(size):
        degree[node], neighbour[node] = node > 0, parents[node]
    for node in range(1, size):
        degree[parents[node]] += 1
        neighbour[parents[node]] ^= node
    scan = leaf = _next_leaf(degree, 0)
    for i in range(size - 2):
        parent = string[i] = neighbour[leaf]
        neighbour[parent] ^= leaf
        scan, leaf = _pluck(degree, scan, parent)


@inlined
def _pluck(degree: Pointer, scan: int, parent: int) -> tuple[int, int]:
    """Take a leaf off its parent. Returns how far the nodes are scanned, and the lowest leaf."""
    degree[parent] -= 1
    if degree[parent] == 1 and parent < scan:
        return scan, int(parent)
    scan = _next_leaf(degree, scan + 1)
    return scan, scan


@inlined
def _next_leaf(degree: Pointer, node: int) -> int:
    while degree[node] != 1:
        node += 1
    return node
