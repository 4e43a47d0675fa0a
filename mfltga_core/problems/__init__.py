"""The problems that a search can solve, and the interface through which it sees them.

A *task* is one problem to solve, such as one trap function or one graph. A *family* is a kind of
problem, whose tasks differ in their settings. A *spec* is a text that names a task by its family
and settings, such as `trap:k=5,m=30`.

Start with `task`, the interface. The modules that all families share are these:

- `task`: what a search needs to know about a problem.
- `family`: how a family declares its name and settings.
- `register`: the list of families, and the parser of specs.
- `parts`: helpers for splitting a cost into parts, and for drawing a variant of a task.
- `pictures`: the kinds of picture that can show a solution.
- `problem`: treats a task and a graph, which is not yet a task, alike.

Each folder holds one kind of problem, and explains it in its `__init__.py`. Most are families, and
`register` lists those. `graphs` holds what is known about graphs whose vertices are in clusters,
and `function` makes a task of a user's own fitness function.

docs/adding-a-problem.md shows how to add a family, step by step.
"""
