"""What compiled loops read and write, and replays then show."""

from typing import NamedTuple

from mfltga_core.base.arrays import Flags, Floats, Ints

# What became of a mask. It is skipped if the children would be the parents over again.
SKIPPED, UNDONE, KEPT = range(3)


class Pairing(NamedTuple):
    parents: Ints  # a row for each pair; in a mixed pair the second comes from the other task
    tasks: Ints  # the task on which each pair is crossed
    mutations: Ints  # for each pair, new unified genes or UNCHANGED; no rows without mutation
    backups: Ints  # the parents whose task was not chosen
    singles: Ints  # those left without a partner


class Donors(NamedTuple):
    genes: Ints  # decoded; the task's own come first
    imported: Flags
    own: int
    foreign_share: float


class Trials(NamedTuple):
    """The masks of one pass, as stretches of `order`, and what became of each."""

    order: Ints
    starts: Ints
    stops: Ints
    donors: Ints
    outcomes: Ints
    costs: Floats  # of the changed solution
    gains: Floats
