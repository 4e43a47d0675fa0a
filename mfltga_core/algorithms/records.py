"""Arrays that the algorithms' compiled loops read and write, and that the app later shows.

Both main algorithms improve solutions one *mask* at a time. A mask is a set of genes that seem to
belong together. MF-LTGA swaps those genes between two parents (`mfltga/paper.py`), and MF-GOMEA
copies them from a *donor* solution (`gomea/stages.py`). The change is then kept or undone.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Flags, Floats, Ints

# The outcomes of a mask. It is skipped, without an evaluation, if it would give nothing new or is
# already known to fail.
SKIPPED, UNDONE, KEPT = range(3)


class Pairing(NamedTuple):
    """Who mates with whom in one generation of MF-LTGA. Individuals are rows of the population."""

    # Two individuals for each pair. If they belong to different tasks, the second is the one whose
    # task was not chosen.
    parents: Ints
    # The task on which each pair is crossed.
    tasks: Ints
    # For each pair, a genome of values that overwrite those of its worse parent, with -1 for a
    # gene that stays. There are no rows if mutation is off.
    mutations: Ints
    # The parents whose task was not chosen. They survive unchanged, beside the offspring.
    backups: Ints
    # The individuals that were left without a partner. They survive unchanged too.
    singles: Ints


class Donors(NamedTuple):
    """The solutions from which one pass of MF-GOMEA's mixing may copy genes."""

    genes: Ints  # A row for each donor, as the receiving task reads it.
    imported: Flags  # For each donor and gene, whether the value comes from another task.
    own_count: int  # The first so many donors belong to the receiving task, and the rest to others.
    foreign_share: float  # The chance that a mask takes its donor from the other tasks.


class Trials(NamedTuple):
    """The masks of one pass of MF-GOMEA's mixing, and what became of each.

    Mask i holds the genes `order[starts[i] : stops[i]]`. The other arrays have an entry for each
    mask too, but that of a skipped mask means nothing, except in `outcomes`.
    """

    order: Ints
    starts: Ints
    stops: Ints
    donors: Ints  # The donor that was used, as a row of `Donors`.
    outcomes: Ints  # SKIPPED, UNDONE or KEPT.
    costs: Floats  # The cost of the solution with the donor's genes.
    gains: Floats  # How far that lowered the cost, or 0 if it did not.

    @classmethod
    def blank(cls, order: Ints, starts: Ints, stops: Ints) -> Trials:
        """Make the record for these masks, before any has been tried."""
        mask_count = len(starts)
        return cls(
            order,
            starts,
            stops,
            donors=np.zeros(mask_count, np.int64),
            outcomes=np.zeros(mask_count, np.int8),
            costs=np.zeros(mask_count),
            gains=np.zeros(mask_count),
        )
