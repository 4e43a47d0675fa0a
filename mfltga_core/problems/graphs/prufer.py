"""Converts between trees and Prüfer strings, inside compiled code.

To get the *Prüfer string* of a tree on the nodes 0 to n - 1, remove its lowest-numbered leaf and
write down that leaf's neighbour, its *parent*. Repeat until two nodes are left. Each list of n - 2
nodes is the string of exactly one tree, so a search can change a string freely.

Both directions take linear time. All the arguments but `size`, the number of nodes, are pointers:
see `mfltga_core.native.pointers`.
"""

from mfltga_core.native.compiler import inlined
from mfltga_core.native.pointers import Pointer, at


@inlined
def prufer_edges(
    string: Pointer, size: int, leaves: Pointer, parents: Pointer, degree: Pointer
) -> None:
    """Write the size - 1 edges of a string's tree, in the order in which leaves are removed.

    Edge i joins `leaves[i]` to `parents[i]`. A node appears as a leaf only after all the edges in
    which it is the parent. `degree` is scratch space for `size` integers.
    """
    if size < 2:
        return
    for node in range(size):
        degree[node] = 1
    for i in range(size - 2):
        degree[string[i]] += 1
    scanned_to = leaf = _next_leaf(degree, 0)
    for i in range(size - 2):
        leaves[i], parents[i] = leaf, string[i]
        scanned_to, leaf = _remove_leaf(degree, scanned_to, string[i])
    leaves[size - 2], parents[size - 2] = leaf, size - 1


@inlined
def prufer_string(parents: Pointer, size: int, string: Pointer, work: Pointer) -> None:
    """Write the string of a tree that is given as each node's parent.

    Node 0 is the root, and `parents[0]` must be 0. `work` is scratch space for 2 * `size` integers.
    """
    degree = at(work, 0)
    # This is the xor of a node's remaining neighbours. For a leaf, it is the one neighbour.
    neighbour_xor = at(work, size)
    for node in range(size):
        degree[node] = node > 0  # Every node but the root has an edge to its parent.
        neighbour_xor[node] = parents[node]
    for node in range(1, size):
        degree[parents[node]] += 1
        neighbour_xor[parents[node]] ^= node
    scanned_to = leaf = _next_leaf(degree, 0)
    for i in range(size - 2):
        parent = neighbour_xor[leaf]
        string[i] = parent
        neighbour_xor[parent] ^= leaf
        scanned_to, leaf = _remove_leaf(degree, scanned_to, parent)


@inlined
def _remove_leaf(degree: Pointer, scanned_to: int, parent: int) -> tuple[int, int]:
    """Take a leaf off `parent`. Return the new `scanned_to`, and the lowest leaf that is left.

    The nodes up to `scanned_to` have been searched for leaves already. Among those, only the
    parent can have become a new one.
    """
    degree[parent] -= 1
    if degree[parent] == 1 and parent < scanned_to:
        return scanned_to, int(parent)
    scanned_to = _next_leaf(degree, scanned_to + 1)
    return scanned_to, scanned_to


@inlined
def _next_leaf(degree: Pointer, node: int) -> int:
    """Return the first leaf whose number is `node` or higher."""
    while degree[node] != 1:
        node += 1
    return node
