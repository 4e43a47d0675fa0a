"""Sizes that are checked before anything large is allocated."""

MEGABYTE = 1_000_000

MAX_VERTICES = 5_000
MAX_GENES = 5_000
MAX_GENE_VALUES = 5_000
MAX_TERMS = 1_000_000  # edges of a cut, or literals of a formula
MAX_POPULATION = 10_000
MAX_POPULATION_GENES = 20_000_000  # individuals × tasks × the longest task's genes
MAX_BUDGET = 1_000_000_000
MAX_EXPERIMENT_RUNS = 100_000
MAX_SEED = 2**32 - 1
MAX_FILE_BYTES = 128 * MEGABYTE
MAX_UNPACKED_BYTES = 1_000 * MEGABYTE
MAX_HISTORY_BYTES = 200 * MEGABYTE
