"""A linkage tree as a dendrogram, coloured by the problem's true groups."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import GROUPS, INK, LIT, MUTED, group_colour
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.task import Task

_MOST_CLICKABLE = 400
_MOST_NAMED = 6
_LEAF_DEPTH = 0.07
_MOST_LABELLED = 30  # outside the board, which labels whatever fits


@dataclass(frozen=True, eq=False)
class Dendrogram:
    """Where each node of a tree is drawn."""

    leaves: Ints  # the genes from left to right
    x: Floats
    y: Floats
    group: Ints  # the true group that all of a node's genes are in, or -1
    gene_sets: list[int]  # each node's genes, as the bits of a number


def arrange(task: Task, tree: LinkageTree) -> Dendrogram:
    """Turn each merge so that its genes lie as near as they can to their true group's place.

    The order then depends on the tree alone and changes little from one tree to the next.
    """
    length, children = tree.length, tree.children.tolist()
    groups = task.group_of
    places = np.argsort(genes_by_group(task)).tolist()
    sizes, group = tree.sizes.tolist(), groups.tolist()
    gene_sets = [1 << gene for gene in range(length)]
    for pair in children:
        pair.sort(key=lambda node: places[node] / sizes[node])
        left, right = pair
        places.append(places[left] + places[right])
        group.append(group[left] if group[left] == group[right] else -1)
        gene_sets.append(gene_sets[left] | gene_sets[right])
    x = [0.0] * len(sizes)
    for merge in reversed(range(length - 1)):
        left, right = children[merge]
        x[left], x[right] = x[length + merge], x[length + merge] + sizes[left]
    for merge, (left, right) in enumerate(children):
        x[length + merge] = (x[left] + x[right]) / 2
    y = np.append(np.zeros(length), tree.heights)
    return Dendrogram(np.argsort(x[:length]), np.array(x), y, np.array(group), gene_sets)


def genes_by_group(task: Task) -> Ints:
    """The genes, group after group, with those of no group last."""
    return np.argsort(np.where(task.group_of < 0, task.length, task.group_of), kind="stable")


def groups_found(task: Task, tree: LinkageTree) -> tuple[int, int]:
    """How many true groups of two or more genes are exactly a node, and how many there are."""
    sizes = np.bincount(task.group_of[task.group_of >= 0])
    group = arrange(task, tree).group
    pure = np.flatnonzero((group >= 0) & (tree.sizes > 1))
    return int(np.sum(tree.sizes[pure] == sizes[group[pure]])), int(np.sum(sizes > 1))


def clicked_genes(custom_data: str, length: int) -> tuple[int, ...]:
    """The genes of the node whose `customdata` this is."""
    bits = int(custom_data, 16)
    return tuple(gene for gene in range(length) if bits >> gene & 1)


def dendrogram_figure(
    task: Task, tree: LinkageTree, lit: Collection[int] = (), merges: int | None = None
) -> Figure:
    """Heights are merge distances. `lit` genes stand out; only the first `merges` are drawn."""
    drawn, length = arrange(task, tree), tree.length
    nodes = np.arange(length, length + (length - 1 if merges is None else merges))
    left, right = tree.children[nodes - length].T
    x, y = drawn.x, drawn.y
    corners = [(x[left], y[left]), (x[left], y[nodes]), (x[right], y[nodes]), (x[right], y[right])]
    links = np.transpose(corners, (2, 0, 1))
    feet = drawing.boxes(np.column_stack([x[:length], np.full(length, -0.045)]), 0.9, _LEAF_DEPTH)
    width = 1.6 if length <= 160 else 0.8
    shade = np.where(drawn.group < 0, -1, drawn.group % len(GROUPS))
    spans = _spans(tree, drawn, nodes)
    traces = []
    for group in np.union1d(shade[:length], [-1]):
        own = shade[nodes] == group
        traces.append(
            drawing.lines(links[own], group_colour(group), width, meta=spans[own].ravel())
        )
        traces.append(drawing.filled(feet[shade[:length] == group], group_colour(group)))
    traces = drawing.live([*traces, _labels(task, drawn)])
    if len(lit):
        traces += _lit_traces(drawn, links, nodes, lit)
    every = np.append(np.arange(length), nodes)
    clickable = every[np.argsort(-tree.sizes[every], kind="stable")[:_MOST_CLICKABLE]]
    traces += drawing.live([_handles(task, tree, drawn, clickable)], "handles")
    notice = f"{_MOST_CLICKABLE} largest are clickable"
    return drawing.figure(
        traces,
        hoverdistance=80,  # pixels: a click anywhere on a branch finds a node
        meta={"leaves": length},
        xaxis={"visible": False, "range": [-1, length]},
        yaxis=drawing.axis(
            "merge distance", range=[-0.2, 1.04], tickvals=[0, 0.5, 1], fixedrange=True
        ),
        annotations=[drawing.thinning_notice(notice)] if len(clickable) < len(every) else [],
    )


def _spans(tree: LinkageTree, drawn: Dendrogram, nodes: Ints) -> Floats:
    """For the board to fold by: each merge's first leaf, its size, and its parent's size."""
    parents = np.full(len(tree.sizes), np.inf)
    parents[tree.children[nodes - tree.length]] = tree.sizes[nodes, None]
    firsts = drawn.x[: tree.length].tolist()
    for left, right in tree.children.tolist():
        firsts.append(min(firsts[left], firsts[right]))
    return np.column_stack([firsts, tree.sizes, parents])[nodes]


def _labels(task: Task, drawn: Dendrogram) -> Trace:
    labels = [drawing.plain(task.gene_label(gene)) for gene in drawn.leaves.tolist()]
    shown = labels if len(labels) <= _MOST_LABELLED else []
    x, y = list(range(len(shown))), [-0.16] * len(shown)
    return drawing.trace("text", x, y, text=shown, meta=labels, textfont={"size": 10, "color": INK})


def _lit_traces(drawn: Dendrogram, links: Floats, nodes: Ints, lit: Iterable[int]) -> list[Trace]:
    genes = np.array(sorted(lit))
    outside = ~sum(1 << gene for gene in genes.tolist())
    within = np.array([not drawn.gene_sets[node] & outside for node in nodes], bool)
    marks = drawing.boxes(np.column_stack([drawn.x[genes], np.full(len(genes), -0.108)]), 1, 0.03)
    traces = [drawing.lines(links[within], LIT, 3), drawing.filled(marks, LIT)]
    if ~outside in drawn.gene_sets:
        top = [drawn.gene_sets.index(~outside)]
        marker = {"color": LIT, "size": 9}
        traces.append(drawing.trace("markers", drawn.x[top], drawn.y[top], marker=marker))
    return traces


def _handles(task: Task, tree: LinkageTree, drawn: Dendrogram, nodes: Ints) -> Trace:
    return drawing.trace(
        "markers",
        drawn.x[nodes],
        np.where(nodes < tree.length, -0.045, drawn.y[nodes]),
        marker={"color": MUTED, "size": 6, "opacity": 0},
        hovertext=[_describe(task, tree, drawn, node) for node in nodes.tolist()],
        customdata=[f"{drawn.gene_sets[node]:x}" for node in nodes.tolist()],
    )


def _describe(task: Task, tree: LinkageTree, drawn: Dendrogram, node: int) -> str:
    genes = sorted(tree.genes(node).tolist())
    rows = [drawing.plain(task.gene_name(gene)) for gene in genes[:_MOST_NAMED]]
    if len(genes) > _MOST_NAMED:
        rows.append(f"and {len(genes) - _MOST_NAMED:,} more")
    if len(genes) > 1:
        rows.insert(0, f"<b>{words.count(len(genes), 'gene')}, joined at {drawn.y[node]:.2f}</b>")
    if drawn.group[node] >= 0:
        rows.append(f"<i>in {task.group_noun} {drawn.group[node] + 1}</i>")
    return "<br>".join(rows)
