"""Draw the distances between genes as a heat map, while a linkage tree is built from them.

The *distance* between two genes is 0 if they determine each other in the population, and 1 if they
are independent. A *linkage tree* is built by *merges*, each of which joins the two closest clusters
of genes. With `length` genes, the first `length` nodes are the genes and the rest are the merges.
"""

from __future__ import annotations

import math

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import GROUP_COLOURS, HIGHLIGHT, INK, translucent
from mfltga_core.figures.run.dendrogram import lay_out_tree
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.task import Task

# With more genes than this, only every second, third or further one is drawn.
_MAX_GENES = 160


def distance_figure(task: Task, tree: LinkageTree, distances: Floats, merges: int) -> Figure:
    """Draw the square matrix `distances`, and frame the clusters after the first `merges` merges.

    Genes stand in the order of the tree's leaves, so every cluster is a square on the diagonal.
    """
    length = tree.length
    order = lay_out_tree(task, tree).leaves
    stride = math.ceil(length / _MAX_GENES)
    shown = order[::stride]
    cells = distances[np.ix_(shown, shown)].astype(np.float32)
    heat_map = {
        "type": "heatmap",
        "z": cells,
        "x0": (stride - 1) / 2,
        "y0": (stride - 1) / 2,
        "dx": stride,
        "dy": stride,
        # A scale fitted to the data would make a random population's noise look like structure.
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, GROUP_COLOURS[0]], [1, translucent(GROUP_COLOURS[0], 0.04)]],
        "colorbar": {"thickness": 9, "outlinewidth": 0, "len": 0.7, "tickfont": {"size": 11}},
        "hovertemplate": "distance %{z:.3f}<extra></extra>",
    }
    frames = _cluster_frames(tree, order, merges) if merges else []
    notice = drawing.omission_notice(f"Thinned to {len(shown)} of {length:,} genes")
    return drawing.figure(
        [heat_map, *frames],
        xaxis={"visible": False, "range": [-1, length], "constrain": "domain"},
        yaxis={"visible": False, "range": [length, -1], "scaleanchor": "x", "constrain": "domain"},
        annotations=[notice] if stride > 1 else [],
    )


def _cluster_frames(tree: LinkageTree, order: Ints, merges: int) -> list[Trace]:
    """Frame each cluster, and highlight the cells between the two that were joined last.

    The mean of those cells is the distance at which the two were joined.
    """
    position_of_gene = np.argsort(order)

    def frame(row_node: int, column_node: int) -> Floats:
        x = position_of_gene[tree.genes(column_node)].mean()
        y = position_of_gene[tree.genes(row_node)].mean()
        return drawing.rectangles(np.array([[x, y]]), tree.sizes[column_node], tree.sizes[row_node])

    merge_nodes = np.arange(tree.length, tree.length + merges)
    clusters = np.setdiff1d(merge_nodes, tree.children[:merges])  # those not yet merged again
    left, right = tree.children[merges - 1]
    return [
        drawing.lines(np.vstack([frame(node, node) for node in clusters]), INK, width=1.2),
        drawing.lines(np.vstack([frame(left, right), frame(right, left)]), HIGHLIGHT, width=2.5),
    ]
