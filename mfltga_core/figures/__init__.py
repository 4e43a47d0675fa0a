"""Pure functions that turn runs, solutions and experiments into Plotly figures and reports.

A figure is a plain dict of Plotly's "data" and "layout", which `plotly.io.show` can draw. Start
with `drawing.py`, and then read `run/population.py`, which is a short example of its use.

- `run/` draws what happens inside a run of a genetic algorithm.
- `solution/` draws one solution of a problem.
- `experiment/` draws the results of many runs, and holds the public `Report`.
- `drawing.py` has the helpers from which every figure is built.
- `palette.py` has the colours and line styles.
- `words.py` formats numbers and short phrases.
- `encoding.py` writes a figure as JSON for the browser.
- `notebook.py` has the public function `plot`.

In the app, figures are shown by the *board*, a component whose JavaScript is in `boards/web/`.
That code reads some of the figures' keys (`uid`, `meta` and `customdata`), so a change to them
needs a change there too.
"""
