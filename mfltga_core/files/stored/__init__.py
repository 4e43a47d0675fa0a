"""The files that this program writes in order to read them again, even in a later release.

docs/formats.md describes each format. A saved run is a file from which a search can go on:

- `saving` converts between running searches and a saved run's content. Start reading there.
- `saved_run` defines that content, and how it is laid out in the file.
- `saved_graph` does the same for the problems that the file carries along.
- `archive` is the container: a zip of JSON and arrays.

Two other things are kept in the user's data folder:

- `imported` keeps copies of problem files, so that they can be chosen by name.
- `proofs` keeps what has been proved about the optimum of a graph.
"""
