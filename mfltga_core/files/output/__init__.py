"""Writers of files that other programs will read. Our own stored formats are in `files.stored`.

Some write an instance, which is a weighted graph whose vertices are divided into clusters. Start
with `instance_formats`, which lists them.

- `instance_clt`, `instance_csv` and `instance_graphml` each write one format.
- `instance_writing` holds what those three share.

The others write tables of results. Start with `result_table`.

- `result_table` writes a table as CSV, Markdown, LaTeX or HTML.
- `latex` makes any text safe for LaTeX.
- `safe_csv` writes CSV in which no cell can act as a formula.
"""
