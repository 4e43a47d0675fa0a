import pytest

from mfltga_core import FunctionTask
from mfltga_core.boards.explorer.presenter import DisplayOptions, Explorer
from mfltga_core.boards.message import describe
from mfltga_core.boards.player import Player
from mfltga_core.boards.scene import Command
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.scenarios import SCENARIOS
from mfltga_core.files.catalogue import find_problem

SPECS = {name: scenario.spec for name, scenario in SCENARIOS.items()}
SPECS["mf-gomea"] = SPECS["twins"].changed(algorithm="mf-gomea")
SPECS["solved at once"] = RunSpec(tasks=("trap:k=3,m=1", "trap:k=3,m=1"))


def walk(spec, problems):
    """Take the whole tour from the middle of a run, and return the keys of the lit panels."""
    comparison = Comparison(spec, problems)
    comparison.approach(Goal(3000))
    explorer = Explorer(Player(comparison), DisplayOptions())
    before = describe(explorer.scene())
    lit = []
    explorer.act(Command(action="tour", text="start"))
    while (scene := explorer.scene()).spotlight:
        assert scene.spotlight in [panel.key for panel in scene.blocks[0].panels]
        lit.append(scene.spotlight)
        explorer.act(Command(action="step"))
        explorer.act(Command(action="tour", text="next"))
    assert describe(explorer.scene()) == before
    return lit


@pytest.mark.parametrize("name", SPECS)
def test_every_step_lights_a_panel_and_the_run_is_left_as_it_was(name):
    lit = walk(SPECS[name], [find_problem(task) for task in SPECS[name].tasks])
    assert (lit[-1] == "overview") == (name != "mf-gomea")


def test_it_works_on_a_users_own_functions():
    tasks = [FunctionTask(sum, 30, name=name) for name in "ab"]
    assert walk(RunSpec(tasks=("a", "b")), tasks)[-1] == "overview"
