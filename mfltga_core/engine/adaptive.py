"""A transfer rate for each task, learnt from what other tasks' genes have lately gained it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mfltga_core.base.arrays import Array, Floats
from mfltga_core.engine.counters import extended_log

# A sample has a row for each task, and in it the gain and the evaluations of each kind of mask.
OWN, FOREIGN = range(2)
GAINED, SPENT = range(2)

_MEMORY = 0.7  # the weight that is left to the past at each sample
_LEAST = 0.05  # without some transfer there would be nothing to learn from


class TransferRates:
    """A rate is foreign masks' gain per evaluation, over that plus the task's own masks'."""

    def __init__(self, tasks: int, first: float) -> None:
        self.rates: Floats = np.full(tasks, first)
        self._recent: Floats = np.zeros((tasks, 2, 2))
        self.log: Floats = np.append([0, 0], self.rates)[None]  # generation, evaluations, rates

    def blank_sample(self) -> Floats:
        return np.zeros_like(self._recent)

    def learn(self, sample: Floats, generation: int, evaluations: int) -> None:
        sampled = sample.any(axis=(1, 2), keepdims=True)
        self._recent = np.where(sampled, _MEMORY, 1) * self._recent + sample
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            yields = self._recent[:, :, GAINED] / self._recent[:, :, SPENT]
            shares = yields[:, FOREIGN] / yields.sum(axis=1)
        # Where nothing was tried, or nothing gained, the rate stays.
        self.rates = np.where(np.isnan(shares), self.rates, np.clip(shares, _LEAST, 1))
        self._log(generation, evaluations)

    def set(self, task: int, rate: float, generation: int, evaluations: int) -> None:
        """For a search that weighs its evidence in another way."""
        self.rates = np.where(np.arange(len(self.rates)) == task, rate, self.rates)
        self._log(generation, evaluations)

    def _log(self, generation: int, evaluations: int) -> None:
        self.log = extended_log(self.log, np.append([generation, evaluations], self.rates))

    def state(self) -> dict[str, Array]:
        return {"rates": self.rates, "recent_gains": self._recent, "rate_log": self.log}

    def restore(self, state: Mapping[str, Array]) -> None:
        self.rates, self._recent, self.log = (state[name] for name in self.state())
