import json
import shutil

import pytest

from mfltga_core import resume
from mfltga_core.experiments.results import read_results
from mfltga_core.figures.experiment.report import Report
from mfltga_core.files.catalogue import find_problem
from tests.released.cases import moment, moments
from tests.released.version_2 import CASES, FOLDER, begin

RECORDED = json.loads((FOLDER / "moments.json").read_text())


@pytest.mark.parametrize("case", CASES)
def test_a_seed_and_a_saved_run_give_the_recorded_moments(case, tmp_path):
    opened = resume(FOLDER / f"{case}.mfltga")
    assert moment(opened) == RECORDED[case][0]
    assert moments(opened) == moments(begin(case, tmp_path)) == RECORDED[case]


def test_results_open_whole():
    results = read_results(FOLDER / "results.jsonl")
    assert len(results.records) == results.plan.size == 8
    assert results.as_bytes() == (FOLDER / "results.jsonl").read_bytes()
    assert "steps" in Report(results).csv()


def test_an_import_opens_with_its_reading_options(tmp_path, monkeypatch):
    shutil.copytree(FOLDER / "instances", tmp_path / "instances")
    monkeypatch.setenv("MFLTGA_DATA", str(tmp_path))
    places = find_problem("places")
    assert places.vertex_names == tuple("ABCDE") and len(places.clusters) == 2
    assert places.weights[0, 1] == pytest.approx(26.3, abs=0.1)
