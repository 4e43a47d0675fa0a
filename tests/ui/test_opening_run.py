import subprocess
import sys

import numpy as np
import pytest

from mfltga_core.experiments.execution.pool import BackgroundPool
from mfltga_core.experiments.live.roles import Role
from mfltga_core.experiments.live.study import SEEDS, Study
from mfltga_core.experiments.scenarios import DEFAULT_SCENARIO, SCENARIOS, name_seed
from mfltga_core.ui.compilation import EXPECTED_FUNCTIONS
from mfltga_core.ui.workspace import FIRST_RUN, Workspace
from tests.experiments.test_runner import wait_until


@pytest.mark.slow
def test_the_opening_seed_is_the_one_whose_runs_lie_nearest_their_own_medians():
    study = Study(BackgroundPool(2), FIRST_RUN, Workspace().comparison.problems)
    study.start()
    wait_until(lambda: study.watch([Role.MT, Role.ST]) or study.state != "running")
    needed = np.array([side.evaluations_needed for side in study.sides(Role.MT, Role.ST)])
    assert needed.shape == (2, SEEDS)
    medians = np.median(needed, axis=1, keepdims=True)
    distances = abs(np.log(needed / medians)).sum(axis=0)
    assert FIRST_RUN.seed == study.seeds[distances.argmin()]


@pytest.mark.parametrize("parameters", [{}, {"from": "newsletter"}])
def test_an_address_that_describes_no_run_opens_the_typical_one(parameters):
    workspace = Workspace()
    workspace.follow(parameters)
    assert (workspace.spec, workspace.scenario) == (FIRST_RUN, DEFAULT_SCENARIO)


@pytest.mark.parametrize(
    "parameters",
    [{"scenario": "related"}, {"scenario": "related", "at": "500"}, {"tab": "why"}, {"pair": "2"}],
)
def test_a_link_that_names_no_seed_means_seed_1(parameters):
    assert Workspace().follow(parameters).comparison.spec.seed == 1


def test_the_menu_leads_back_to_the_typical_run():
    workspace = Workspace()
    workspace.open_scenario("twins")
    assert workspace.spec == SCENARIOS["twins"].spec
    workspace.open_scenario(DEFAULT_SCENARIO)
    assert workspace.spec == FIRST_RUN


def test_only_the_opening_run_is_called_typical():
    assert f"typical run of the {SEEDS}" in name_seed(FIRST_RUN)
    assert name_seed(FIRST_RUN.changed(seed=1)) == "Seed 1"
    assert name_seed(FIRST_RUN.changed(population=50)) == f"Seed {FIRST_RUN.seed}"


@pytest.mark.slow
def test_the_progress_bar_expects_about_as_many_functions_as_are_compiled(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    script = """
from mfltga_core.native.cache import is_first_start
from mfltga_core.ui.compilation import Compilation, count_compiled_functions
Compilation().run()
assert not is_first_start()
print(count_compiled_functions())
"""
    count = int(subprocess.check_output([sys.executable, "-c", script]))
    assert count == pytest.approx(EXPECTED_FUNCTIONS, rel=0.2)
