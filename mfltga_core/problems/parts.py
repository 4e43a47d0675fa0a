"""What the families on bits have in common."""

import numpy as np

from mfltga_core.base.arrays import Ints

_MOST_PARTS = 4096  # each individual keeps the cost of each


def terms_in_a_part(terms: int) -> int:
    return max(-(-terms // _MOST_PARTS), 1)


def distinct_links(genes: Ints, parts: Ints) -> Ints:
    keys = np.unique(genes.astype(np.int64) * _MOST_PARTS + parts)
    return np.column_stack(np.divmod(keys, _MOST_PARTS))


def redrawn(
    count: int, variant: int | None, change: float | None
) -> tuple[Ints, np.random.Generator]:
    """Which pieces a variant draws again, and from what. A larger change adds to them."""
    rng = np.random.default_rng([variant or 0, 3])
    share = max(round(change * count), 1) if change else 0
    return rng.permutation(count)[:share], rng
