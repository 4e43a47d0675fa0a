"""Write an experiment's report as one HTML file, which includes plotly.js and needs no network.

The template `report.html` has the styles, and a script that draws each `data-figure` attribute.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template

from mfltga_core.figures.encoding import figure_json, plotly_script
from mfltga_core.figures.experiment.charts import Chart
from mfltga_core.files.output.result_table import ResultTable


def html_document(
    verdict: str,
    notes: Iterable[str],
    tables: Iterable[ResultTable],
    chart_sections: Iterable[tuple[str, Sequence[Chart]]],
) -> str:
    """Return a page with the verdict (the report's conclusion), notes, tables and charts in turn.

    Each note is a paragraph, and each section is a heading with its charts. Text is escaped here.
    """
    body = [f'<p class="verdict">{escape(verdict)}</p>']
    body += [f"<p>{escape(note)}</p>" for note in notes]
    body += [_table_html(table) for table in tables]
    for heading, charts in chart_sections:
        figures = "".join(map(_chart_html, charts))
        body.append(f'<h2>{escape(heading)}</h2><div class="charts">{figures}</div>')
    template = files("mfltga_core.figures.experiment").joinpath("report.html").read_text("utf-8")
    return Template(template).substitute(body="\n".join(body), plotly=plotly_script())


def _table_html(table: ResultTable) -> str:
    content = f'<div class="sheet">{table.html()}</div>' if table.rows else ""
    return f"<h2>{escape(table.title)}</h2>{content}<p><small>{escape(table.note)}</small>"


def _chart_html(chart: Chart) -> str:
    caption = f"<b>{escape(chart.title)}</b><br><small>{escape(chart.note)}</small>"
    if isinstance(chart.figure, str):  # It says why there is nothing to draw.
        content = f"<p>{escape(chart.figure)}</p>"
    else:
        content = f'<div data-figure="{escape(figure_json(chart.figure))}"></div>'
    return f"<figure><figcaption>{caption}</figcaption>{content}</figure>"
