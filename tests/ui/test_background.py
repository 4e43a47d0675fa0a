import pytest

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.plan import Plan
from mfltga_core.files.catalogue import find_problem
from mfltga_core.ui.experiments.background import BackgroundExperiment
from tests.experiments.test_runner import wait_until


@pytest.mark.slow
def test_two_tabs_can_run_one_plan_and_a_link_leads_back_to_it():
    plan = Plan.checked(tasks=[["slide-18"]], runs=3)
    tabs = [BackgroundExperiment(), BackgroundExperiment()]
    for background in tabs:
        background.start(plan, find_problem)
    with pytest.raises(InputError, match="Cancel it first"):
        tabs[0].start(plan, find_problem)
    wait_until(lambda: not any(background.is_running for background in tabs))
    later = BackgroundExperiment()
    later.follow({"results": tabs[1].folder_name})
    assert [background.error for background in tabs] == [None, None]
    assert tabs[0].report.csv() == tabs[1].report.csv() == later.report.csv()


@pytest.mark.parametrize("key", ["../instances", "abc123", "f" * 40])
def test_a_link_to_no_results_is_refused(key):
    with pytest.raises(InputError):
        BackgroundExperiment().follow({"results": key})
