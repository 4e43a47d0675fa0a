"""The Clustered Shortest-Path Tree problem (CluSPT), as tasks that a search can solve.

A weighted graph has its vertices divided into clusters, and one vertex is the source. Find the
spanning tree that is connected within each cluster and has the least sum of distances from the
source to all the vertices. `mfltga_core.problems.graphs` holds the graphs themselves.

An *encoding* is a way of writing such a tree as genes. There are two.

- `task`: what the encodings have in common. Start here.
- `cayley`: the paper's encoding, whose genes spell out every edge.
- `repair`: the same on a graph that lacks some edges.
- `entry`: an encoding whose genes say only where the tree enters each cluster.
- `encodings`: chooses among them.

This module declares the family, as `mfltga_core.problems.family` explains.
"""

from mfltga_core.problems.family import Family

FAMILY = Family(
    name="cluspt", label="CluSPT", maker=f"{__name__}.encodings:encode_graph", on_graphs=True
)
