"""Text, tables and charts as one HTML file that needs no network."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template

from mfltga_core.figures.encoding import figure_json, plotly_script
from mfltga_core.figures.experiment.charts import Chart
from mfltga_core.files.output.result_table import Sheet


def html_document(
    verdict: str,
    notes: Iterable[str],
    sheets: Iterable[Sheet],
    sections: Iterable[tuple[str, Sequence[Chart]]],
) -> str:
    parts = [f'<p class="verdict">{escape(verdict)}</p>', *(f"<p>{escape(n)}</p>" for n in notes)]
    for sheet in sheets:
        table = f'<div class="sheet">{sheet.html()}</div>' if sheet.rows else ""
        parts.append(f"<h2>{escape(sheet.title)}</h2>{table}<p><small>{escape(sheet.note)}</small>")
    for title, charts in sections:
        figures = "".join(map(_figure, charts))
        parts.append(f'<h2>{escape(title)}</h2><div class="charts">{figures}</div>')
    page = Template(
        files("mfltga_core.figures.experiment").joinpath("report.html").read_text("utf-8")
    )
    return page.substitute(body="\n".join(parts), plotly=plotly_script())


def _figure(chart: Chart) -> str:
    caption = f"<b>{escape(chart.title)}</b><br><small>{escape(chart.note)}</small>"
    if isinstance(chart.figure, str):
        body = f"<p>{escape(chart.figure)}</p>"
    else:
        body = f'<div data-figure="{escape(figure_json(chart.figure))}"></div>'
    return f"<figure><figcaption>{caption}</figcaption>{body}</figure>"
