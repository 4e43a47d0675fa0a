"""A string of genes as tiles: by blocks, clauses or levels, or else in reading order."""

from __future__ import annotations

import math
from collections.abc import Collection

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import (
    BAD,
    GOOD,
    GROUPS,
    INK,
    LIT,
    MUTED,
    PARENTS,
    group_colour,
    translucent,
)
from mfltga_core.problems.pictures import Blocks, Clauses, Levels
from mfltga_core.problems.task import Task

_MOST_LETTERED = 160
_TILE = 0.9
_SHADES = 8
_MOST_CLAUSES = 2500


def blocks_figure(blocks: Blocks, genes: Ints, lit: Collection[int] = ()) -> Figure:
    """A block is solved at its best score, and deceived on the peak that lures away from that."""
    count, size = blocks.bits.shape
    bits, block_of = blocks.bits.ravel(), np.repeat(np.arange(count), size)
    right = (genes == blocks.optimal)[bits]
    row_width, fold = min(size, 25), math.ceil(size / 25)
    pitch = np.array([row_width + 1.3, -(fold + 0.35)])
    across = max(1, round(math.sqrt(count * -pitch[1] / pitch[0] * 1.2)))
    origins = _grid(count, across) * pitch
    centres = (origins[:, None] + _grid(size, row_width) * [1, -1]).reshape(-1, 2)
    right_in_block = right.reshape(count, size).sum(axis=1)[block_of]
    scores, best = blocks.scores[right_in_block], blocks.scores.max()
    solved, deceived = scores == best, scores == blocks.scores[blocks.scores < best].max()
    neither = ~solved & ~deceived
    kinds = [
        (solved, translucent(GOOD, 0.75)),
        (deceived, translucent(BAD, 0.7)),
        (neither & right, translucent(MUTED, 0.55)),
        (neither & ~right, translucent(MUTED, 0.16)),
    ]
    traces = [_tiles(centres[which], colour) for which, colour in kinds]
    # A dot in the colour that the block's genes have in the linkage tree.
    colours = [group_colour(block) for block in range(count)]
    dots = {"color": colours, "size": float(np.clip(110 / math.sqrt(len(genes) * 3), 2, 9))}
    traces.append(drawing.trace("markers", origins[:, 0] - 0.85, origins[:, 1], marker=dots))
    hover = [
        f"bit {bit} is {value}<br>block {block + 1}: {agreeing} of {size} right"
        for bit, value, block, agreeing in zip(
            bits, genes[bits], block_of, right_in_block, strict=True
        )
    ]
    key = [("■", GOOD, "solved"), ("■", BAD, "deceived"), ("■", MUTED, "neither")]
    traces += _overlay(
        centres, genes[bits], hover, np.flatnonzero(np.isin(bits, list(lit))).tolist()
    )
    return drawing.figure(traces, **drawing.equal_axes(), **drawing.key_below(key))


def string_figure(task: Task, genes: Ints, lit: Collection[int] = ()) -> Figure:
    """Darker tiles hold larger values."""
    centres = _grid(task.length, math.ceil(math.sqrt(task.length * 1.3))) * [1, -1]
    shades = np.rint(genes / np.maximum(task.cardinalities - 1, 1) * _SHADES)
    traces = [
        _tiles(centres[shades == shade], translucent(GROUPS[0], 0.1 + 0.6 * shade / _SHADES))
        for shade in np.unique(shades)
    ]
    hover = [
        f"{drawing.plain(task.gene_name(gene))} is {value}" for gene, value in enumerate(genes)
    ]
    return drawing.figure(traces + _overlay(centres, genes, hover, lit), **drawing.equal_axes())


def clauses_figure(clauses: Clauses, genes: Ints, lit: Collection[int] = ()) -> Figure:
    """A tile for each clause, by how many of its literals hold. Lit variables' are framed."""
    shown = min(clauses.clauses, _MOST_CLAUSES)
    holding = np.bincount(
        clauses.clause_of, genes[clauses.variables] == clauses.wanted, clauses.clauses
    )
    holding = holding[:shown].astype(int)
    centres = _grid(shown, math.ceil(math.sqrt(shown * 1.3))) * [1, -1]
    shades = BAD, translucent(GOOD, 0.3), translucent(GOOD, 0.65)
    traces = [_tiles(centres[holding.clip(max=2) == n], shade) for n, shade in enumerate(shades)]
    if len(lit):
        touched = np.unique(clauses.clause_of[np.isin(clauses.variables, list(lit))])
        traces.append(
            drawing.lines(drawing.boxes(centres[touched[touched < shown]], _TILE, _TILE), LIT, 1.5)
        )
    layout = drawing.key_below(
        list(zip("■■■", shades, ["fails", "one literal holds", "several"], strict=True))
    )
    if shown < clauses.clauses:
        layout["annotations"].append(drawing.thinning_notice(f"The first {shown:,} clauses"))
    frame = drawing.trace(
        "markers",
        [-0.6, centres[:, 0].max() + 0.6],
        [0.6, centres[:, 1].min() - 0.6],
        marker={"opacity": 0},
    )
    return drawing.figure([*drawing.live(traces), frame], **drawing.equal_axes(), **layout)


def levels_figure(levels: Levels, genes: Ints, lit: Collection[int] = ()) -> Figure:
    """The bits at the bottom, and above them each block, coloured where all its bits agree."""
    bits, depth = genes[levels.order], len(genes).bit_length()
    shades = PARENTS[0], PARENTS[1], translucent(MUTED, 0.14)
    paths: list[list[Floats]] = [[], [], []]
    for level in range(depth):
        blocks = bits.reshape(-1, size := 1 << level)
        kinds = np.where(np.ptp(blocks, axis=1), 2, blocks[:, 0])
        centres = np.column_stack(
            [(np.arange(len(blocks)) + 0.5) * size, np.full(len(blocks), level)]
        )
        for kind, own in enumerate(paths):
            own.append(drawing.boxes(centres[kinds == kind], size - 0.2, 0.86))
    traces = [
        drawing.filled(np.concatenate(own), shade) for own, shade in zip(paths, shades, strict=True)
    ]
    places = np.flatnonzero(np.isin(levels.order, list(lit))) + 0.5
    traces.append(
        drawing.filled(
            drawing.boxes(np.column_stack([places, np.full(len(places), -0.62)]), 1, 0.2), LIT
        )
    )
    sizes = {
        "tickvals": list(range(depth)),
        "ticktext": [str(1 << level) for level in range(depth)],
    }
    return drawing.figure(
        drawing.live(traces),
        xaxis={"visible": False, "range": [0, len(genes)]},
        yaxis=drawing.axis("block size", range=[-0.8, depth - 0.5], showgrid=False, **sizes),
        **drawing.key_below(
            [("■", shades[0], "all 0"), ("■", shades[1], "all 1"), ("■", MUTED, "mixed")]
        ),
    )


def _grid(count: int, across: int) -> Floats:
    return np.column_stack(np.divmod(np.arange(count, dtype=float), across)[::-1])


def _tiles(centres: Floats, colour: str) -> Trace:
    return drawing.filled(drawing.boxes(centres, _TILE, _TILE), colour)


def _overlay(centres: Floats, genes: Ints, hover: list[str], lit: Collection[int]) -> list[Trace]:
    traces = []
    if len(lit):
        traces.append(drawing.lines(drawing.boxes(centres[sorted(lit)], _TILE, _TILE), LIT, 2.5))
    lettered = len(genes) <= _MOST_LETTERED and genes.max() < 100
    letters = [str(value) if lettered else "" for value in genes]
    font = {"color": INK, "size": 12 if len(genes) <= 70 else 9}
    traces.append(drawing.trace("text", *centres.T, text=letters, textfont=font, hovertext=hover))
    return traces
