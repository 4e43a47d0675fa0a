"""Clustered graphs: the instances of the Clustered Shortest-Path Tree problem (CluSPT).

An instance is a weighted graph whose vertices are divided into clusters, with one vertex as the
source. The problem is to find the spanning tree that is connected within each cluster and has the
least sum of distances from the source. This package knows nothing of genes:
`mfltga_core.problems.cluspt` turns a graph into a task for a search.

- `graph`: the class `ClusteredGraph`. Start here.
- `checks`: what makes an instance valid.
- `generator`: random instances, and related versions of an instance.
- `editing`: an instance as a table that a user can change.
- `globe`: distances and maps for places given by latitude and longitude.
- `prufer`: writes a tree as a list of numbers, and reads it back.
- `routes`: shortest ways through clusters, on which the three modules below build.
- `optimum`: the exact optimum, or else a lower bound.
- `subsets`: the exact method for any graph with few clusters.
- `program`: an integer program, for graphs beyond that method.

This module declares the family of generated graphs, as `mfltga_core.problems.family` explains.
"""

from mfltga_core.problems.family import VARIANT_SETTINGS, Family, Setting

FAMILY = Family(
    name="graph",
    label="Generated graph",
    maker=f"{__name__}.generator:from_spec",
    settings=(
        Setting("n", "Vertices", "Points to scatter.", example=60, required=True),
        Setting("clusters", "Clusters", "Groups to divide them into.", example=8, required=True),
        Setting("seed", "Points", "The seed of their places.", example=1),
        Setting(
            "layout",
            "Layout",
            "Like the paper's Types 1, 5 and 6.",
            choices=("kmeans", "separated", "grid"),
        ),
        *VARIANT_SETTINGS,
    ),
)
