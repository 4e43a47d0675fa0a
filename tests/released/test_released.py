"""A seed gives what it gave in the release, and the release's saved runs go on as they did."""

import json

import pytest

from mfltga_core import resume
from tests.released.cases import CASES, FOLDER, FUNCTIONS, SAVED, begin, moment, moments

RECORDED = json.loads((FOLDER / "moments.json").read_text())


@pytest.mark.parametrize("case", CASES)
def test_a_seed_gives_the_released_run(case):
    assert moments(begin(case)) == RECORDED[case]


@pytest.mark.parametrize("case", SAVED)
def test_a_released_saved_run_goes_forwards_and_back(case):
    tasks = list(FUNCTIONS.values()) if "three" in case else []
    run = resume(FOLDER / f"{case}.mfltga", tasks=tasks)
    assert moment(run) == RECORDED[case][0]
    assert moments(run) == RECORDED[case]
