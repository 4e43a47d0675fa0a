"""Adaptive transfer: each task learns how often it should take genes from other tasks.

A task's transfer rate is the chance that it does so. Genes are offered a mask at a time, a mask
being a set of genes that a crossover swaps together. Let F be the cost that masks with *foreign*
genes (another task's) have lately gained per evaluation, and O the same for the task's *own*. The
rate is then F / (F + O).
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mfltga_core.base.arrays import Array, Floats
from mfltga_core.engine.counters import extended_log

# A sample is what one generation has shown. It is indexed by [task, OWN or FOREIGN, GAINED or
# SPENT], and holds the cost gained and the evaluations spent.
OWN, FOREIGN = range(2)
GAINED, SPENT = range(2)

_DECAY = 0.7  # The earlier totals are multiplied by this before a sample is added.
_LEAST_RATE = 0.05  # Without some transfer there would be nothing to learn from.


class TransferRates:
    """The transfer rates of one search's tasks.

    The arrays are replaced and never changed in place, because checkpoints share them.

    Attributes:
        rates: Each task's present rate.
        log: The rates so far. A row holds a generation, its total evaluations, and each rate.
    """

    def __init__(self, tasks: int, first: float) -> None:
        """Start each of so many `tasks` at the rate `first`."""
        self.rates: Floats = np.full(tasks, first)
        self._recent_totals: Floats = np.zeros((tasks, 2, 2))
        self.log: Floats = np.append([0, 0], self.rates)[None]

    def blank_sample(self) -> Floats:
        """Return a sample of zeros, for a search to fill in and pass to `learn`."""
        return np.zeros_like(self._recent_totals)

    def learn(self, sample: Floats, generation: int, evaluations: int) -> None:
        """Update the rates from a sample, and log them at this generation and total."""
        was_sampled = sample.any(axis=(1, 2), keepdims=True)
        totals = np.where(was_sampled, _DECAY, 1) * self._recent_totals + sample
        self._recent_totals = totals
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            gain_per_evaluation = totals[:, :, GAINED] / totals[:, :, SPENT]
            shares = gain_per_evaluation[:, FOREIGN] / gain_per_evaluation.sum(axis=1)
        # Where nothing was tried, or nothing gained, the rate stays.
        self.rates = np.where(np.isnan(shares), self.rates, np.clip(shares, _LEAST_RATE, 1))
        self._log_rates(generation, evaluations)

    def set(self, task: int, rate: float, generation: int, evaluations: int) -> None:
        """Set and log one task's rate, for an algorithm that works out its rates by itself."""
        self.rates = np.where(np.arange(len(self.rates)) == task, rate, self.rates)
        self._log_rates(generation, evaluations)

    def _log_rates(self, generation: int, evaluations: int) -> None:
        self.log = extended_log(self.log, np.append([generation, evaluations], self.rates))

    def state(self) -> dict[str, Array]:
        """Return the arrays that a checkpoint must hold for `restore`."""
        return {"rates": self.rates, "recent_gains": self._recent_totals, "rate_log": self.log}

    def restore(self, state: Mapping[str, Array]) -> None:
        self.rates = state["rates"]
        self._recent_totals = state["recent_gains"]
        self.log = state["rate_log"]
