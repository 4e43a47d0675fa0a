import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import squareform

from mfltga_core import resume, save, start
from mfltga_core.engine.adaptive import TransferRates
from mfltga_core.engine.evaluation import Evaluator
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.linkage.distances import gene_distances
from mfltga_core.linkage.shared import averaged_distances, shared_trees
from mfltga_core.problems.nk.task import NK
from tests.cases import contents, problems, seeds, weighted_graphs

landscapes = st.builds(NK, st.integers(4, 20), st.integers(0, 3), seeds)


@pytest.mark.parametrize("algorithm", ["mfltga", "mf-gomea", "c-mfea"])
@settings(max_examples=50)
@given(
    st.lists(problems | landscapes | weighted_graphs, min_size=1, max_size=3), st.booleans(), seeds
)
@pytest.mark.slow
def test_incremental_costs_agree_with_full_evaluation(algorithm, tasks, shared_tree, seed):
    options = {"shared_tree": shared_tree, "transfer": "adaptive", "full_budget": True}
    run = start(*tasks, algorithm=algorithm, population=8, budget=1500, seed=seed, **options)
    run.finish()
    for state in run.snapshot().tasks:
        genes, values = np.vstack([state.genes, state.members]), [state.best, *state.member_values]
        in_full = Evaluator(UnifiedSpace([state.task])).costs(0, genes)[0]
        assert state.task.value(in_full) == pytest.approx(values, rel=1e-12)


@given(seeds)
def test_each_task_sees_scipys_tree_on_the_averaged_distances(seed):
    rng = np.random.default_rng(seed)
    positions = [np.array([0, 1, 2, 3, 4]), np.array([1, 3, 4, 5, 6, 7])]
    populations = [rng.integers(0, 4, (200, len(own))) for own in positions]
    first, second = (squareform(gene_distances(genes)) for genes in populations)
    means = averaged_distances(populations, positions)
    assert (means[1, 3], means[0, 2], means[0, 7]) == (
        (first[1, 3] + second[0, 1]) / 2,
        first[0, 2],
        1,
    )
    joined_at = squareform(cophenet(linkage(squareform(means), "average")))
    for own, tree in zip(positions, shared_trees(populations, positions, rng), strict=True):
        assert sorted(tree.order) == list(range(len(own))) and len(tree.masks) == 2 * len(own) - 2
        for (left, right), height in zip(tree.children, tree.heights, strict=True):
            between = joined_at[np.ix_(own[tree.genes(left)], own[tree.genes(right)])]
            assert between == pytest.approx(height)


def test_a_rate_follows_what_foreign_masks_gain():
    rates = TransferRates(3, first=1.0)
    # By task: own masks, then foreign ones, each with their gain and evaluations.
    rates.learn(np.array([[[6, 100], [1, 50]], [[5, 100], [0, 50]], [[0, 100], [0, 50]]]), 1, 450)
    assert rates.rates == pytest.approx([0.02 / (0.02 + 0.06), 0.05, 1])
    rates.learn(np.array([[[0, 100], [0, 50]], [[0, 100], [90, 50]], [[0, 0], [0, 0]]]), 2, 750)
    assert rates.rates[1] > 0.9
    assert rates.log[:, 1].tolist() == [0, 450, 750]


def test_a_learnt_rate_steers_the_mating_and_survives_saving(tmp_path):
    def begin(transfer="adaptive"):
        return start("kmeans-50", "grid-100", budget=400_000, transfer=transfer, shared_tree=True)

    whole, stepped, always = begin(), begin(), begin(1)
    for total in (300_000, 123_456):
        stepped.seek(total)
    save(stepped, tmp_path / "run")
    resumed = resume(tmp_path / "run")
    for run in whole, resumed, always:
        run.finish()
    assert contents(resumed.snapshot()) == contents(whole.snapshot())
    mixed = [run.snapshot().tasks[0].transfer.values[-1, 0] for run in (whole, always)]
    assert mixed[0] < 0.7 * mixed[1]
