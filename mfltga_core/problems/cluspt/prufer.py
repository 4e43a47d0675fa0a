"""Prüfer strings: n - 2 numbers below n name each tree on n nodes exactly once."""

from mfltga_core.compiled import Pointer, at, inlined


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
    scan = 0
    while degree[scan] != 1:
        scan += 1
    leaf = scan
    for i in range(size - 2):
        parent = string[i]
        leaves[i], parents[i] = leaf, parent
        degree[parent] -= 1
        if degree[parent] == 1 and parent < scan:
            leaf = parent
        else:
            scan += 1
            while degree[scan] != 1:
                scan += 1
            leaf = scan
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
    scan = 0
    while degree[scan] != 1:
        scan += 1
    leaf = scan
    for i in range(size - 2):
        parent = string[i] = neighbour[leaf]
        neighbour[parent] ^= leaf
        degree[parent] -= 1
        if degree[parent] == 1 and parent < scan:
            leaf = parent
        else:
            scan += 1
            while degree[scan] != 1:
                scan += 1
            leaf = scan
