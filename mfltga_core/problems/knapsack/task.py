"""A 0/1 knapsack with random items as a task.

`mfltga_core.problems.task` explains the properties of a task, and `mfltga_core.native.kernel` the
cost function at the end of this file.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer, at
from mfltga_core.problems.family import spec_name
from mfltga_core.problems.knapsack.optimum import best_packing
from mfltga_core.problems.parts import choose_variant_pieces
from mfltga_core.problems.pictures import Points
from mfltga_core.problems.task import Task, digest_of

_MIN_ITEMS = 2  # A single item never fits in half its own weight.
_MAX_WEIGHT = 100
_PROFIT_SPREAD = 30  # An item's profit differs from its weight by at most this much.
# Joined to the seed. The searches of a run join 0, 1, 2, ... to theirs, and never get this far.
_ITEM_STREAM = 1_000_000

_PICTURE_HELP = (
    "Each point is an item, and the filled ones are packed. Items towards the upper left earn the "
    "most for their weight.\n\nThe load is the total weight of the packed items. If it exceeds the "
    "capacity, the solution earns nothing and scores minus the excess."
)


class Knapsack(Task):
    """A choice among n items, each with a weight and a profit, with room for half their weight.

    The *load* is the total weight of the packed items. If it is within the capacity, the value is
    their total profit. Otherwise the value is minus the excess weight, which ranks below every load
    that fits and leads the search towards lighter loads.

    Args:
        n: The number of items.
        seed: The seed of the weights and profits.
        variant: A seed that draws some of the items again, to make a related task.
        change: The share of the items that it draws again.
    """

    maximise = True
    gene_role = "whether one item is packed"

    def __init__(
        self, n: int, seed: int = 1, variant: int | None = None, change: float | None = None
    ) -> None:
        if not _MIN_ITEMS <= n <= MAX_GENES:
            raise InputError(f"A knapsack has {_MIN_ITEMS} to {MAX_GENES:,} items, not n={n}.")
        self.name = spec_name("knapsack", n=n, seed=seed, variant=variant, change=change)
        self.cardinalities = read_only(np.full(n, 2, GENE))

        weights, profits = _draw_items(n, np.random.default_rng([seed, _ITEM_STREAM]))
        changed, variant_rng = choose_variant_pieces(n, variant, change)
        new_weights, new_profits = _draw_items(n, variant_rng)
        weights[changed] = new_weights[changed]
        profits[changed] = new_profits[changed]

        self.weights: Ints = read_only(weights)
        self.profits: Ints = read_only(profits)
        self.capacity = int(weights.sum()) // 2

    @property
    def content(self) -> dict[str, str]:
        return {"random draws": digest_of(self.weights, self.profits)}

    @property
    def optimum(self) -> float:
        return float(self.profits @ self.optimal_genes)

    @cached_property
    def optimal_genes(self) -> Ints:
        return read_only(best_packing(self.weights, self.profits, self.capacity))

    @property
    def description(self) -> str:
        return (
            f"Choose among {self.length:,} items for the highest profit, without packing more than "
            f"a weight of {self.capacity:,}."
        )

    def gene_name(self, gene: int) -> str:
        return f"item {gene}"

    @property
    def picture(self) -> Points:
        return Points(
            x=self.weights.astype(float),
            y=self.profits.astype(float),
            x_title="Weight",
            y_title="Profit",
            help=_PICTURE_HELP,
            caption=self._describe_load,
        )

    def _describe_load(self, genes: Ints) -> str:
        load = int(self.weights @ genes)
        warning = ": overweight" if load > self.capacity else ""
        return f"Load {load:,}, capacity {self.capacity:,}{warning}"

    @cached_property
    def kernel(self) -> Kernel:
        """The cost function. It is a single part, since every item bears on whether a load fits."""
        ints = np.concatenate([[self.length, self.capacity], self.weights, self.profits])
        return Kernel(_packing_cost, ints=ints)


def _draw_items(count: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Return the weights and the profits of that many random items."""
    weights = rng.integers(1, _MAX_WEIGHT, count, endpoint=True)
    offsets = rng.integers(-_PROFIT_SPREAD, _PROFIT_SPREAD, count, endpoint=True)
    profits = np.maximum(weights + offsets, 1)
    return weights, profits


def _packing_cost(
    _part: int,
    genes: Pointer,
    ints: Pointer,
    _reals: Pointer,
    _int_work: Pointer,
    _real_work: Pointer,
) -> float:
    """Return the negated profit of a load that fits, and otherwise its excess weight."""
    n = ints[0]
    capacity = ints[1]
    weights = at(ints, 2)
    profits = at(ints, 2 + n)
    load = 0
    profit = 0
    for item in range(n):
        load += genes[item] * weights[item]
        profit += genes[item] * profits[item]
    if load > capacity:
        return float(load - capacity)
    return float(-profit)
