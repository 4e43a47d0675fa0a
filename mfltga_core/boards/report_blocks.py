"""Turn an experiment's tables and charts into blocks, the pieces that a board shows.

A `ResultTable` is a table of results with a title and a note. A `Chart` is a figure with the same
two. `boards/scene.py` explains boards and their blocks.
"""

from __future__ import annotations

from collections.abc import Sequence

from mfltga_core.boards.scene import Block, Grid, Panel, Table, Text
from mfltga_core.figures.experiment.charts import Chart
from mfltga_core.files.output.result_table import ResultTable

_MAX_ROWS = 500


def table_blocks(results: ResultTable) -> list[Block]:
    """Return blocks for a table of results and its note. An empty one is left out."""
    # Only a column of numbers has a function that formats its values.
    text_column_count = sum(column.format_number is None for column in results.columns)
    table = Table(
        results.title,
        results.header,
        results.formatted_rows[:_MAX_ROWS],
        text_columns=text_column_count,
        help={column.title: column.help for column in results.columns if column.help},
        quoted=[index for index, column in enumerate(results.columns) if column.is_quoted],
    )
    note = results.note
    if len(results.rows) > _MAX_ROWS:
        note = f"These are the first {_MAX_ROWS} rows; the downloads have all. {note}"

    blocks: list[Block] = []
    if results.rows:
        blocks.append(table)
    if note:
        blocks.append(Text(f"{results.title} note", note, "caption"))
    return blocks


def chart_grid(charts: Sequence[Chart], columns: int = 2) -> Grid:
    """Return a grid with a panel for each chart, in columns of equal width."""
    panels = [Panel(chart.title, chart.title, chart.figure, chart.note) for chart in charts]
    equal_widths = " ".join(["1fr"] * columns)
    return Grid("charts", panels, columns=equal_widths, row_height="clamp(280px, 38vh, 420px)")
