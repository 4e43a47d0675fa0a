"""How the stages are set in each revision. A saved run replays in the one that it began in."""

from typing import NamedTuple


class Revision(NamedTuple):
    rests_solved: bool  # a task that has reached its optimum gets no more generations
    shares_evenly: bool  # tasks take equal turns, but for one that has stalled for long
    climbs_on: bool  # until nothing gains, where the first climb showed that to pay
    remembers: bool  # a generation computes no genome twice
    learns_pairs: bool  # where genes interact only in pairs, losses are foreseen
    mixes_singles_first: bool  # at the bottom level, even bits that the climb has just tried
    forcing: float  # the chance of a forced improvement
    relearns_always: bool  # a tree for every new member, and not as a level grows by a share
    weighs_kinship: bool  # structure and solutions pass between each two tasks on their evidence


REVISIONS = {
    1: Revision(False, False, False, False, False, True, 1.0, True, False),
    2: Revision(True, True, True, True, True, False, 0.35, False, True),
}
