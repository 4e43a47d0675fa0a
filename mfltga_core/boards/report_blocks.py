"""Turn an experiment's tables and charts into blocks, the pieces that a board shows.

A `Sheet` is a table of results with a title and a note. A `Chart` is a figure with the same two.
`boards/scene.py` explains boards and their blocks.
"""

from __future__ import annotations

from collections.abc import Sequence

from mfltga_core.boards.scene import Block, Grid, Panel, Table, Text
from mfltga_core.figures.experiment.charts import Chart
from mfltga_core.files.output.result_table import Sheet

_MAX_ROWS = 500


def sheet_blocks(sheet: Sheet) -> list[Block]:
    """Return a sheet's table and then its note. Either is left out if it is empty."""
    # Only a column of numbers has a function that formats its values.
    text_column_count = sum(column.show is None for column in sheet.columns)
    table = Table(
        sheet.title,
        sheet.header,
        sheet.shown[:_MAX_ROWS],
        text_columns=text_column_count,
        help={column.title: column.help for column in sheet.columns if column.help},
        quoted=[index for index, column in enumerate(sheet.columns) if column.quoted],
    )
    note = sheet.note
    if len(sheet.rows) > _MAX_ROWS:
        note = f"These are the first {_MAX_ROWS} rows; the downloads have all. {note}"

    blocks: list[Block] = []
    if sheet.rows:
        blocks.append(table)
    if note:
        blocks.append(Text(f"{sheet.title} note", note, "caption"))
    return blocks


def chart_grid(charts: Sequence[Chart], columns: int = 2) -> Grid:
    """Return a grid with a panel for each chart, in columns of equal width."""
    panels = [Panel(chart.title, chart.title, chart.figure, chart.note) for chart in charts]
    equal_widths = " ".join(["1fr"] * columns)
    return Grid("charts", panels, columns=equal_widths, row_height="clamp(280px, 38vh, 420px)")
