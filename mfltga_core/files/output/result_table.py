"""A table of results, which can be written as CSV, Markdown, LaTeX or HTML.

Cells may hold users' text, so each format escapes whatever it would otherwise treat as markup.
The functions at the end are the ways in which a column can format its numbers.
"""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mfltga_core.files.output.latex import latex_text
from mfltga_core.files.output.safe_csv import Cell, csv_bytes

# This matches Markdown's punctuation, and the colon or dot that would make a link or an emoji.
_MARKDOWN_SYNTAX = re.compile(r"[\\`*_\[\]<>|&$~#@]|:(?=//|\w+:)|(?<=www)\.")


class Column(NamedTuple):
    """The heading of one column, and how its cells are displayed."""

    title: str
    format_number: Callable[[float], str] | None = None  # A column of text has None.
    help: str = ""  # This explains the column to the reader.
    is_quoted: bool = False  # Quoted figures come from a publication, and not from our runs.


@dataclass(frozen=True)
class ResultTable:
    """One titled table of results. Each row has a cell for each column."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""  # This is a remark to display with the table.

    @property
    def header(self) -> list[str]:
        return [column.title for column in self.columns]

    @property
    def formatted_rows(self) -> list[list[str]]:
        """The rows with every cell as the text that a reader sees, not yet escaped."""
        return [list(map(_format_cell, self.columns, row)) for row in self.rows]

    def csv(self) -> bytes:
        """Return the table as CSV. Numbers are not rounded, and 50% is written as 0.5."""
        return csv_bytes(self.header, self.rows)

    def markdown(self) -> str:
        """Return the table as Markdown, with numbers aligned to the right."""
        header = [markdown_text(title) for title in self.header]
        alignments = ["---:" if column.format_number else "---" for column in self.columns]
        body = [list(map(markdown_text, row)) for row in self.formatted_rows]
        return "".join(f"| {' | '.join(cells)} |\n" for cells in (header, alignments, *body))

    def latex(self) -> str:
        """Return the table as a LaTeX tabular, to be passed through `latex.with_definitions`."""

        def line(cells: Sequence[str]) -> str:
            return " & ".join(map(latex_text, cells)) + r" \\"

        alignments = "".join("r" if column.format_number else "l" for column in self.columns)
        lines = [
            rf"\begin{{tabular}}{{{alignments}}}",
            r"\hline",
            line(self.header),
            r"\hline",
            *map(line, self.formatted_rows),
            r"\hline",
            r"\end{tabular}",
        ]
        return "\n".join(lines) + "\n"

    def html(self) -> str:
        """Return the table as an HTML element."""
        classes_by_column = [_css_classes(column) for column in self.columns]

        def line(tag: str, cells: Sequence[str]) -> str:
            elements = [
                f'<{tag} class="{classes}">{html.escape(cell)}</{tag}>'
                for classes, cell in zip(classes_by_column, cells, strict=True)
            ]
            return "<tr>" + "".join(elements) + "</tr>"

        body = [line("td", row) for row in self.formatted_rows]
        return "\n".join(["<table>", line("th", self.header), *body, "</table>"])


def _format_cell(column: Column, cell: Cell) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, str) or column.format_number is None:
        return "".join(letter if letter.isprintable() else " " for letter in str(cell))
    return column.format_number(cell)


def _css_classes(column: Column) -> str:
    classes = []
    if column.format_number:
        classes.append("number")
    if column.is_quoted:
        classes.append("quoted")
    return " ".join(classes)


def markdown_text(text: str) -> str:
    """Escape the text with backslashes, so that Markdown displays it as it is."""
    return _MARKDOWN_SYNTAX.sub(r"\\\g<0>", text)


def format_whole(number: float) -> str:
    """Round to a whole number, as in 12,346."""
    return f"{number:,.0f}"


def format_value(number: float) -> str:
    """Format a solution's value: a large one as in 12,345.7, any other to five digits."""
    return f"{number:,.1f}" if 1000 <= abs(number) < 1e12 else f"{number:.5g}"


def format_percent(share: float) -> str:
    """Format 0.5 as 50.00%. A share that rounds to zero has no minus sign."""
    return f"{share:z.2%}"


def format_p_value(p_value: float) -> str:
    """Round to two significant digits."""
    return f"{p_value:.2g}"


def format_two_decimals(number: float) -> str:
    return f"{number:.2f}"
