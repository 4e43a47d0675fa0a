import copy
import gc
import tracemalloc

import pytest

from mfltga_core import start
from mfltga_core.base.limits import MAX_HISTORY_BYTES
from tests.cases import contents


@pytest.mark.slow
def test_5000_generations_scrub_to_any_point_within_the_limit():
    run = start("trap:k=4,m=5", "slide-18", population=100, budget=10**9, full_budget=True)
    seen = {0: contents(run.snapshot())}
    for generation in (1, 77, 1_234, 2_501, 4_999, 5_000):
        run.histories[0].seek_generation(generation)
        snapshot = run.step_pair()
        seen[snapshot.evaluations] = contents(snapshot)
    share = MAX_HISTORY_BYTES // 10  # a tab holds several runs
    assert 5_000 * run.searches[0].checkpoint.nbytes > 3 * share
    for total in [*reversed(seen), *list(seen)[::2]]:
        assert run.seek(total)
        assert contents(run.snapshot()) == seen[total]
    assert weight(run.histories[0].checkpoints) <= share


def weight(value):
    """What Python allocates for a copy, whatever the history's own accounts say."""
    gc.collect()
    tracemalloc.start()
    try:
        _held = copy.deepcopy(value)
        return tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
