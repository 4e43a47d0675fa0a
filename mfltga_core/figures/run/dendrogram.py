"""Draw a linkage tree as a dendrogram.

A *linkage tree* records which genes seem to depend on each other. It starts with each gene as a
leaf, and each *merge* joins the two closest clusters of genes, at a height that is their distance.
With `length` genes, node i is gene i for i < length, and node length + j is the j-th merge.

A task's *true groups* are the sets of genes that really do depend on each other, where those are
known. A branch has a group's colour if all its genes are in that group, so a good tree shows
subtrees of one colour each.

The app's `boards/web/tree.js` zooms the figure and collapses subtrees that are too small to see.
What it needs for that is under the `meta` keys, as is what `boards/web/preview.js` needs to light
a leaf under the pointer.
"""

from __future__ import annotations

import textwrap
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import GROUP_COLOURS, HIGHLIGHT, INK, MUTED, group_colour
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.pictures import Blocks, Clauses, Levels, Spins, TreeOnGraph
from mfltga_core.problems.task import Task

_NO_GROUP = -1
_MAX_CLICKABLE_NODES = 400
_MAX_GENES_IN_HOVER = 6
_HOVER_LINE_LETTERS = 20  # A wider label would not fit beside its leaf, and would cover it.
# This limit is for notebooks. The app's JavaScript labels as many leaves as fit on the screen.
_MAX_LABELLED_LEAVES = 30

# Genes with a few values each, such as those of most graphs, mostly join above this distance until
# the population agrees on them. So their axis squeezes what lies below into a small share of its
# height. Bits, and genes with many values, keep an even axis. The scale depends on the task alone,
# so it stands still during Play and is the same for every run that is compared.
_SQUEEZED_DISTANCE = 0.6
_SQUEEZED_SHARE = 0.19  # With much less, the labels at its two ends overlap in a low panel.
_MAX_VALUES_TO_SQUEEZE = 10

# Merges are drawn at y from 0 to 1. Under them, each leaf has a tile, then a bar if it is
# highlighted, and then its label.
_TILE_Y = -0.045
_TILE_HEIGHT = 0.07
_HIGHLIGHT_BAR_Y = -0.108
_LABEL_Y = -0.16


@dataclass(frozen=True, eq=False)
class Dendrogram:
    """The layout of a tree. Every field but `leaves` has an entry for each node."""

    leaves: Ints  # the genes from left to right
    x: Floats
    y: Floats  # where the node is drawn, which on an uneven axis is not its distance
    group: Ints  # the true group that holds all of the node's genes, or -1 if none does
    gene_sets: list[int]  # the node's genes as a number, in which bit i is set for gene i


def lay_out_tree(task: Task, tree: LinkageTree) -> Dendrogram:
    """Lay out a tree, with its leaves as near as they can be to the order of the true groups.

    The layout thus does not depend on which child of a merge happens to be listed first, and it
    changes little from one generation's tree to the next.
    """
    length = tree.length
    children = tree.children.tolist()
    sizes = tree.sizes.tolist()

    # Going up, put on the left of each merge the child whose genes belong further left on average.
    # These three lists begin with an entry for each gene, and gain one for each merge.
    ideal_x_sums = np.argsort(genes_by_group(task)).tolist()
    group = task.group_of.tolist()
    gene_sets = [1 << gene for gene in range(length)]
    for pair in children:
        pair.sort(key=lambda node: ideal_x_sums[node] / sizes[node])
        left, right = pair
        ideal_x_sums.append(ideal_x_sums[left] + ideal_x_sums[right])
        group.append(group[left] if group[left] == group[right] else _NO_GROUP)
        gene_sets.append(gene_sets[left] | gene_sets[right])

    # Going down, give each node the position of its leftmost leaf.
    x = [0.0] * len(sizes)
    for merge in reversed(range(length - 1)):
        left, right = children[merge]
        x[left] = x[length + merge]
        x[right] = x[left] + sizes[left]

    # Going up again, centre each merge over its two children.
    for merge, (left, right) in enumerate(children):
        x[length + merge] = (x[left] + x[right]) / 2

    return Dendrogram(
        leaves=np.argsort(x[:length]),
        x=np.array(x),
        y=np.append(np.zeros(length), _y_of(task, tree.heights)),
        group=np.array(group),
        gene_sets=gene_sets,
    )


def _has_uneven_axis(task: Task) -> bool:
    is_binary = task.cardinalities.max() <= 2
    return not is_binary and bool(np.median(task.cardinalities) <= _MAX_VALUES_TO_SQUEEZE)


def _y_of(task: Task, distances: Floats) -> Floats:
    """Return where these distances lie on the task's axis."""
    if not _has_uneven_axis(task):
        return distances
    return np.asarray(np.interp(distances, [0, _SQUEEZED_DISTANCE, 1], [0, _SQUEEZED_SHARE, 1]))


def _distance_axis(task: Task) -> dict[str, Any]:
    """Return the vertical axis, whose labels are true distances on either scale."""
    is_uneven = _has_uneven_axis(task)
    ticks = [0, _SQUEEZED_DISTANCE, 0.7, 0.8, 0.9, 1] if is_uneven else [0, 0.5, 1]
    return drawing.axis(
        "distance (uneven scale)" if is_uneven else "merge distance",
        range=[-0.2, 1.04],
        tickvals=_y_of(task, np.array(ticks)).tolist(),
        ticktext=[f"{tick:g}" for tick in ticks],
        fixedrange=True,
    )


def genes_by_group(task: Task) -> Ints:
    """Return the genes sorted by their true group, with those that have no group last."""
    return np.argsort(np.where(task.group_of < 0, task.length, task.group_of), kind="stable")


def groups_found(task: Task, tree: LinkageTree) -> tuple[int, int]:
    """Return how many true groups are exactly a node of the tree, and how many groups there are.

    A group of only one gene is not counted.
    """
    group_sizes = np.bincount(task.group_of[task.group_of >= 0])
    node_group = lay_out_tree(task, tree).group
    merges_within_a_group = np.flatnonzero((node_group >= 0) & (tree.sizes > 1))
    is_whole = tree.sizes[merges_within_a_group] == group_sizes[node_group[merges_within_a_group]]
    return int(np.sum(is_whole)), int(np.sum(group_sizes > 1))


def clicked_genes(custom_data: str, length: int) -> tuple[int, ...]:
    """Return the genes of a clicked node, whose `customdata` is its gene set in hexadecimal."""
    gene_set = int(custom_data, 16)
    return tuple(gene for gene in range(length) if gene_set >> gene & 1)


def dendrogram_figure(
    task: Task, tree: LinkageTree, highlighted: Collection[int] = (), merges: int | None = None
) -> Figure:
    """Draw the tree, with the `highlighted` genes and the branches among them picked out.

    If `merges` is given, only that many are drawn, which shows the tree while it is being built.
    """
    layout = lay_out_tree(task, tree)
    length = tree.length
    merge_count = length - 1 if merges is None else merges
    merge_nodes = np.arange(length, length + merge_count)
    brackets = _brackets(tree, layout, merge_nodes)

    tree_traces = _coloured_tree(tree, layout, merge_nodes, brackets)
    traces = drawing.mark_live([*tree_traces, _leaf_labels(task, layout)])
    if len(highlighted):
        traces += _highlights(layout, merge_nodes, brackets, highlighted)

    drawn_nodes = np.append(np.arange(length), merge_nodes)
    largest_first = drawn_nodes[np.argsort(-tree.sizes[drawn_nodes], kind="stable")]
    click_targets = _click_targets(task, tree, layout, largest_first[:_MAX_CLICKABLE_NODES])
    traces += drawing.mark_live([click_targets], name="handles")
    lit_set = sum(1 << int(gene) for gene in highlighted)
    notices = []
    if len(drawn_nodes) > _MAX_CLICKABLE_NODES:
        notices.append(drawing.omission_notice(f"{_MAX_CLICKABLE_NODES} largest are clickable"))
    return drawing.figure(
        traces,
        hoverdistance=80,  # With this many pixels, a click anywhere on a branch finds a node.
        meta={"leaves": length, "lit": f"{lit_set:x}" if lit_set else ""},
        xaxis={"visible": False, "range": [-1, length]},
        yaxis=_distance_axis(task),
        annotations=notices,
    )


def _brackets(tree: LinkageTree, layout: Dendrogram, merge_nodes: Ints) -> Floats:
    """Return each merge's path, up from one child and down to the other, as (merges, 4, 2)."""
    left, right = tree.children[merge_nodes - tree.length].T
    top = layout.y[merge_nodes]
    corners = [
        (layout.x[left], layout.y[left]),
        (layout.x[left], top),
        (layout.x[right], top),
        (layout.x[right], layout.y[right]),
    ]
    return np.transpose(corners, (2, 0, 1))


def _coloured_tree(
    tree: LinkageTree, layout: Dendrogram, merge_nodes: Ints, brackets: Floats
) -> list[Trace]:
    """Return two traces for each colour: its branches, and the tiles of its leaves."""
    length = tree.length
    tile_centres = np.column_stack([layout.x[:length], np.full(length, _TILE_Y)])
    tiles = drawing.rectangles(tile_centres, width=0.9, height=_TILE_HEIGHT)
    line_width = 1.6 if length <= 160 else 0.8
    extents = _subtree_extents(tree, layout, merge_nodes)
    node_colours = np.where(layout.group < 0, _NO_GROUP, layout.group % len(GROUP_COLOURS))
    leaf_colours = node_colours[:length]
    traces = []
    for colour_index in np.union1d(leaf_colours, [_NO_GROUP]):
        colour = group_colour(colour_index)
        has_colour = node_colours[merge_nodes] == colour_index
        traces += [
            drawing.lines(
                brackets[has_colour], colour, line_width, meta=extents[has_colour].ravel()
            ),
            drawing.filled(tiles[leaf_colours == colour_index], colour),
        ]
    return traces


def _subtree_extents(tree: LinkageTree, layout: Dendrogram, merge_nodes: Ints) -> Floats:
    """Return a row for each merge: its leftmost leaf's x, its size, and its parent's size.

    The size of a parent that is not drawn is infinite.
    """
    parent_sizes = np.full(len(tree.sizes), np.inf)
    parent_sizes[tree.children[merge_nodes - tree.length]] = tree.sizes[merge_nodes, None]
    leftmost_x = layout.x[: tree.length].tolist()
    for left, right in tree.children.tolist():
        leftmost_x.append(min(leftmost_x[left], leftmost_x[right]))
    return np.column_stack([leftmost_x, tree.sizes, parent_sizes])[merge_nodes]


def _leaf_labels(task: Task, layout: Dendrogram) -> Trace:
    labels = [drawing.escape(task.gene_label(gene)) for gene in layout.leaves.tolist()]
    shown = labels if len(labels) <= _MAX_LABELLED_LEAVES else []
    x = list(range(len(shown)))
    y = [_LABEL_Y] * len(shown)
    return drawing.trace("text", x, y, text=shown, meta=labels, textfont={"size": 10, "color": INK})


def _highlights(
    layout: Dendrogram, merge_nodes: Ints, brackets: Floats, highlighted: Iterable[int]
) -> list[Trace]:
    """Mark the genes, the merges that join only them, and any node that holds exactly them."""
    genes = np.array(sorted(highlighted))
    gene_set = sum(1 << gene for gene in genes.tolist())
    other_genes = ~gene_set
    is_within = np.array([not layout.gene_sets[node] & other_genes for node in merge_nodes], bool)
    bar_centres = np.column_stack([layout.x[genes], np.full(len(genes), _HIGHLIGHT_BAR_Y)])
    traces = [
        drawing.lines(brackets[is_within], HIGHLIGHT, width=3),
        drawing.filled(drawing.rectangles(bar_centres, width=1, height=0.03), HIGHLIGHT),
    ]
    if gene_set in layout.gene_sets:
        node = layout.gene_sets.index(gene_set)
        marker = {"color": HIGHLIGHT, "size": 9}
        traces.append(drawing.trace("markers", layout.x[[node]], layout.y[[node]], marker=marker))
    return traces


def _click_targets(task: Task, tree: LinkageTree, layout: Dendrogram, nodes: Ints) -> Trace:
    """Return an invisible marker at each node, which shows hover text and takes clicks."""
    is_leaf = nodes < tree.length
    return drawing.trace(
        "markers",
        layout.x[nodes],
        np.where(is_leaf, _TILE_Y, layout.y[nodes]),
        marker={"color": MUTED, "size": 6, "opacity": 0},
        hovertext=[_describe_node(task, tree, layout, node) for node in nodes.tolist()],
        hoverlabel={"font": {"size": 11}},
        customdata=[f"{layout.gene_sets[node]:x}" for node in nodes.tolist()],
    )


def _describe_node(task: Task, tree: LinkageTree, layout: Dendrogram, node: int) -> str:
    genes = sorted(tree.genes(node).tolist())
    if node < tree.length:
        lines = [f"<b>{drawing.escape(task.gene_name(node))}</b>"]
        lines += textwrap.wrap(_what_gene_decides(task, node), _HOVER_LINE_LETTERS)
    else:
        distance = tree.heights[node - tree.length]
        lines = [f"<b>{words.count(len(genes), 'gene')}, joined at {distance:.2f}</b>"]
        lines += [drawing.escape(task.gene_name(gene)) for gene in genes[:_MAX_GENES_IN_HOVER]]
    if len(genes) > _MAX_GENES_IN_HOVER:
        lines.append(f"and {len(genes) - _MAX_GENES_IN_HOVER:,} more")
    if layout.group[node] >= 0:
        lines.append(f"<i>in {task.group_noun} {layout.group[node] + 1}</i>")
    return "<br>".join(lines)


def _what_gene_decides(task: Task, gene: int) -> str:
    """Say what a gene does in the picture of a solution."""
    match task.picture:
        case TreeOnGraph():
            return "This gene picks one vertex, and so decides where a route runs."
        case Spins():
            return "This gene decides which way one spin points."
        case Clauses():
            return "This gene decides whether one variable is true or false."
        case Blocks() | Levels():
            return "This gene decides whether one bit is 0 or 1."
    values = words.count(int(task.cardinalities[gene]), "value")
    return f"This gene is one choice in a solution, among {values}."
