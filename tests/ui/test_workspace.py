from dataclasses import replace
from urllib.parse import parse_qsl

import pytest

from mfltga_core import InputError
from mfltga_core.algorithms.records import KEPT
from mfltga_core.boards.crossover.opening import choose_opening_close_up
from mfltga_core.boards.crossover.presenter import CloseUp, CrossoverPresenter
from mfltga_core.boards.explorer.presenter import DisplayOptions
from mfltga_core.boards.message import describe
from mfltga_core.boards.scene import Command
from mfltga_core.files.catalogue import find_problem
from mfltga_core.ui.workspace import FIRST_RUN, Workspace


def do(presenter, action, **details):
    presenter.act(Command(action=action, **details))
    while (scene := presenter.scene()).transport and scene.transport.busy:
        presenter.act(Command(action="continue"))
    return describe(scene)[0]


@pytest.mark.parametrize("actions", [[], ["step", "pair"], ["end"], ["end", "back", "back"]])
def test_a_link_leads_back_to_the_same_scene(actions):
    first, second = Workspace(), Workspace()
    spec = FIRST_RUN.changed(seed=5, transfer=0.5, population=31, budget=90_000)
    first.open(spec, look=DisplayOptions("both", "transfer", frozenset({"tasks"})), extras=["half"])
    for action in actions:
        do(first.explorer, action)
    second.follow(dict(parse_qsl(first.link())))
    there, here = do(second.explorer, "continue"), do(first.explorer, "continue")
    assert there["blocks"] == here["blocks"]
    assert there["transport"]["status"] == here["transport"]["status"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"population": "1000000000"}, "population should be at most"),
        ({"seed": "x"}, "seed should be a valid integer"),
        ({"transfer": "nan"}, "transfer"),
        ({"at": "-1"}, "at should be at least"),
        ({"task1": "trap:k=9999,m=9999"}, "the limit is"),
        ({"task1": "sample_instances/slide-18.clt"}, "no task or file"),
        ({"task1": "x" * 5000}, "longer than"),
        ({"task1": "own:mine"}, "a link cannot carry"),
        ({"tab": "nothing"}, "tab should be one of"),
        ({"also": "half,third"}, "also should be one of"),
    ],
)
def test_a_bad_link_is_refused_with_its_cause_and_changes_nothing(fields, cause):
    workspace = Workspace()
    explorer = workspace.explorer
    with pytest.raises(InputError, match=cause):
        workspace.follow(fields)
    assert workspace.explorer is explorer


def test_a_second_upload_of_one_name_replaces_nothing():
    workspace = Workspace()
    graphs = [
        replace(find_problem(name), name="map") for name in ("slide-18", "grid-50", "grid-50")
    ]
    assert [workspace.add_problem(graph) for graph in graphs] == ["own:map", *["own:map (2)"] * 2]


@pytest.mark.parametrize("tasks", [FIRST_RUN.tasks, ("trap:k=1,m=1", "slide-18"), ("slide-18",)])
def test_the_crossover_page_reaches_every_corner(tasks):
    spec = FIRST_RUN.changed(tasks=tasks, population=7, budget=6_000, full_budget=True)
    presenter = CrossoverPresenter(Workspace().open(spec).player, CloseUp(pair=999, moment=999))
    for generation in 0, 3, 10**6, 1:
        do(presenter, "generation", amount=generation)
        search = presenter.comparison.multitask_search
        assert search.generation == generation or search.finished
        for look in "masks", "merges", "glance":
            do(presenter, "look", text=look)
            for action in "step", "kept", "end", "step", "back", "reset":
                assert do(presenter, action)["blocks"][-1]["kind"] in {"Grid", "Text"}
    assert "Mask 1 of" in do(presenter, "pairs", text="1")["transport"]["status"]
    assert presenter.link_parameters == CloseUp(pair=2)


def test_a_link_without_a_scenario_keeps_the_tasks_that_it_always_had():
    assert Workspace().follow({"seed": "3"}).comparison.spec.tasks[1] == "kmeans-50"
    assert Workspace().follow({}).comparison.spec == FIRST_RUN
    with pytest.raises(InputError, match="scenario should be one of related"):
        Workspace().follow({"scenario": "other"})


def test_crossover_opens_on_a_kept_mask_within_one_cluster():
    comparison = Workspace().comparison
    close_up = choose_opening_close_up(comparison)
    replay = comparison.multitask_search.replay_pair(close_up.pair - 1)
    genes = replay.mask(close_up.moment)
    assert (
        replay.outcomes[close_up.moment] == KEPT and replay.task.structure.score(replay.tree) > 0.8
    )
    assert len(genes) > 1 == len(set(replay.task.group_of[genes]))
