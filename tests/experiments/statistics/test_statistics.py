import numpy as np
import pytest
from hypothesis import given
from scipy import stats

from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.paper.published_tables import published_traps
from mfltga_core.experiments.plan import Job, Plan
from mfltga_core.experiments.results import Header, Outcome, Record, Results
from mfltga_core.experiments.statistics import significance
from mfltga_core.experiments.statistics.analysis import Analysis
from tests.cases import seeds

# The last column of the paper's Table 2.
PRINTED = [
    34.2,
    34.8,
    43.9,
    31.1,
    46.1,
    30.7,
    13.8,
    7.9,
    2.5,
    4.4,
    22.4,
    14.6,
    31.7,
    25.1,
    47.3,
    17.5,
    44.7,
    31.0,
]


def test_pi_gives_table_2s_percentages_from_its_counts():
    rows = zip(published_traps("mfltga"), published_traps("ltga"), strict=True)
    ours = [significance.improvement(a.mean_evaluations, b.mean_evaluations) for a, b in rows]
    assert [round(100 * share, 1) for share in ours] == PRINTED


def test_worked_examples():
    # Of the 20 ways to split six ranks in two, two are as extreme as this.
    assert significance.rank_sum([1, 2, 3], [4, 5, 6]) == (pytest.approx(2 / 20), 1)
    assert significance.rank_sum([7, 7], [7, 7]) == (1, 0.5)
    assert significance.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert significance.expected_running_time([100, 300, 1000], 2) == 700
    assert significance.friedman(np.array([[1, 2]] * 9))[1] == pytest.approx(stats.chi2.sf(9, 1))


@given(seeds)
def test_they_agree_with_scipy_and_with_counting(seed):
    scores = np.random.default_rng(seed).integers(0, 6, (21, 4)).astype(float)
    one, other = scores.T[:2]
    p_value, effect = significance.rank_sum(one, other)
    assert p_value == pytest.approx(stats.mannwhitneyu(one, other).pvalue)
    assert effect == pytest.approx(np.mean((one[:, None] < other) + (one[:, None] == other) / 2))
    assert significance.friedman(scores)[1] == pytest.approx(
        stats.friedmanchisquare(*scores.T).pvalue
    )
    mean, margin = significance.mean_with_margin(one)
    interval = stats.ttest_1samp(one, 0).confidence_interval()
    assert (mean - margin, mean + margin) == pytest.approx(tuple(interval))


def analysis_of(first, second, maximise=False):
    """Each run is its best value, with the evaluations at which it was optimal, if it was."""
    plan = Plan.checked(tasks=[["task"]], runs=len(first))
    facts = TaskFacts(name="task", maximise=maximise, optimum=10, digest="")
    records = []
    for algorithm, runs in zip(plan.algorithms, (first, second), strict=True):
        for seed, (best, at) in enumerate(runs, start=1):
            counts = {"evaluations": 1000, "fitness_calls": 1000, "evaluations_to_optimum": at}
            outcome = Outcome(best=best, curve=[(at or 0, best)], **counts)
            records.append(Record(job=Job(0, 0, algorithm, seed), tasks=[outcome]))
    return Analysis(Results.of(Header(plan=plan, facts={"task": facts}), records))


def test_the_criteria_of_a_small_example():
    runs = [(10, 100), (10, 300), (7, None)]
    (samples,) = analysis_of(runs, runs, maximise=True).samples.values()
    sample = samples["ltga"]
    assert (sample.best, sample.average, sample.gap, sample.solved) == (10, 9, 0.1, 2)
    assert (sample.evaluations_to_optimum, sample.expected_running_time) == (200, 700)


UNCLEAR = "There is no clear difference between MF-LTGA and LTGA."
SOON, LATE = ([(10, at + i) for i in range(8)] for at in (100, 500))
NEAR, FAR = ([(best + i / 10, None) for i in range(8)] for best in (11, 15))


@pytest.mark.parametrize(
    ("first", "second", "maximise", "verdict"),
    [
        (SOON, LATE, False, "MF-LTGA is better than LTGA on this task."),
        (NEAR, LATE, False, "MF-LTGA is worse than LTGA on this task."),
        (NEAR, FAR, False, "MF-LTGA is better than LTGA on this task."),
        (NEAR, FAR, True, "MF-LTGA is worse than LTGA on this task."),
        (NEAR[::2], NEAR[1::2], False, UNCLEAR),
        (
            SOON[:2],
            FAR[:2],
            False,
            f"{UNCLEAR} There are too few seeds to tell: it takes at least 4.",
        ),
    ],
)
def test_the_verdict(first, second, maximise, verdict):
    assert analysis_of(first, second, maximise).verdict == verdict
