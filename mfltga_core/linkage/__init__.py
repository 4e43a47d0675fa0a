"""Linkage learning: finding out which genes depend on each other, and arranging them in a tree.

The distance between two genes is small if, in a population, the value of one tells much about the
other. Clustering the genes by distance gives the linkage tree. Each node of that tree is a set of
genes, called a mask, which a crossover swaps between two parents as one piece.

- `tree` defines the linkage tree and builds it. Start reading there.
- `distances` measures the distances between genes.
- `square` is a quicker way to both, for searches that build many small trees.
- `shared` builds one tree for several tasks that are solved together.
- `structure` scores a tree against the dependencies that a problem is known to have.
"""
