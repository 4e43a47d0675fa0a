"""Tidy a square matrix of edge weights that was read from a file.

A graph needs a symmetric matrix with infinity where there is no edge. Files leave three things
open: one triangle may be blank, the two triangles may be rounded differently, and a zero may mean
either no edge or an edge that costs nothing.
"""

import numpy as np

from mfltga_core.base.arrays import Flags, Floats
from mfltga_core.files.readers.options import GuessNotice
from mfltga_core.problems.graphs.checks import MAX_MAGNITUDE

# The heuristics look at no more rows than this, so that they are quick on a large matrix.
_MAX_SAMPLED_ROWS = 200
_MAX_DECIMAL_PLACES = 8

# These are differences between a weight and its mirror image, as shares of the larger one.
_ALWAYS_ROUNDING = 1e-6
_TOO_SMALL_TO_MENTION = 1e-9
# A difference of 1 in the last decimal place counts as rounding only up to these shares.
_MAX_ROUNDING_WITH_ONE_DECIMAL = 1e-3
_MAX_ROUNDING_WITH_MORE_DECIMALS = 0.05


def tidy_matrix(
    weights: Floats,
    notices: list[str],
    *,
    zero_is_missing: bool,
    zero_is_edge: bool,
    allow_blank_triangle: bool,
) -> None:
    """Tidy the weights in place, and append what the user should be told to `notices`.

    A zero is an edge unless `zero_is_missing` is set. If neither that nor `zero_is_edge` is set,
    the user is warned of zeros that look like missing edges. A real asymmetry is left in place, to
    be refused when the graph is built.
    """
    np.fill_diagonal(weights, 0)
    if not np.array_equal(weights, weights.T):
        if allow_blank_triangle:
            _fill_blank_triangle(weights)
        _even_out_rounding(weights, notices)

    # A zero opposite another number stays, so that it is reported as an asymmetry.
    is_zero = (weights == 0) & (weights.T == 0)
    np.fill_diagonal(is_zero, False)
    pair_count = int(np.count_nonzero(is_zero)) // 2
    if not pair_count:
        return
    pairs = "pair" if pair_count == 1 else "pairs"
    subject = f"Zeros off the matrix's diagonal ({pair_count:,} {pairs} of vertices)"
    if zero_is_missing:
        weights[is_zero] = np.inf
        notices.append(f"{subject} were read as no edge. --zero-is-edge reads them as free edges.")
    elif not zero_is_edge and _zeros_look_like_missing_edges(weights, is_zero):
        notices.append(
            GuessNotice(
                f"{subject} were read as free edges, of weight 0. If they stand for missing edges, "
                "say so with --zero-is-missing."
            )
        )


def _fill_blank_triangle(weights: Floats) -> None:
    """Copy the other triangle into one that is all infinite (empty cells) or all zero."""
    upper = np.triu(np.ones(weights.shape, np.bool_), 1)
    # The upper triangle of the transposed view is the lower triangle of the matrix.
    for view in weights, weights.T:
        if np.isinf(view[upper]).all() or not view[upper].any():
            view[upper] = view.T[upper]


def _even_out_rounding(weights: Floats, notices: list[str]) -> None:
    """Keep the lesser of each weight and its mirror image, if all differ only by rounding.

    Rounding is a millionth of the weight, or 1 in the last decimal place where that is small.
    """
    lesser = np.minimum(weights, weights.T)
    greater = np.maximum(weights, weights.T)
    differs = lesser != greater
    lesser = lesser[differs]
    greater = greater[differs]
    if not len(lesser) or np.isinf(greater).any() or greater.max() > MAX_MAGNITUDE:
        return

    decimals = _count_decimal_places(weights)
    # The extra thousandth allows for floating-point error. Whole numbers are taken to be exact.
    last_place = 1.001 * 10.0**-decimals if decimals else 0.0
    max_share = _MAX_ROUNDING_WITH_MORE_DECIMALS if decimals > 1 else _MAX_ROUNDING_WITH_ONE_DECIMAL
    tolerance = np.maximum(_ALWAYS_ROUNDING * greater, np.minimum(last_place, greater * max_share))
    difference = greater - lesser
    if (difference <= tolerance).all():
        weights[differs] = lesser
        if (difference > _TOO_SMALL_TO_MENTION * greater).any():
            notices.append("Some weights differ by rounding from their way back. The lesser holds.")


def _count_decimal_places(weights: Floats) -> int:
    """Return the number of decimals to which the weights were rounded, or 0 if they were not."""
    first_rows = weights[:_MAX_SAMPLED_ROWS]
    sample = first_rows[np.isfinite(first_rows)].clip(max=MAX_MAGNITUDE)
    for decimals in range(_MAX_DECIMAL_PLACES + 1):
        if np.allclose(sample.round(decimals), sample, rtol=1e-12, atol=0):
            return decimals
    return 0


def _zeros_look_like_missing_edges(weights: Floats, is_zero: Flags) -> bool:
    """Tell whether some zero joins two vertices that are plainly not in the same place.

    Two vertices in one place are about equally far from every other: here, to within a tenth of
    the largest weight.
    """
    tolerance = weights[np.isfinite(weights)].max() / 10
    for vertex in np.flatnonzero(is_zero.any(axis=1))[:_MAX_SAMPLED_ROWS]:
        partner = is_zero[vertex].argmax()
        if not np.allclose(weights[vertex], weights[partner], rtol=0, atol=tolerance):
            return True
    return False
