"""Optional helpers for a problem family: splitting a cost into parts, and drawing a variant.

A kernel gives a task's cost as a sum of *parts*, and its *links* say which genes affect which
parts: see `mfltga_core.native.kernel`. A *term* is the smallest piece of such a sum, such as one
edge of a cut or one clause of a formula. A problem with very many terms should put several
consecutive terms in each part. `mfltga_core.problems.maxcut.task` does so with these helpers.
"""

import numpy as np

from mfltga_core.base.arrays import Ints

# Each individual stores the cost of every part, so many parts take much memory.
_MAX_PARTS = 4096
# Joined to a variant's seed, so that its draws differ from other draws made with the same number.
_VARIANT_STREAM = 3


def terms_per_part(term_count: int) -> int:
    """Return how many terms each part must hold for the parts to be few enough.

    Term t then belongs to the part `t // terms_per_part(term_count)`.
    """
    return max(_divide_rounding_up(term_count, _MAX_PARTS), 1)


def count_parts(term_count: int) -> int:
    """Return how many parts that many terms make. A kernel has at least one part."""
    return max(_divide_rounding_up(term_count, terms_per_part(term_count)), 1)


def distinct_links(genes: Ints, parts: Ints) -> Ints:
    """Return a kernel's links, as sorted rows of (gene, part) with no row twice.

    `genes[i]` affects `parts[i]`. There must be no more parts than `count_parts` can give.
    """
    # Packing each pair into one number makes repeats quick to find.
    packed = np.unique(genes.astype(np.int64) * _MAX_PARTS + parts)
    return np.column_stack(np.divmod(packed, _MAX_PARTS))


def choose_variant_pieces(
    piece_count: int, variant: int | None, change: float | None
) -> tuple[Ints, np.random.Generator]:
    """Choose the pieces of a task to draw again, so as to make a related task: its *variant*.

    With the same seed, a larger change chooses the same pieces and more. Draw new values for all
    the pieces and keep those that were chosen, so that a piece's new value does not depend on
    `change` either.

    Args:
        piece_count: How many random pieces the task has, such as score tables or edge weights.
        variant: The variant's seed, or None for the original task.
        change: The share of the pieces to choose, from 0 to 1. Any share above 0 chooses at least
            one piece, and None chooses none.

    Returns:
        The indices of the chosen pieces, and the generator from which to draw their new values.

    Examples:
        >>> weights = np.zeros(10)
        >>> chosen, rng = choose_variant_pieces(10, variant=1, change=0.3)
        >>> weights[chosen] = rng.random(10)[chosen]
        >>> int(np.count_nonzero(weights))
        3
    """
    rng = np.random.default_rng([variant or 0, _VARIANT_STREAM])
    chosen_count = max(round(change * piece_count), 1) if change else 0
    return rng.permutation(piece_count)[:chosen_count], rng


def _divide_rounding_up(dividend: int, divisor: int) -> int:
    return (dividend + divisor - 1) // divisor
