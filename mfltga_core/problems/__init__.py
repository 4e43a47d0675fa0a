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

Each folder holds one kind of problem, and explains it in its `__init__.py`:

- `trap`, `nk`, `hiff`, `maxcut` and `maxsat`: benchmarks on strings of bits.
- `graphs`: graphs whose vertices are divided into clusters.
- `cluspt`: the Clustered Shortest-Path Tree problem on those graphs.
- `function`: a user's own fitness function.
- `pbo`: the benchmarks of the library IOHprofiler.

To add a family (`tests/toys/onemax.py` is a whole one, and `nk` a fuller example):

1. Write a function for the cost, and wrap it in a `mfltga_core.native.kernel.Kernel`.
2. Write a subclass of `task.Task` that has a name, the genes' cardinalities and that kernel.
3. Declare a `family.Family` called `FAMILY`, in a module or package in this folder.
4. Add the name of that module to the list in `register`.
"""
