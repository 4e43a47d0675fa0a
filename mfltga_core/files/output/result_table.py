"""A table of results, and the ways to write one. Text stays text in all of them."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mfltga_core.files.output.latex import latex_text
from mfltga_core.files.output.safe_csv import Cell, csv_bytes

_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&$~#@]|:(?=//|\w+:)|(?<=www)\.")


class Column(NamedTuple):
    title: str
    show: Callable[[float], str] | None = None  # None: it holds text
    help: str = ""
    quoted: bool = False  # its figures are someone else's


@dataclass(frozen=True)
class Sheet:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    @property
    def header(self) -> list[str]:
        return [column.title for column in self.columns]

    @property
    def shown(self) -> list[list[str]]:
        def text(column: Column, cell: Cell) -> str:
            if cell is None:
                return "–"
            if isinstance(cell, str) or column.show is None:
                return "".join(letter if letter.isprintable() else " " for letter in str(cell))
            return column.show(cell)

        return [list(map(text, self.columns, row)) for row in self.rows]

    def csv(self) -> bytes:
        """Numbers are not rounded, and a percentage is a share of 1."""
        return csv_bytes(self.header, self.rows)

    def markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return f"| {' | '.join(cells)} |\n"

        head, *body = (line([markdown_text(c) for c in row]) for row in (self.header, *self.shown))
        rule = line(["---:" if column.show else "---" for column in self.columns])
        return "".join([head, rule, *body])

    def latex(self) -> str:
        """A tabular that needs no package, after `with_definitions`."""
        head, *body = (
            " & ".join(map(latex_text, row)) + " \\\\\n" for row in (self.header, *self.shown)
        )
        alignment = "".join("r" if column.show else "l" for column in self.columns)
        rule = "\\hline\n"
        return (
            "".join([f"\\begin{{tabular}}{{{alignment}}}\n", rule, head, rule, *body, rule])
            + "\\end{tabular}\n"
        )

    def html(self) -> str:
        kinds = [" ".join(["number"] * bool(c.show) + ["quoted"] * c.quoted) for c in self.columns]

        def line(tag: str, cells: Sequence[str]) -> str:
            pairs = zip(kinds, map(html.escape, cells), strict=True)
            return "<tr>" + "".join(f'<{tag} class="{k}">{c}</{tag}>' for k, c in pairs) + "</tr>"

        lines = [line("th", self.header), *(line("td", row) for row in self.shown)]
        return "<table>\n" + "\n".join(lines) + "\n</table>"


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", text)


def whole(number: float) -> str:
    return f"{number:,.0f}"


def value(number: float) -> str:
    return f"{number:,.1f}" if 1000 <= abs(number) < 1e12 else f"{number:.5g}"


def percent(share: float) -> str:
    return f"{share:z.2%}"


def chance(p_value: float) -> str:
    return f"{p_value:.2g}"


def two_places(number: float) -> str:
    return f"{number:.2f}"
