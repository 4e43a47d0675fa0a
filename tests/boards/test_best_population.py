import numpy as np
import pytest

from mfltga_core.boards.explorer.presenter import DisplayOptions
from mfltga_core.boards.scene import Command
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live import ladder as ladder_module
from mfltga_core.experiments.live.ladder import CHOOSING_SEEDS, JUDGING_SEEDS, Ladder
from mfltga_core.experiments.results import Outcome, Record
from mfltga_core.ui.workspace import Workspace

SPEC = RunSpec(tasks=("trap:k=3,m=4", "trap:k=3,m=4"), population=20, budget=4000)
OPTIMUM = 12


def valley(spec):
    """MT is best at 40 and ST at 28, and neither solves anything at 10."""
    if spec.population <= 10:
        return None
    best, least = (40, 500) if spec.algorithm == "mfltga" else (28, 1000)
    return least + 10 * abs(spec.population - best) + spec.seed


class ScriptedPool:
    """Finishes a ladder's first `allowance` requests with made-up results, and no study's."""

    worker_count = 2
    is_yielding = False

    def __init__(self):
        self.allowance = 10_000
        self.cost = valley
        self.unsolved_value = lambda spec: OPTIMUM - 1
        self.error = None
        self.finished = []
        self.waiting = []

    def poll(self, client, requests):
        if not isinstance(client, Ladder):
            return {}
        granted, self.waiting = requests[: self.allowance], requests[self.allowance :]
        self.allowance -= len(granted)
        self.finished += [request.spec for request in granted]
        return {request.key: self.record(request) for request in granted}

    def record(self, request):
        cost = self.cost(request.spec)
        best = OPTIMUM if cost else self.unsolved_value(request.spec)
        spent = cost or request.spec.budget
        outcome = Outcome(
            best=best,
            evaluations=spent // 2,
            fitness_calls=spent // 2,
            evaluations_to_optimum=cost and cost // 2,
            curve=[(spent, best)],
        )
        return Record(job=request.job, seconds=1, tasks=(outcome, outcome), error=self.error)


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setattr(ladder_module, "_POLL_SECONDS", 0)
    return ScriptedPool()


@pytest.fixture
def workspace(pool):
    workspace = Workspace(pool)
    workspace.open(SPEC, look=DisplayOptions(tab="why"))
    return workspace


def shown(workspace):
    """The ladder's text, its buttons, and its figure if it has one."""
    blocks = {block.key: block for block in workspace.explorer.scene().blocks}
    text, *buttons = blocks["ladder line"].blocks
    labels = [label for button in buttons for label in button.options.values()]
    grid = blocks.get("ladder curves")
    return text.text, labels, grid and grid.panels[0].figure


def send(workspace, action, text):
    explorer = workspace.explorer
    explorer.act(Command(action=action, text=text))
    if explorer.page_callback:
        explorer.page_callback()
    return shown(workspace)


def test_nothing_runs_until_the_button_is_pressed(workspace, pool):
    assert shown(workspace)[1:] == (["Find each side's best population"], None)
    send(workspace, "ladder", "resume")
    assert not pool.finished and not pool.waiting


def test_it_chooses_on_some_seeds_and_judges_only_the_best_on_others(workspace, pool):
    text, buttons, figure = send(workspace, "ladder", "start")
    assert "best population is 40 for MT and 28 for ST" in text and "Over 30 seeds" in text
    assert not buttons
    judged = {(s.algorithm, s.population) for s in pool.finished if s.seed in JUDGING_SEEDS}
    assert judged == {("mfltga", 40), ("ltga", 28)}
    assert not set(CHOOSING_SEEDS) & set(JUDGING_SEEDS)
    line, points = figure["data"][:2]
    symbols = dict(zip(points["customdata"], points["marker"]["symbol"], strict=True))
    assert (symbols["10"], symbols["20"], symbols["40"]) == ("x", "circle", "star")
    assert np.isnan(line["y"][0]) and points["y"][0] > np.nanmax(line["y"])


def test_whole_curves_come_first_and_it_can_be_stopped_and_resumed(workspace, pool):
    pool.allowance = 14
    text, buttons, figure = send(workspace, "ladder", "start")
    assert "1 of 30 seeds" in text and buttons == ["Stop"]
    assert [len(trace["x"]) for trace in figure["data"]] == [7] * 4
    text, buttons, _ = send(workspace, "ladder", "stop")
    assert text.startswith("Stopped") and buttons == ["Go on"] and not pool.waiting
    pool.allowance = 10_000
    assert "best population is" in send(workspace, "ladder", "resume")[0]
    assert len(set(pool.finished)) == len(pool.finished)


def test_it_survives_another_population_or_seed_but_not_another_budget(workspace, pool):
    pool.allowance = 14
    send(workspace, "ladder", "start")
    ladder = workspace.explorer.ladder
    for refused in ("41", "", "-1", "many"):
        send(workspace, "populations", refused)
    assert workspace.spec == SPEC
    figure = send(workspace, "populations", "40")[2]
    assert figure["layout"]["shapes"][0]["x0"] == np.log(40)
    send(workspace, "seeds", "7")
    assert workspace.spec == SPEC.changed(population=40, seed=7)
    workspace.explorer.study.stop()
    assert workspace.explorer.ladder is ladder and workspace.explorer.scene().pending
    workspace.restart_with(SPEC.changed(budget=5000))
    assert shown(workspace)[2] is None and not pool.waiting


def test_a_best_at_the_end_is_named_and_the_ladder_can_move_there(workspace, pool):
    pool.cost = lambda spec: 500 + 10 * abs(spec.population - 160)
    assert "MT's best is the largest tried" in send(workspace, "ladder", "start")[0]
    assert send(workspace, "populations", "80")[1] == ["Try around 80"]
    text, buttons, _ = send(workspace, "ladder", "start")
    assert "160 for MT" in text and "largest" not in text and not buttons


@pytest.mark.parametrize("beats_optimum", [False, True])
def test_without_a_solved_run_it_draws_the_shortfall(workspace, pool, beats_optimum):
    peak = OPTIMUM + 1 if beats_optimum else OPTIMUM - 1
    pool.cost = lambda spec: None
    pool.unsolved_value = lambda spec: peak - abs(spec.population - 28) / 10
    text, _, figure = send(workspace, "ladder", "start")
    assert "28 for MT" in text and "came nearest" in text
    assert "shortfall" in figure["layout"]["yaxis"]["title"]["text"]
    optima = [facts.optimum for facts in workspace.explorer.ladder.facts]
    assert optima == [None if beats_optimum else OPTIMUM] * 2
    assert pool.finished[-1].full_budget == beats_optimum


def test_a_failed_run_is_reported(workspace, pool):
    pool.error = "It ran out of memory."
    text, buttons, _ = send(workspace, "ladder", "start")
    assert text == "MT failed with population 10 and seed 1. It ran out of memory."
    assert buttons == ["Go on"]


def test_the_rungs_stay_within_what_a_run_accepts(workspace):
    assert workspace.explorer.ladder.rungs_around(3) == [3, 4, 6, 8, 12]
    assert workspace.explorer.ladder.rungs_around(10_000) == [5000, 7000, 10_000]


def test_an_algorithm_without_a_population_has_no_ladder(workspace, pool):
    workspace.restart_with(SPEC.changed(algorithm="mf-gomea"))
    workspace.explorer.act(Command(action="ladder", text="start"))
    assert workspace.explorer.scene().blocks[-1].text == "MF-GOMEA has no population to set."
    assert not pool.finished
