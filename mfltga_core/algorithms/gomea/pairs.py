"""Linkage seen directly in the fitness: whether bits interact only in pairs, and by how much.

Such a cost is a constant, a term for each bit that is 1, and one for each two that both are. Once
these are measured, a change that must lose need not be computed. Every other change still is, so
a wrong model soon shows, and is dropped.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import GENE, PENALTY, Array, Flags, Floats, Ints
from mfltga_core.native.compiler import inlined
from mfltga_core.native.pointers import Pointer

MOST_BITS = 2000
_NOISE = 1e-10  # of the costs' size
_TRIPLES, _CHECKS, _MOST_ROUNDS, _BATCH = 3, 40, 12, 2048


class GivenUpError(Exception):
    def __init__(self, for_good: bool) -> None:
        self.for_good = for_good


class Model(NamedTuple):
    """Each bit's terms. One with the bit itself is its own."""

    starts: Ints  # none, without a model
    partners: Ints
    weights: Floats
    slack: Floats  # what rounding explains, or NaN once the model has been wrong

    @classmethod
    def of(cls, terms: Floats, length: int) -> Model:
        """From rows of bit, partner and weight, in the order of their bits."""
        bits, partners, weights = np.array(terms.T, order="C")
        starts = np.searchsorted(bits, np.arange(length + 1 if len(terms) else 0))
        slack = np.array([100 * _NOISE * abs(weights).sum()])
        return cls(starts, partners.astype(np.int64), weights, slack)


@inlined
def foreseen_change(model: Model, genes: Pointer, changed: Pointer, count: int) -> float:
    """Of bits that have just been flipped."""
    for i in range(count):
        genes[changed[i]] ^= 1
    change = 0.0
    for i in range(count):
        bit = changed[i]
        rising, field = 1 - genes[bit], 0.0
        genes[bit] = 1
        for term in range(model.starts[bit], model.starts[bit + 1]):
            field += model.weights[term] * genes[model.partners[term]]
        genes[bit] = rising
        change += field if rising else -field
    return change


class Survey:
    """Measures the terms, by halving sets of bits. Raises `GivenUpError` if it cannot."""

    def __init__(
        self, costs: Callable[[Ints], Floats], length: int, allowance: int, rng: np.random.Generator
    ) -> None:
        self._costs, self._length, self._left, self._rng = costs, length, allowance, rng
        self._size = 0.0

    def terms(self, guesses: Sequence[Floats]) -> Floats:
        """`guesses` are other tasks' terms. From a good one, only the differences are sought."""
        self._require_pairs_only()
        length = self._length
        self._base = self._measure(np.zeros((1, length), np.bool_))[0]
        self._singles = self._measure(np.eye(length, dtype=np.bool_)) - self._base
        checks = self._rng.random((_CHECKS, length)) < 0.5
        joint = self._measure(checks) - self._base - checks @ self._singles

        def error(pairs: Floats) -> float:
            return float(abs(joint - ((checks @ pairs) * checks).sum(axis=1) / 2).sum())

        pairs = min([np.zeros((length, length)), *map(self._matrix, guesses)], key=error)
        for _ in range(_MOST_ROUNDS):
            if error(pairs) <= 100 * _NOISE * self._size:
                pairs[np.diag_indices(length)] = self._singles
                bits, partners = np.nonzero(pairs)
                return np.column_stack([bits, partners, pairs[bits, partners]])
            self._seek_missing(pairs)
        raise GivenUpError(for_good=True)

    def _require_pairs_only(self) -> None:
        """Then the eight ways to flip any three sets sum to nothing, with alternating signs."""
        corners = np.array(list(np.ndindex(2, 2, 2)), np.bool_)
        for _ in range(_TRIPLES):
            start, sets = (
                self._rng.random(self._length) < 0.5,
                self._rng.integers(0, 3, self._length),
            )
            costs = self._measure(start ^ corners[:, sets])
            if abs(costs @ (-1) ** corners.sum(axis=1)) > _NOISE * self._size or not np.ptp(costs):
                raise GivenUpError(for_good=True)

    def _seek_missing(self, pairs: Floats) -> None:
        """Each bit against those after it, in a random order: terms that cancel now part later."""
        length, order = self._length, self._rng.permutation(self._length)
        known = np.zeros((length, length + 1))
        known[:, 1:] = np.triu(pairs[np.ix_(order, order)], 1).cumsum(axis=1)
        places, alone = np.argsort(order), dict[tuple[int, int], float]()

        def unexplained(bits: Ints, starts: Ints, stops: Ints) -> Floats:
            spans = list(zip(starts.tolist(), stops.tolist(), strict=True))
            for start, stop in spans:
                if stop - start == 1:
                    alone[start, stop] = self._base + self._singles[order[start]]
            new = np.array(sorted(set(spans) - alone.keys()), np.int64).reshape(-1, 2)
            costs = self._measure_spans(places, np.full(len(new), -1), new[:, 0], new[:, 1])
            alone.update(zip(((start, stop) for start, stop in new.tolist()), costs, strict=True))
            joint = self._measure_spans(places, bits, starts, stops) - [
                alone[span] for span in spans
            ]
            explained = self._singles[order[bits]] + known[bits, stops] - known[bits, starts]
            return np.asarray(joint - explained)

        # A bit meets each span of the halving that begins just after its own.
        bits, starts, sums, width = np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), 1
        while 2 * width < length:
            width *= 2
        while width:
            halved = starts + width < length
            first = sums.copy()
            first[halved] = unexplained(bits[halved], starts[halved], starts[halved] + width)
            fresh = np.flatnonzero(np.arange(length) // width % 2 == 0)
            fresh = fresh[(fresh // width + 1) * width < length]
            after = (fresh // width + 1) * width
            sums = np.concatenate(
                [first, sums - first, unexplained(fresh, after, (after + width).clip(max=length))]
            )
            bits, starts = (
                np.concatenate([bits, bits, fresh]),
                np.concatenate([starts, starts + width, after]),
            )
            found = abs(sums) > _NOISE * self._size
            bits, starts, sums, width = bits[found], starts[found], sums[found], width // 2
        pairs[order[bits], order[starts]] += sums
        pairs[order[starts], order[bits]] += sums

    def _measure_spans(self, places: Ints, bits: Ints, starts: Ints, stops: Ints) -> Floats:
        if len(bits) > self._left:
            raise GivenUpError(for_good=False)
        costs = [np.empty(0)]
        for at in range(0, len(bits), _BATCH):
            bit, start, stop = (column[at : at + _BATCH, None] for column in (bits, starts, stops))
            costs.append(self._measure(((places >= start) & (places < stop)) | (places == bit)))
        return np.concatenate(costs)

    def _measure(self, rows: Flags) -> Floats:
        self._left -= len(rows)
        costs = self._costs(rows.astype(GENE))
        if not (abs(costs) < PENALTY).all():
            raise GivenUpError(for_good=True)
        self._size = max(self._size, abs(costs).max())
        return costs

    def _matrix(self, terms: Floats) -> Array:
        pairs = np.zeros((self._length, self._length))
        bits, partners = terms[:, :2].T.astype(np.int64)
        kept = (bits != partners) & (np.maximum(bits, partners) < self._length)
        pairs[bits[kept], partners[kept]] = terms[kept, 2]
        return pairs
