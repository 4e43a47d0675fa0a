"""Pictures of one solution of a problem, each in a form that suits the problem.

Start with `picture.py`, which chooses among the others.

- `blocks.py` draws genes, blocks of bits or logical clauses as tiles.
- `spins.py` draws a bit on each vertex of a lattice or graph, and the edges that it violates.
- `points.py` draws a choice of items as points on two axes.
- `graph.py` draws a tree on a graph whose vertices are in clusters.
- `marked_tree.py` adds highlighted edges and clickable vertices to that picture.
- `thumbnail.py` draws such a graph as a small SVG image.
- `layout.py` places the vertices of a graph that has no coordinates.
"""
