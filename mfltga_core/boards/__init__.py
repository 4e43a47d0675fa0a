"""Everything that the web app's live pages show, described as plain data without Streamlit.

A *board* is the area of a web page that holds live figures and their controls. JavaScript draws
it, and Python decides what is on it:

- A *scene* is all that the board shows at one moment. It is a list of *blocks*, from top to
  bottom: texts, tables, groups of buttons, and grids of panels.
- A *panel* is a card with a title and one figure.
- The *transport* is the bar with Play, the stepping buttons and the timeline. The word comes from
  tape and media players. A scene has one if there is something to play.
- A *command* is what the browser sends when the user presses or clicks something.
- A *presenter* is the Python object behind one board. It holds the state, such as a live run,
  carries out commands, and builds scenes.

When the user presses Step, the browser sends the command "step". `ui/board.py` hands it to the
presenter's `act`, asks its `scene` for the new scene, and sends that to the browser, which redraws
what has changed. A test can call the same two methods, so it needs no browser.

Start with `scene.py`, which defines these types. `crossover/merges.py` is a short presenter.

- `message.py` turns a scene into the data that the JavaScript in `web/` receives.
- `player.py` moves live runs as the transport's commands ask.
- `panels.py` builds the panels that several pages share.
- `many_seeds.py` shows how a comparison of runs turns out over many seeds.
- `report_blocks.py` shows an experiment's tables and charts.
- `links.py` writes what a page shows into its address, and reads it back.
- `explorer/`, `crossover/` and `lessons/` hold the presenters of the pages with those names.
"""
