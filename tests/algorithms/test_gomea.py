import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mfltga_core import FunctionTask, InputError, resume, save, start
from mfltga_core.algorithms.records import KEPT, SKIPPED
from mfltga_core.boards.crossover.mixing import MixingPresenter, stages_with_masks
from mfltga_core.boards.crossover.presenter import CloseUp, CrossoverPresenter
from mfltga_core.boards.message import describe
from mfltga_core.boards.scene import Command
from mfltga_core.ui.workspace import Workspace
from tests import plain
from tests.cases import contents, problems, seeds

TRAP = "trap:k=5,m=12,shuffle=3,target=4"
OPTIONS = [{}, {"transfer": 0.5}, {"shared_tree": True}]


@pytest.mark.parametrize("options", OPTIONS)
def test_stepping_looking_rewinding_and_saving_change_nothing(options, tmp_path):
    def begin(budget):
        return start(
            "kmeans-50", TRAP, algorithm="mf-gomea", budget=budget, full_budget=True, **options
        )

    whole, stepped = begin(9000), begin(4001)
    assert sum(task.evaluations for task in whole.finish().tasks) == 9000
    assert [stepped.step().generation for _ in range(3)] == [1, 2, 3]
    for total in (3000, 17, 4001):
        stepped.seek(total)
        stepped.snapshot()
    save(stepped, tmp_path / "run")
    resumed = resume(tmp_path / "run", budget=9000)
    resumed.finish()
    assert contents(resumed.snapshot()) == contents(whole.snapshot())


@settings(max_examples=30)
@given(st.lists(problems, min_size=1, max_size=3), st.integers(3, 600), st.booleans(), seeds)
def test_it_spends_exactly_its_budget_on_any_tasks(tasks, budget, shared_tree, seed):
    options = {"budget": budget, "shared_tree": shared_tree, "full_budget": True}
    result = start(*tasks, algorithm="mf-gomea", seed=seed, **options).finish()
    assert sum(task.evaluations for task in result.tasks) == budget


def test_it_knows_nothing_of_the_blocks_or_the_optimum():
    """Behind a plain function there is nothing to know, and the run is the same."""
    known = start(TRAP, algorithm="mf-gomea")
    cost, calls = plain.cost_of(known.tasks[0]), []
    solved = known.finish().tasks[0]
    hidden = FunctionTask(lambda genes: calls.append(cost(genes.tolist())) or calls[-1], 60)
    start(hidden, algorithm="mf-gomea", budget=solved.evaluations).finish()
    assert len(calls) == solved.fitness_calls == solved.evaluations_to_optimum
    assert calls.index(-60) == len(calls) - 1


def test_with_transfer_off_nothing_is_transferred():
    for transfer in (0, None):
        run = start(*["nk:n=40,k=3"] * 2, algorithm="mf-gomea", transfer=transfer)
        run.finish()
        states = run.snapshot().tasks
        assert any(state.transfer.values.any() for state in states) == (transfer is None)
        assert any(state.imported.any() for state in states) == (transfer is None)


@pytest.mark.parametrize("fails_at", [3, 40, 150, 400, 777])
def test_a_failing_fitness_stops_the_run_and_keeps_its_history(fails_at):
    calls = []

    def fitness(genes):
        calls.append(0)
        return float("nan") if len(calls) == fails_at else float(np.sum(genes[::2] ^ genes[1::2]))

    run = start(FunctionTask(fitness, 30), algorithm="mf-gomea")
    with pytest.raises(InputError, match="'fitness' stopped the run"):
        run.finish()
    assert (len(calls), run.snapshot().evaluations) == (fails_at, fails_at - 1)


def test_a_replayed_pass_shows_the_values_that_plain_code_computes():
    run = start("slide-18", TRAP, algorithm="mf-gomea", full_budget=True)
    search, kept = run.searches[0], 0
    for _ in range(14):
        iteration, before = search.replay_stages(), run.evaluations
        assert run.step().evaluations - before == sum(s.evaluations for s in iteration.stages)
        for stage in stages_with_masks(iteration):
            show = MixingPresenter(search, iteration, stage, 0)
            outcomes, cost = show.mixing.trials.outcomes, plain.cost_of(show.task)
            assert np.sum(outcomes != SKIPPED) == iteration.stages[stage].evaluations
            for mask in range(len(outcomes) + 1):
                strip = show.before(mask)
                assert show.task.value(strip.value) == pytest.approx(cost(strip.genes.tolist()))
            kept += np.sum(outcomes == KEPT)
    assert kept > 10


@pytest.mark.parametrize("look", ["masks", "merges", "glance"])
@pytest.mark.parametrize("algorithm", ["mfltga", "mf-gomea"])
def test_every_close_up_draws_with_every_option(algorithm, look):
    link = {
        "algorithm": algorithm,
        "transfer": "adaptive",
        "shared_tree": "true",
        "tab": "transfer",
        "revision": "2",
    }
    explorer = Workspace().follow(link)
    presenter, pictures = CrossoverPresenter(explorer.player, CloseUp(look=look)), []
    for generation in (0, 5):
        presenter.act(Command(action="generation", amount=generation))
        while explorer.player.goal:
            presenter.act(Command(action="continue"))
        presenter.act(Command(action="step"))
        pictures.append(describe(presenter.scene()))
    assert pictures[0] != pictures[1]
    assert ("Transfer rate" if algorithm == "mfltga" else "passes on") in str(
        describe(explorer.scene())[0]
    )


@pytest.mark.slow
def test_a_task_that_keeps_improving_does_not_starve_the_other():
    result = start(
        "large-500", "trap:k=3,m=3", algorithm="mf-gomea", budget=700_000, full_budget=True
    ).finish()
    assert result.tasks[1].evaluations > 10_000
