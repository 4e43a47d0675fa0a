"""The web app's pages and controls. This is the only package that imports Streamlit.

Streamlit runs a page's script again from the top whenever the user touches a widget; that is
called a rerun. Each page here is a `draw` function, which a short script in pages/ calls. Start
reading at `explorer/page.py` and `workspace.py`.

The pages (docs/explorer.md describes them for users):

- `explorer/` compares solving tasks together with solving them apart, live.
- `crossover_page` shows one generation of that run in detail.
- `lessons_page` teaches the algorithm step by step.
- `experiments/` repeats runs over many seeds, and sets our results beside the paper's.
- `instances/` shows, uploads, generates and edits graphs to solve.

What the server keeps for each browser tab:

- `workspace` is the tab's current run and its uploaded problems.
- `visits` holds a tab's large objects, and releases them after the tab has disconnected.
- `tab_resource` is the base class of objects that must be told of that.

What the pages share:

- `shell` sets up the app and its navigation.
- `welcome` explains the app at its first start, while `compilation` compiles the search.
- `session` finds the current tab's workspace, and shows spinners and error messages.
- `board` embeds a board: the area of a page that holds the interactive pictures.
- `fields` and `task_picker` draw the widgets that describe a run.
- `uploads` and `instance_upload` take files from the user.
"""
