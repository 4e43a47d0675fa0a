"""The largest sizes that are accepted. Input is checked against them before memory is allocated."""

MEGABYTE = 1_000_000

# The size of one problem. A candidate solution is a row of small whole numbers, called genes.
MAX_VERTICES = 5_000  # in a graph
MAX_GENES = 5_000  # in one solution
MAX_GENE_VALUES = 5_000  # that one gene can take
MAX_TERMS = 1_000_000  # the edges of a max-cut problem, or the literals of a MAX-SAT formula

# The size of a run, which is one algorithm with one seed, and of an experiment of many runs.
MAX_POPULATION = 10_000  # individuals
MAX_POPULATION_GENES = 20_000_000  # individuals × tasks × the longest task's genes
MAX_BUDGET = 1_000_000_000  # evaluations, each of which scores one solution
MAX_EXPERIMENT_RUNS = 100_000
MAX_SEED = 2**32 - 1

MAX_FILE_BYTES = 128 * MEGABYTE  # of a file that is read
MAX_UNPACKED_BYTES = 1_000 * MEGABYTE  # of what a compressed file holds
MAX_HISTORY_BYTES = 200 * MEGABYTE  # of the earlier states that a browser tab keeps, to go back to
