"""A whole algorithm, with its single-task counterpart: every generation is drawn at random."""

from dataclasses import replace

from mfltga_core.algorithms.declaration import Algorithm
from mfltga_core.engine.population import Population
from mfltga_core.engine.search import Search

_TOGETHER = Algorithm(
    "mf-guess",
    "MF-Guess",
    "Random search, which tries each guess on every task.",
    f"{__name__}:Guessing",
    ("#123456", "solid"),
    parameters=("population",),
    counterpart="guess",
)
ALGORITHMS = (
    _TOGETHER,
    replace(_TOGETHER, name="guess", label="Guess", multitask=False, counterpart=None),
)


class Guessing(Search):
    def start(self):
        genes = self.space.random_genes(self.spec.population, self.rng)
        population, _ = self._initial_population([genes] * len(self.tasks))
        self._resume(population._asdict())

    def _advance(self, evaluations):
        self.generation += 1
        self.progress.counters.evaluations[:] += self.spec.population
        self.start()

    def _resume(self, arrays):
        self.population = Population(*(arrays[name] for name in Population._fields))
        self._save_checkpoint(self.population._asdict())

    def _check_own(self, arrays):
        self._check_population(arrays["genes"], arrays["skills"])

    @property
    def step_evaluations(self):
        return self.spec.population * len(self.tasks)
