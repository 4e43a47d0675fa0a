import numpy as np
import pytest
from scipy import stats

from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.live.causes import changes_from_st_to_mt, explain_difference
from mfltga_core.experiments.results import Outcome
from mfltga_core.experiments.statistics.verdict import Side, Verdict, sides


def side(name, needed, gaps=0.0, budget=1000):
    needed = np.array(needed, float)
    spent = np.where(np.isinf(needed), budget, needed)
    return Side(name, needed, np.broadcast_to(gaps, len(needed)), spent)


def verdict(ours, theirs, planned=20):
    return Verdict.of(side("MT", ours), side("ST", theirs), planned, 1000)


@pytest.mark.parametrize("seed", range(40))
def test_it_decides_as_scipys_rank_test_and_its_intervals_agree(seed):
    rng = np.random.default_rng(seed)
    ours, theirs = rng.lognormal([[6], [6 + rng.uniform(-0.6, 0.6)]], 0.5, (2, 20))
    found, test = verdict(ours, theirs), stats.mannwhitneyu(theirs, ours)
    assert found.chance.estimate == pytest.approx(test.statistic / 400)
    assert bool(found.sign) == (test.pvalue <= 0.04)
    assert bool(found.sign) == (not found.ratio.low < 1 < found.ratio.high)
    assert bool(found.sign) == (not found.chance.low < 0.5 < found.chance.high)


@pytest.mark.parametrize("budget", [np.inf, 400, 0])
def test_looking_after_every_seed_claims_a_difference_in_under_one_trial_of_twenty(budget):
    rng, claims, trials = np.random.default_rng(1), 0, 1500
    for _ in range(trials):
        needed, gaps = rng.lognormal(6, 1, (2, 20)), rng.random((2, 20))
        needed[needed > budget] = np.inf
        looks = ([side("", needed[i, :n], gaps[i, :n]) for i in (0, 1)] for n in range(7, 21))
        claims += any(Verdict.of(*look, 20, 1000).sign for look in looks)
    assert 0.02 < claims / trials < 0.05


def test_its_sentences():
    spent = np.linspace(100, 119, 20)
    assert verdict(spent, 2 * spent).sentence == (
        "Over 20 seeds MT needs 0.50 of ST's evaluations (0.48 to 0.52)."
    )
    assert "no clear difference" in verdict(spent, spent).sentence
    assert (
        verdict(spent[:5], 2 * spent[:5]).sentence == "After 5 of 20 seeds it is too early to say."
    )
    assert verdict(2 * spent[:9], spent[:9]).sentence.startswith("Over 9 of 20 seeds MT needs 2.00")
    assert verdict(spent[:3], 2 * spent[:3], 3).sentence == "3 seeds are too few to tell."
    unsolved = verdict(spent, [np.inf] * 20).sentence
    assert "at an equal cost of 1,000 evaluations. MT solved 20 of its runs, and ST 0." in unsolved


def test_without_an_optimum_the_better_value_wins_in_either_direction():
    def runs(level):
        counts = {"evaluations": 9, "fitness_calls": 9, "evaluations_to_optimum": None}
        return [[Outcome(best=level + n, curve=[(9, level + n)], **counts)] for n in range(20)]

    for maximise, sign in (True, 1), (False, -1):
        facts = [TaskFacts(name="", maximise=maximise, optimum=None, digest="")]
        assert Verdict.of(*sides({"MT": runs(50), "ST": runs(-50)}, facts), 20, 9).sign == sign


def test_only_clear_changes_are_named_as_causes_and_the_largest_first():
    spent = np.linspace(100, 119, 20)

    def explained(*factors):
        steps = (verdict(factor * spent, spent) for factor in factors)
        whole = verdict(np.prod(factors) * spent, spent)
        return explain_difference(
            whole, dict(zip(changes_from_st_to_mt("mfltga"), steps, strict=True))
        )

    assert explained(2, 1, 0.2).startswith(
        "MT wins here because of transfer, in spite of the small"
    )
    assert explained(0.5, 1, 1).endswith("for each task. Transfer makes no clear difference.")
    assert explained(0.8, 1, 0.3).startswith("MT wins here because of transfer and, less so, the")
    assert explained(1, 1, 3) == "MT loses here because of transfer."
    assert "none of the changes" in explained(1, 1, 1)
