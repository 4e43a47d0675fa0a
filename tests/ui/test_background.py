import pytest

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.plan import Plan
from mfltga_core.files.catalogue import find_problem
from mfltga_core.ui.experiments.background import BackgroundExperiment
from tests.experiments.test_runner import wait_until


def test_two_tabs_can_run_one_plan_and_a_link_leads_back_to_it():
    plan, labs = (
        Plan.checked(tasks=[["slide-18"]], runs=3),
        [BackgroundExperiment(), BackgroundExperiment()],
    )
    for background in labs:
        background.start(plan, find_problem)
    with pytest.raises(InputError, match="Cancel it first"):
        labs[0].start(plan, find_problem)
    wait_until(lambda: not any(background.running for background in labs))
    later = BackgroundExperiment()
    later.follow({"results": labs[1].key})
    assert [background.error for background in labs] == [None, None]
    assert labs[0].report.csv() == labs[1].report.csv() == later.report.csv()


@pytest.mark.parametrize("key", ["../instances", "abc123", "f" * 40])
def test_a_link_to_no_results_is_refused(key):
    with pytest.raises(InputError):
        BackgroundExperiment().follow({"results": key})
