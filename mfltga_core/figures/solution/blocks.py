"""Draw a solution as coloured tiles, in one of four ways.

- `blocks_figure` is for trap functions, whose bits are in blocks that are scored separately.
- `clauses_figure` is for MAX-SAT, which asks for bits that satisfy the most logical clauses.
- `levels_figure` is for HIFF (hierarchical if-and-only-if), whose blocks are nested.
- `string_figure` is for any other problem.

In each, `genes` holds the solution's values, and `highlighted` the indices of genes to pick out.
"""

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
    GROUP_COLOURS,
    HIGHLIGHT,
    INK,
    MUTED,
    PARENT_COLOURS,
    group_colour,
    translucent,
)
from mfltga_core.problems.pictures import Blocks, Clauses, Levels
from mfltga_core.problems.task import Task

_TILE_SIZE = 0.9  # The centres of neighbouring tiles are 1 apart.
_MAX_TILES_WITH_TEXT = 160
_MAX_BITS_PER_ROW = 25  # A longer block continues on further rows.
_MAX_CLAUSES = 2500
# Each colour takes a trace of its own, so genes' values are rounded to this many steps of shade.
_SHADES = 8
# These are the ratios of width to height at which a grid of blocks, and one of tiles, are aimed.
_BLOCKS_ASPECT = 1.2
_TILES_ASPECT = 1.3


def blocks_figure(blocks: Blocks, genes: Ints, highlighted: Collection[int] = ()) -> Figure:
    """Draw each block of a trap as a run of tiles, coloured by what the block scores.

    A bit is *right* if it has its value in the optimum. A block is *solved* if it has the best
    score, and *deceived* if it has the second best, to which the trap lures a search.
    """
    block_count, block_size = blocks.bits.shape
    origins, centres = _place_blocks(block_count, block_size)
    # From here on, each array has an entry for each tile, and the tiles go block by block.
    bits = blocks.bits.ravel()
    block_of = np.repeat(np.arange(block_count), block_size)
    is_right = (genes == blocks.optimal)[bits]
    right_counts = is_right.reshape(block_count, block_size).sum(axis=1)[block_of]
    scores = blocks.scores[right_counts]

    best_score = blocks.scores.max()
    second_best_score = blocks.scores[blocks.scores < best_score].max()
    is_solved = scores == best_score
    is_deceived = scores == second_best_score
    is_neither = ~is_solved & ~is_deceived
    traces = [
        _tiles(centres[is_solved], translucent(GOOD, 0.75)),
        _tiles(centres[is_deceived], translucent(BAD, 0.7)),
        _tiles(centres[is_neither & is_right], translucent(MUTED, 0.55)),
        _tiles(centres[is_neither & ~is_right], translucent(MUTED, 0.16)),
        _block_dots(origins, gene_count=len(genes)),
    ]
    hover = [
        f"bit {bit} is {genes[bit]}<br>block {block + 1}: {right_count} of {block_size} right"
        for bit, block, right_count in zip(bits, block_of, right_counts, strict=True)
    ]
    framed_tiles = np.flatnonzero(np.isin(bits, list(highlighted))).tolist()
    traces += _frames_and_text(centres, genes[bits], hover, framed_tiles)
    legend = [("■", GOOD, "solved"), ("■", BAD, "deceived"), ("■", MUTED, "neither")]
    return drawing.figure(traces, **drawing.equal_axes(), **drawing.legend_below(legend))


def _place_blocks(block_count: int, block_size: int) -> tuple[Floats, Floats]:
    """Return the (x, y) centre of each block's first tile, and that of every tile."""
    bits_per_row = min(block_size, _MAX_BITS_PER_ROW)
    rows_per_block = math.ceil(block_size / _MAX_BITS_PER_ROW)
    block_width = bits_per_row + 1.3  # with the space up to the next block
    block_height = rows_per_block + 0.35
    ideal_columns = math.sqrt(block_count * block_height / block_width * _BLOCKS_ASPECT)
    origins = _grid(block_count, columns=max(1, round(ideal_columns))) * [block_width, block_height]
    centres = origins[:, None] + _grid(block_size, columns=bits_per_row)
    return origins, centres.reshape(-1, 2)


def _block_dots(origins: Floats, gene_count: int) -> Trace:
    """Return a dot before each block, in the colour that its genes have in `run/dendrogram.py`."""
    colours = [group_colour(block) for block in range(len(origins))]
    size = float(np.clip(110 / math.sqrt(gene_count * 3), 2, 9))
    marker = {"color": colours, "size": size}
    return drawing.trace("markers", origins[:, 0] - 0.85, origins[:, 1], marker=marker)


def string_figure(task: Task, genes: Ints, highlighted: Collection[int] = ()) -> Figure:
    """Draw a tile for each gene, in reading order. A darker tile holds a larger value."""
    centres = _tile_grid(task.length)
    largest_values = np.maximum(task.cardinalities - 1, 1)
    shades = np.rint(genes / largest_values * _SHADES)
    traces = []
    for shade in np.unique(shades):
        colour = translucent(GROUP_COLOURS[0], 0.1 + 0.6 * shade / _SHADES)
        traces.append(_tiles(centres[shades == shade], colour))
    hover = [
        f"{drawing.escape(task.gene_name(gene))} is {value}" for gene, value in enumerate(genes)
    ]
    traces += _frames_and_text(centres, genes, hover, framed_tiles=highlighted)
    return drawing.figure(traces, **drawing.equal_axes())


def clauses_figure(clauses: Clauses, genes: Ints, highlighted: Collection[int] = ()) -> Figure:
    """Draw a tile for each clause, coloured by how many of its literals hold.

    A *literal* asks for one gene to have one value, and a clause is satisfied if any of its
    literals holds. A clause that mentions a highlighted gene is framed.
    """
    clause_count = clauses.clause_count
    shown_count = min(clause_count, _MAX_CLAUSES)
    literal_holds = genes[clauses.variables] == clauses.true_when
    holding_counts = np.bincount(clauses.clause_of, weights=literal_holds, minlength=clause_count)
    # These two lists are for clauses in which no literal, one literal and several literals hold.
    colours = [BAD, translucent(GOOD, 0.3), translucent(GOOD, 0.65)]
    meanings = ["fails", "one literal holds", "several"]
    kinds = holding_counts[:shown_count].astype(int).clip(max=2)
    centres = _tile_grid(shown_count)
    traces = [_tiles(centres[kinds == kind], colour) for kind, colour in enumerate(colours)]
    if len(highlighted):
        framed = np.unique(clauses.clause_of[np.isin(clauses.variables, list(highlighted))])
        traces.append(_frames(centres[framed[framed < shown_count]], line_width=1.5))
    legend = [("■", colour, meaning) for colour, meaning in zip(colours, meanings, strict=True)]
    layout = drawing.legend_below(legend)
    if shown_count < clause_count:
        layout["annotations"].append(drawing.omission_notice(f"The first {shown_count:,} clauses"))
    # Two invisible points at opposite corners hold the axes still while the tiles change.
    corners = drawing.trace(
        "markers",
        [-0.6, centres[:, 0].max() + 0.6],
        [0.6, centres[:, 1].min() - 0.6],
        marker={"opacity": 0},
    )
    return drawing.figure([*drawing.mark_live(traces), corners], **drawing.equal_axes(), **layout)


def levels_figure(levels: Levels, genes: Ints, highlighted: Collection[int] = ()) -> Figure:
    """Draw the bits in the bottom row, and above them a row of blocks of 2, of 4 and so on.

    A block scores only if all its bits agree, and it then has the colour of their value.
    """
    bits = genes[levels.order]
    level_count = len(genes).bit_length()  # The number of genes is a power of two.
    # A block's kind is the value of all its bits, 0 or 1, or else `mixed`.
    mixed = 2
    colours = [PARENT_COLOURS[0], PARENT_COLOURS[1], translucent(MUTED, 0.14)]
    paths_by_kind: list[list[Floats]] = [[] for _ in colours]
    for level in range(level_count):
        block_size = 2**level
        blocks = bits.reshape(-1, block_size)
        is_mixed = blocks.min(axis=1) != blocks.max(axis=1)
        kinds = np.where(is_mixed, mixed, blocks[:, 0])
        x = (np.arange(len(blocks)) + 0.5) * block_size
        centres = np.column_stack([x, np.full(len(blocks), level)])
        for kind, paths in enumerate(paths_by_kind):
            paths.append(drawing.rectangles(centres[kinds == kind], block_size - 0.2, height=0.86))
    traces = [
        drawing.filled(np.concatenate(paths), colour)
        for paths, colour in zip(paths_by_kind, colours, strict=True)
    ]

    # A highlighted bit has a bar under it.
    bar_x = np.flatnonzero(np.isin(levels.order, list(highlighted))) + 0.5
    bar_centres = np.column_stack([bar_x, np.full(len(bar_x), -0.62)])
    traces.append(drawing.filled(drawing.rectangles(bar_centres, width=1, height=0.2), HIGHLIGHT))

    y_axis = drawing.axis(
        "block size",
        range=[-0.8, level_count - 0.5],
        showgrid=False,
        tickvals=list(range(level_count)),
        ticktext=[str(2**level) for level in range(level_count)],
    )
    legend = [("■", colours[0], "all 0"), ("■", colours[1], "all 1"), ("■", MUTED, "mixed")]
    return drawing.figure(
        drawing.mark_live(traces),
        xaxis={"visible": False, "range": [0, len(genes)]},
        yaxis=y_axis,
        **drawing.legend_below(legend),
    )


def _grid(count: int, columns: int) -> Floats:
    """Return (x, y) points 1 apart in reading order, going right and down from the origin."""
    row, column = np.divmod(np.arange(count, dtype=float), columns)
    return np.column_stack([column, -row])


def _tile_grid(count: int) -> Floats:
    """Return the centres of tiles in a grid that is a little wider than it is high."""
    return _grid(count, columns=math.ceil(math.sqrt(count * _TILES_ASPECT)))


def _tiles(centres: Floats, colour: str) -> Trace:
    return drawing.filled(drawing.rectangles(centres, _TILE_SIZE, _TILE_SIZE), colour)


def _frames(centres: Floats, line_width: float) -> Trace:
    return drawing.lines(drawing.rectangles(centres, _TILE_SIZE, _TILE_SIZE), HIGHLIGHT, line_width)


def _frames_and_text(
    centres: Floats, values: Ints, hover: list[str], framed_tiles: Collection[int]
) -> list[Trace]:
    """Return what lies on top of the tiles: frames, hover text, and the values if they fit."""
    traces = []
    if len(framed_tiles):
        traces.append(_frames(centres[sorted(framed_tiles)], line_width=2.5))
    do_values_fit = len(values) <= _MAX_TILES_WITH_TEXT and values.max() < 100
    texts = [str(value) if do_values_fit else "" for value in values]
    font = {"color": INK, "size": 12 if len(values) <= 70 else 9}
    traces.append(drawing.trace("text", *centres.T, text=texts, textfont=font, hovertext=hover))
    return traces
