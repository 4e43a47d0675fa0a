from itertools import combinations

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from mfltga_core import FunctionTask, InputError, resume, save, start
from mfltga_core.engine.trail import Trail, diversity

SCATTERED = "trap:k=5,m=10,shuffle=1"


@pytest.mark.parametrize("task", [SCATTERED, "nk:n=20,k=3", "slide-18", "nonmetric-60"])
@pytest.mark.parametrize("linkage", ["learnt", "random", "true"])
def test_the_score_is_scipys_rank_sum_statistic(task, linkage):
    state = start(task, linkage=linkage).step().tasks[0]
    nodes = [set(state.tree.genes(node).tolist()) for node in range(len(state.tree.sizes))]
    groups = [set(group.tolist()) for group in state.task.groups]
    sizes = {True: [], False: []}
    for pair in map(set, combinations(range(state.task.length), 2)):
        sizes[any(pair <= g for g in groups)].append(min(len(n) for n in nodes if pair <= n))
    statistic = mannwhitneyu(sizes[False], sizes[True]).statistic
    assert state.linkage_score == pytest.approx(statistic / len(sizes[True]) / len(sizes[False]))


@pytest.mark.parametrize("task", [SCATTERED, "kmeans-100", "separated-60"])
def test_the_true_tree_scores_one_and_a_random_one_a_half(task):
    def scores(linkage):
        runs = (start(task, linkage=linkage, seed=seed) for seed in range(10))
        return [run.snapshot().tasks[0].linkage_score for run in runs]

    assert scores("true") == [1] * 10
    assert np.mean(scores("random")) == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize("algorithm", ["mfltga", "ltga", "mf-gomea", "gomea"])
def test_on_a_scattered_trap_a_random_tree_fails_where_the_others_succeed(algorithm):
    for linkage in "learnt", "random", "true":
        run = start(SCATTERED, algorithm=algorithm, linkage=linkage, budget=80_000)
        assert (run.finish().tasks[0].best == 50) == (linkage != "random")


def test_without_groups_there_is_no_score_and_no_true_tree():
    task = FunctionTask(sum, 8, name="mine")
    assert start(task).snapshot().tasks[0].linkage_score is None
    with pytest.raises(InputError, match="'mine' has no true groups"):
        start(task, linkage="true")


def test_a_run_with_random_trees_resumes_to_the_same_end(tmp_path):
    run = start("nk:n=30,k=3", "slide-18", linkage="random", budget=30_000)
    run.seek(9_000)
    save(run, tmp_path / "run")
    assert resume(tmp_path / "run").finish().tasks == run.finish().tasks


def test_the_trail_is_what_stepping_shows():
    run = start("kmeans-50", full_budget=True)
    states = [run.snapshot().tasks[0], *(run.step().tasks[0] for _ in range(12))]
    trail = Trail(run.histories[0])
    assert trail.catch_up(1e9)
    course = trail.curves(0)
    assert course.scores.tolist() == [state.linkage_score for state in states]
    assert course.diversities[0] > 0.95 > 0.3 > course.diversities.min()


def test_diversity_counts_differing_pairs():
    sizes = np.array([2, 3, 5])
    genes = np.random.default_rng(1).integers(0, sizes, (12, 3)) // 2
    differing = np.mean([(one != other).sum() for one, other in combinations(genes, 2)])
    assert diversity(genes, sizes) == pytest.approx(differing / (1 - 1 / sizes).sum())
