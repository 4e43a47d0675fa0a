"""The compiled engine against paper.py: the same draws must make the same generations."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mfltga_core import start
from mfltga_core.algorithms.mfltga import paper
from mfltga_core.problems.graphs.graph import ClusteredGraph
from tests.cases import AWKWARD_SIZES, cluster_sizes, graph_with, seeds, traps
from tests.oracle import Watched


def graph_on_a_line(sizes, seed):
    """Its distances are whole, so costs that tie do so exactly, in whatever order they are summed.

    Elsewhere rounding could rank two equally good individuals differently in the two versions.
    """
    graph = graph_with(sizes, seed)
    points = (graph.points // 5) * [1, 0]
    return ClusteredGraph.from_points("line", points, graph.cluster_of, graph.source)


problems = traps | st.builds(graph_on_a_line, st.sampled_from(AWKWARD_SIZES) | cluster_sizes, seeds)


def run_both_ways(tasks, generations, population, max_punishment, seed):
    """Checks every generation and its fitness calls, and gives the number of restarts."""
    options = {"population": population, "max_punishment": max_punishment, "seed": seed}
    run = start(*tasks, budget=10**9, full_budget=True, **options)
    search, costs = run.searches[0], [Watched(task) for task in run.tasks]
    rng, restarts = np.random.default_rng([seed, 0]), 0
    plain_run = paper.mfltga(costs, search.space, population, max_punishment, rng)
    for generation, expected in zip(range(generations), plain_run, strict=False):
        made = search.population
        assert search.generation == generation
        assert made.genes.tolist() == [one.genes.tolist() for one in expected]
        assert made.skills.tolist() == [one.skill for one in expected]
        assert made.costs.tolist() == pytest.approx([one.cost for one in expected], rel=1e-12)
        assert made.punishments.tolist() == [one.punishment for one in expected]
        calls = [state.fitness_calls for state in run.snapshot().tasks]
        assert calls == [len(cost.results) for cost in costs]
        restarts += len(search.last_generation.restarted) if generation else 0
        run.step()
    return restarts


@settings(derandomize=True, max_examples=60)
@given(st.lists(problems, min_size=1, max_size=3), st.integers(4, 11), st.integers(0, 3), seeds)
def test_small_runs_make_the_same_generations(tasks, population, max_punishment, seed):
    run_both_ways(tasks, 8, population, max_punishment, seed)


@pytest.mark.parametrize(
    ("tasks", "population"),
    [
        (["trap:k=4,m=6,shuffle=1"], 31),
        (["trap:k=5,m=6,shuffle=1", "trap:k=3,m=5,target=2"], 40),
        (["kmeans-50", "slide-18"], 15),
        (["slide-18", "trap:k=3,m=5", "trap:k=4,m=3,target=1"], 21),
    ],
    ids=["one trap", "two traps", "two graphs", "three tasks"],
)
def test_longer_runs_make_the_same_generations_through_restarts(tasks, population):
    assert run_both_ways(tasks, 30, population, max_punishment=2, seed=1) > 0
