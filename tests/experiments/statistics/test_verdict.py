from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from benchmarks import coverage
from mfltga_core.boards.many_seeds import verdict_text
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.live.causes import changes_from_st_to_mt, explain_difference
from mfltga_core.experiments.results import Outcome
from mfltga_core.experiments.statistics.findings import conclusion
from mfltga_core.experiments.statistics.significance import rank_sum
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
    assert verdict(spent, 2 * spent).sentence.startswith(
        "Over 20 seeds MT typically needs 0.50 of ST's evaluations (0.48 to 0.52). "
        "Its expected cost at a budget of 1,000 is 0.50 times as much (0."
    )
    assert "no clear difference" in verdict(spent, spent).sentence
    assert (
        verdict(spent[:5], 2 * spent[:5]).sentence == "After 5 of 20 seeds it is too early to say."
    )
    assert verdict(2 * spent[:9], spent[:9]).sentence.startswith(
        "Over 9 of 20 seeds MT typically needs 2.00"
    )
    assert verdict(spent[:3], 2 * spent[:3], 3).sentence == "3 seeds are too few to tell."
    unsolved = verdict(spent, [np.inf] * 20).sentence
    assert "of 1,000 evaluations. Its expected cost at a budget of 1,000 is at most 0." in unsolved
    assert unsolved.endswith("with 20 runs solved against 0.")


QUICK = np.linspace(100, 119, 20)


def stalling(count, budget=10_000):
    """MT is twice as quick as ST, except that some of its runs stall."""
    ours = side("MT", [*QUICK[count:], *[np.inf] * count], budget=budget)
    return Verdict.of(ours, side("ST", 2 * QUICK), 20, budget)


def test_expected_cost_counts_what_stalled_runs_spent_and_says_that_it_disagrees():
    found = stalling(1)
    assert found.ours.expected_cost == pytest.approx((QUICK[1:].sum() + 10_000) / 19)
    assert found.expected_ratio.estimate == pytest.approx(found.ours.expected_cost / 219)
    assert (found.sign, found.expected_sign, found.measures_disagree) == (1, 0, True)
    assert "Its expected cost disagrees: at a budget of 10,000 it is 2.91 times" in found.sentence
    assert not stalling(0).measures_disagree


def test_a_side_whose_expected_cost_is_clearly_worse_is_not_called_better():
    found = stalling(5)
    assert (found.typical_sign, found.expected_sign, found.sign) == (1, -1, 0)
    assert found.sentence.startswith("Over 20 seeds neither is clearly better: MT typically needs")
    assert explain_difference(found, {}).startswith("Neither is better here: MT wins a typical run")


def test_the_expected_ratio_turns_over_with_the_sides_and_ignores_the_order_of_seeds():
    found = stalling(3)
    shuffled = side("MT", found.ours.evaluations_needed[::-1], budget=10_000)
    estimate, low, high = Verdict.of(found.theirs, shuffled, 20, 10_000).expected_ratio
    assert found.expected_ratio == pytest.approx((1 / estimate, 1 / high, 1 / low))


@pytest.mark.parametrize("solved", range(10))
def test_with_tied_failures_it_decides_as_the_exact_test(solved):
    ours, theirs = [*QUICK[:solved], *[np.inf] * (20 - solved)], [np.inf] * 20
    p_value, _ = rank_sum(np.minimum(ours, 1000), np.minimum(theirs, 1000))
    assert verdict(ours, theirs).sign == (p_value < 0.04) == (solved > 5)


def test_the_banner_has_two_sentences_for_several_rivals():
    found = {"st": stalling(1), "random": stalling(0)}
    study = SimpleNamespace(verdict=lambda ours, theirs: found[theirs])
    typical, expected = verdict_text(study, list(found)).split(". ")
    assert typical.count("typically") == expected.count("times as much") == 2
    assert expected.count("disagrees") == 1


@pytest.mark.parametrize("name", ["A tenth of ours stall, the rest quick", "Pareto tails"])
def test_both_intervals_hold_the_truth_about_as_often_as_they_claim(name):
    typical, expected = coverage.coverage(*coverage.PAIRS[name], trials=300)
    assert typical > 0.92 and expected > 0.92


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Solved at once or never", "Most stall, all tied"])
def test_ties_do_not_make_false_verdicts_common(name):
    assert coverage.false_verdicts(coverage.EQUALS[name], trials=600) < 0.07


def test_a_headline_counts_whole_pairs_and_names_the_worst_loss():
    plan = SimpleNamespace(algorithms=["mfltga", "ltga"], swept=[], tasks=range(4))
    analysis = SimpleNamespace(plan=plan, contrasts=[], verdict="There is no clear difference.")
    factors = {"twins": 0.5, "cousins": 1, "strangers": 3, "rivals": 2}
    by_title = [(title, [verdict(factor * QUICK, QUICK)]) for title, factor in factors.items()]
    text = conclusion(analysis, by_title)
    assert text.startswith(
        "MT is better than ST on 1 of 4 pairs and worse than ST on 2 of 4 pairs, with no clear "
        "winner on 1. The worst loss is on strangers, where MT typically needs 3.00 times"
    )
    assert text.endswith("Task by task, there is no clear difference.")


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
