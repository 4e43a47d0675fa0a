"""Sheets and charts as a board's blocks."""

from __future__ import annotations

from collections.abc import Sequence

from mfltga_core.boards.scene import Block, Grid, Panel, Table, Text
from mfltga_core.figures.experiment.charts import Chart
from mfltga_core.files.output.result_table import Sheet

_MOST_ROWS = 500


def sheet_blocks(sheet: Sheet) -> list[Block]:
    table = Table(
        sheet.title,
        sheet.header,
        sheet.shown[:_MOST_ROWS],
        text_columns=sum(column.show is None for column in sheet.columns),
        help={column.title: column.help for column in sheet.columns if column.help},
        quoted=[place for place, column in enumerate(sheet.columns) if column.quoted],
    )
    note = sheet.note
    if len(sheet.rows) > _MOST_ROWS:
        note = f"These are the first {_MOST_ROWS} rows; the downloads have all. {note}"
    caption = Text(f"{sheet.title} note", note, "caption")
    return [*([table] if sheet.rows else []), *([caption] if note else [])]


def chart_grid(charts: Sequence[Chart], columns: int = 2) -> Grid:
    panels = [Panel(chart.title, chart.title, chart.figure, chart.note) for chart in charts]
    return Grid("charts", panels, " ".join(["1fr"] * columns), "clamp(280px, 38vh, 420px)")
