"""How MF-GOMEA learns which genes belong together, for each level of each task's pyramid.

A level is one of the populations that a task keeps (see `gomea/pyramid.py`). The *distance* between
two genes is 0 if the value of one determines the other among the level's members, and 1 if they are
independent. Merging the closest groups of genes again and again gives a *linkage tree*. Each of its
nodes is a *mask*: a set of genes that the search copies from one solution to another in one go.

    learning.py   A level's tree and its masks. Start here.
    samples.py    The members that a tree is learnt from, which decides when it is learnt again.
    distances.py  The distances between genes, pooled with those of tasks that prove to be alike.
    cache.py      Keeping a result until what it was computed from changes.
"""
