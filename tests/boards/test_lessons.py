import functools
from urllib.parse import parse_qsl

import networkx as nx
import numpy as np
import pytest

from mfltga_core.base.errors import InputError
from mfltga_core.boards.lessons import cluspt, crossover, linkage, skills, transfer, trap
from mfltga_core.boards.lessons.course import LESSONS, Course
from mfltga_core.boards.lessons.prediction import SKIP
from mfltga_core.boards.message import describe
from mfltga_core.boards.scene import Command
from mfltga_core.experiments.execution.worker import run_job
from mfltga_core.experiments.live.comparison import Goal
from mfltga_core.figures.run.dendrogram import groups_found, lay_out_tree

STEPS = [(key, n + 1) for key, lesson in LESSONS.items() for n in range(len(lesson.steps))]


@functools.cache
def race(case, seed):
    runs = transfer.CASES[case].build_comparison(seed).runs
    for run in runs.values():
        run.finish()
    return {role: transfer.evaluations_to_solve(run.snapshot()) for role, run in runs.items()}


def finished(step):
    step.comparison.approach(Goal(step.comparison.spec.budget))
    return step


def climbing_raises_scores_but_deceives_most_blocks(seed):
    step = trap.Climbing(seed)
    before = trap.score(trap.TRAP, step.climbed_strings())
    step.choose("3")
    after = step.climbed_strings()
    return trap.score(trap.TRAP, after) > before and trap.block_shares(trap.TRAP, after)[0] > 0.75


def the_plain_ga_fails_with_most_blocks_deceived(seed):
    step = trap.PlainGA(seed)
    step.choose("600")
    state = step.ga_state()
    return state.best < trap.TRAP.optimum and trap.block_shares(trap.TRAP, state.members)[0] > 0.5


def moving_whole_blocks_solves_the_trap(seed):
    return finished(trap.WholeBlocks(seed)).task_state().best == trap.TRAP.optimum


def selection_brings_a_blocks_bits_close(seed):
    step = linkage.MeasureDistances(seed)
    at_first = min(step.mean_distances())
    step.comparison.approach(Goal(10**6, 2))
    within, between = step.mean_distances()
    return at_first > 0.95 and within < between - 0.2


def the_first_tree_is_noise_and_the_third_has_the_blocks(seed):
    steps = linkage.HiddenBlocks(seed), linkage.BranchesAreBlocks(seed)
    first, third = (groups_found(linkage.TRAP, step.task_state().tree)[0] for step in steps)
    return first == 0 and third == linkage.TRAP.m


def whole_blocks_are_kept_far_more_often(seed):
    (kept, tried), (cut_kept, cut_tried) = crossover.WhichMasks(seed).tallies["learnt"].values()
    return kept / tried > 3 * cut_kept / cut_tried


def each_task_gets_about_half_and_some_pairs_are_mixed(seed):
    pairs = skills.MixedPairs(seed).pair_skills()
    return 0.4 <= pairs.mean() <= 0.6 and np.ptp(pairs, axis=1).any()


def mt_beats_st_on_identical_tasks(seed):
    spent = race("twins", seed)
    return spent["mt"] < spent["st"]


def a_smaller_population_gives_much_of_that_lead(seed):
    spent = race("twins", seed)
    return spent["st"] - spent["half"] > (spent["st"] - spent["mt"]) / 2


def transfer_pays_when_individuals_are_scarce(seed):
    spent = race("scarce", seed)
    return spent["mt"] < spent["no-transfer"]


def transfer_costs_between_unrelated_tasks(seed):
    spent = race("strangers", seed)
    return spent["mt"] > spent["no-transfer"]


def the_search_reaches_the_optimal_tree(seed):
    step = cluspt.EvolveATree(seed)
    step.comparison.approach(Goal(10**6, 30))
    return step.task_state().evaluations_to_optimum is not None


@pytest.mark.parametrize(
    "claim",
    [
        climbing_raises_scores_but_deceives_most_blocks,
        the_plain_ga_fails_with_most_blocks_deceived,
        moving_whole_blocks_solves_the_trap,
        selection_brings_a_blocks_bits_close,
        the_first_tree_is_noise_and_the_third_has_the_blocks,
        whole_blocks_are_kept_far_more_often,
        each_task_gets_about_half_and_some_pairs_are_mixed,
        mt_beats_st_on_identical_tasks,
        a_smaller_population_gives_much_of_that_lead,
        transfer_pays_when_individuals_are_scarce,
        transfer_costs_between_unrelated_tasks,
        the_search_reaches_the_optimal_tree,
    ],
)
@pytest.mark.slow
def test_a_general_claim_holds_on_18_of_20_seeds(claim):
    held = sum(bool(claim(seed)) for seed in range(1, 21))
    print(f"{claim.__name__}: {held} of 20")
    assert held >= 18


@pytest.mark.parametrize(("lesson", "number"), STEPS)
def test_a_step_responds_and_its_link_brings_the_same_scene_back(lesson, number):
    course = Course()
    course.reseed(2)
    course.turn_to(lesson, number)
    step = course.step
    first = describe(step.scene())
    for action in ("step", "pair", "bits"):
        step.act(Command(action=action, text="1"))
    if isinstance(step, linkage.BranchStep):
        tree = step.replay.tree if lesson == "crossover" else step.task_state().tree
        step.act(Command(action="tree", text=f"{lay_out_tree(linkage.TRAP, tree).gene_sets[-2]:x}"))
    for pick in [pick for pick in step.allowed_picks() if pick != type(step).pick][-1:]:
        step.choose(pick)
    assert describe(step.scene()) != first
    visitor = Course()
    visitor.follow(dict(parse_qsl(course.link())))
    assert describe(visitor.step.scene()) == describe(step.scene())


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("lesson=magic", "no lesson called 'magic'"),
        ("step=5", "only 4 steps"),
        ("step=0", "step should be"),
        ("seed=x", "seed should be"),
        ("at=99999999999999", "at should be"),
        ("guess=maybe", "no prediction called 'maybe'"),
        ("pick=2", "nothing called '2'"),
        ("lesson=linkage&step=3&pick=fffffffff", "nothing called"),
        ("lesson=" + "x" * 400, "longer than"),
    ],
)
def test_a_bad_link_is_refused_and_changes_nothing(query, cause):
    course = Course()
    course.turn_to("skills", 2)
    before = course.link()
    with pytest.raises(InputError, match=cause):
        course.follow(dict(parse_qsl(query)))
    assert course.link() == before


def reply(step):
    """Return the question or, once it has been answered, the reply."""
    first = step.scene().above[1].blocks[0]
    return " ".join(line.text for line in getattr(first, "blocks", [first]))


def guess(step, option):
    step.act(Command(action="guess", text=option))
    return step


# The last step on transfer runs its seeds in other processes, and has a test of its own.
@pytest.mark.parametrize(("lesson", "number"), [each for each in STEPS if each != ("transfer", 4)])
def test_a_prediction_is_judged_alike_whatever_came_before_and_a_link_keeps_it(lesson, number):
    course = Course()
    course.turn_to(lesson, number)
    step = course.step
    assert reply(step).startswith("Predict: ")
    for action in ("step", "bits"):
        step.act(Command(action=action, text="1"))
    first_option = next(iter(step.question.options))
    guess(step, first_option)
    assert step.outcome.option in step.question.options
    assert ("prediction held" in reply(step)) == (step.outcome.option == first_option)
    assert step.outcome.why in reply(step)
    step.act(Command(action="reset"))
    visitor = Course()
    visitor.follow(dict(parse_qsl(course.link())))
    assert describe(visitor.step.scene()) == describe(step.scene())


class HeldPool:
    """Does the runs in this process, once it is released. Real workers starve on a busy machine."""

    worker_count = 1
    is_yielding = False
    is_released = False

    def poll(self, client, requests):
        return {
            request.key: run_job(
                request.job, request.spec, [0, 1], dict(enumerate(request.problems))
            )
            for request in requests
            if self.is_released
        }


@pytest.mark.slow
def test_a_prediction_about_many_seeds_waits_for_them_all(monkeypatch):
    pool = HeldPool()
    monkeypatch.setattr(transfer, "shared_pool", lambda: pool)
    step = guess(transfer.ManySeeds(1), "mt")
    assert "not finished" in reply(step)
    for case in ("twins", "scarce"):  # Leaving the case halts its runs, which is not an outcome.
        step.choose(case)
        assert "not finished" in reply(step)
    pool.is_released = True
    step.study.start()
    assert "not finished" not in reply(step)
    verdict = step.study.verdict("mt", "no-transfer")
    assert verdict.seeds == 20
    assert ("prediction held" in reply(step)) == (verdict.sign == 1)


def test_the_right_option_follows_the_run():
    right_options = set()
    for seed in range(1, 9):
        step = guess(skills.WhoWorksOnWhat(seed), "low")
        first_ranks, second_ranks = step.search.initial_ranks
        assert (step.outcome.option == "low") == (second_ranks[first_ranks.argmin()] < 20)
        right_options.add(step.outcome.option)
    assert len(right_options) > 1


def test_skipping_runs_nothing_and_a_guess_cannot_be_changed():
    step = guess(trap.Climbing(1), SKIP)
    guess(step, "low")
    assert (step.guess, step.outcome, step.pick) == (SKIP, None, "0")
    assert step.scene().above[1].text == step.prompt()


def test_a_link_without_a_guess_opens_its_moment():
    course = Course()
    course.follow({"pick": "11110"})
    assert course.step.finding().startswith("11110 scores 0.")
    query = "lesson=linkage&step=2&seed=7&at=9200"
    course.follow(dict(parse_qsl(query)))
    assert course.link() == query


@pytest.mark.parametrize("seed", range(1, 6))
def test_the_first_block_is_mostly_right_yet_climbs_away_from_the_optimum(seed):
    step = trap.OneBlock(seed)
    assert step.pick.count("1") == 3
    assert guess(step, "all").pick == "00000"


def test_the_noise_of_generation_0_is_pale():
    step = linkage.MeasureDistances(1)
    heat_map = step.pictures()[0].panels[0].figure["data"][0]
    assert (heat_map["zmin"], heat_map["zmax"]) == (0, 1)
    assert step.distances()[~np.eye(linkage.TRAP.length, dtype=bool)].min() > 0.9


def test_the_climber_solves_only_blocks_within_one_flip_of_the_optimum():
    step = trap.Climbing(1)
    start = trap.TRAP.right_bits(step.climbed_strings())
    step.choose("3")
    assert np.array_equal(trap.TRAP.right_bits(step.climbed_strings()), np.where(start >= 4, 5, 0))


def test_a_tried_mask_scores_as_it_did_in_the_run():
    step = crossover.TryAMask(1)
    assert step.choose(f"{sum(1 << gene for gene in step.replay.mask(0).tolist()):x}")
    expected = [*step.replay.parents.values, *step.replay.children(0).values]
    assert [strip.value for strip in step.strips()] == expected


def test_invalid_trees_span_the_graph_and_undercut_the_optimum():
    step = cluspt.ValidOrNot(1)
    graph, optimum = step.task.graph, step.task.optimum
    assert cluspt.tree_cost(graph, step.example_tree("optimum")) == pytest.approx(optimum)
    for kind in step.allowed_picks():
        step.choose(kind)
        edges, valid = step.example_tree(kind), kind in {"random", "optimum"}
        assert nx.is_tree(nx.Graph(edges.tolist()))
        assert len(edges) == graph.vertex_count - 1
        assert step.finding().startswith("Valid" if valid else "Invalid")
        assert (cluspt.tree_cost(graph, edges) > optimum - 1e-6) == valid
