import sys

import numpy as np
import pytest

from mfltga_core import FunctionTask
from mfltga_core.boards.crossover.presenter import CloseUp, CrossoverPresenter
from mfltga_core.boards.explorer.presenter import DisplayOptions, Explorer
from mfltga_core.boards.explorer.tabs import TABS
from mfltga_core.boards.message import describe
from mfltga_core.boards.player import Player
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.pool import shared_pool
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.study import Study
from tests.experiments.test_runner import wait_until


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("penalty", "algorithm"), [(np.inf, "mfltga"), (sys.float_info.max, "mf-gomea")]
)
def test_every_view_draws_infeasible_tasks_and_a_beaten_optimum(penalty, algorithm):
    tasks = [
        FunctionTask(
            lambda g, n=n: penalty if g[:n].any() else g.sum(), 40, optimum=9.5, name=f"{n}"
        )
        for n in (4, 40)
    ]
    spec = RunSpec(tasks=["4", "40"], algorithm=algorithm, population=10, budget=3000)
    player, study = Player(Comparison(spec, tasks)), Study(shared_pool(), spec, tasks)
    study.start()
    wait_until(lambda: study.watch(["mt", "st"]) or study.state != "running")
    assert (
        "was beaten" in study.beaten_optimum_note
        and "at an equal cost" in study.verdict("mt", "st").sentence
    )
    for total in 0, 1200, 3000:
        player.comparison.approach(Goal(total))
        presenters = [
            CrossoverPresenter(player, CloseUp(look=look, moment=3)) for look in ("masks", "glance")
        ]
        for tab, axes in zip(TABS, [{"gap"}, {"tasks"}, {"tasks", "gap"}, (), ()], strict=True):
            presenters.append(Explorer(player, DisplayOptions("mt", tab, frozenset(axes)), study))
        for presenter in presenters:
            scene, _ = describe(presenter.scene())
            assert " nan" not in str(scene)
