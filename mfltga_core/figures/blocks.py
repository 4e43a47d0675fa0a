"""A string of genes as tiles: a trap's block by block, any other in reading order."""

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
    group_colour,
    translucent,
)
from mfltga_core.problems.pictures import Blocks
from mfltga_core.problems.task import Task

_MOST_LETTERED = 160
_TILE = 0.9
_SHADES = 8


def blocks_figure(blocks: Blocks, genes: Ints, lit: Collection[int] = ()) -> Figure:
    """A block is solved with every bit right, and deceived with every bit wrong."""
    count, size = blocks.bits.shape
    block_of, right = np.argsort(blocks.bits.ravel()) // size, genes == blocks.optimal
    row_width, fold = min(size, 25), math.ceil(size / 25)
    pitch = np.array([row_width + 1.3, -(fold + 0.35)])
    across = max(1, round(math.sqrt(count * -pitch[1] / pitch[0] * 1.2)))
    origins = _grid(count, across) * pitch
    centres = np.empty((len(genes), 2))
    centres[blocks.bits] = origins[:, None] + _grid(size, row_width) * [1, -1]
    right_in_block = right[blocks.bits].sum(axis=1)[block_of]
    solved, deceived = right_in_block == size, right_in_block == 0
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
        for bit, (value, block, agreeing) in enumerate(
            zip(genes, block_of, right_in_block, strict=True)
        )
    ]
    key = [("■", GOOD, "solved"), ("■", BAD, "deceived"), ("■", MUTED, "neither")]
    traces += _overlay(centres, genes, hover, lit)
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
