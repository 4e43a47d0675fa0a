"""What every algorithm shares: counting, stepping, going back in time, and reporting.

The engine knows no particular algorithm, and knows problems only through `problems.task.Task`.

Terms used throughout:

- A *task* is one problem to solve. A solution of it is a row of small whole numbers, its *genes*,
  and a gene's *cardinality* is the number of values that it can take.
- The engine always minimises a *cost*. A *value* is the same number in the problem's own terms: it
  is the negated cost if the problem is maximised.
- An *evaluation* is the scoring of one solution. The *budget* is how many may be spent.
- A *search* is one population at work. A *run* is what the user starts: one search for all tasks
  (multitask), or one search for each task (single-task).
- A *step* is the least that an algorithm can do at a time, such as crossing one pair of parents.
- *Transfer* is the passing of genes from the individuals of one task to those of another.
- A *linkage tree* groups the genes that depend on each other. Each of its nodes is a *mask*: a set
  of genes that a crossover swaps together.
- "The paper" is the one that docs/algorithm.md goes through.

Start with `run`, and then `search`. The modules are:

- `spec`: the checked description of a run. `parameters`: the same as Python keyword arguments.
- `run`: the object that users step. `stepping`: how it moves its searches side by side.
- `snapshot` and `result`: what a run shows of itself.
- `search`: the base class of every algorithm.
- `space`, `population` and `trees`: a genome for all tasks, individuals, and their linkage trees.
- `evaluation` and `counters`: computing costs, and counting them, in compiled code.
- `adaptive`: learning how much transfer is worthwhile.
- `checkpoint` and `history`: a search's stored state, and replaying from it.
- `audit`: noticing that a task has changed since a run was saved.
- `trail` and `likeness`: measurements for the app's charts, which never affect a search.
"""
