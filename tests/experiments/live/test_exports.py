import csv
import dataclasses
import io
import json
import runpy

import pytest

from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.exports import history_csv, python_script
from mfltga_core.experiments.live.roles import CONTROLS
from mfltga_core.files.catalogue import find_problem
from tests.cases import graph_with

AWKWARD = '=1+1"""\n{0}\\ é'


def compared(name=None):
    own = dataclasses.replace(graph_with((4, 5, 6)), name=name)
    problems = [find_problem("trap:k=4,m=6"), own if name else find_problem("kmeans-50")]
    comparison = Comparison(RunSpec.checked(tasks=["a", "b"], population=20, seed=4), problems)
    comparison.set_extras([*CONTROLS, "c-mfea", "ga"])
    comparison.approach(Goal(7_777))
    return comparison


@pytest.mark.parametrize("name", [None, AWKWARD, "slide-18"])
def test_the_script_prints_the_same_results(name, tmp_path, capsys):
    comparison, script = compared(name), tmp_path / "repeat.py"
    script.write_text(python_script(comparison), "ascii")
    runpy.run_path(str(script))
    printed = [json.loads(line)["tasks"] for line in capsys.readouterr().out.splitlines()]
    assert printed == [run.result().as_dict()["tasks"] for run in comparison.runs.values()]


def test_the_history_holds_what_the_run_had_at_each_total_and_no_formula():
    comparison = compared(AWKWARD)
    rows = list(csv.DictReader(io.StringIO(history_csv(comparison).decode("utf-8-sig"))))
    assert {row["name"] for row in rows} == {"trap:k=4,m=6", "'" + AWKWARD}
    assert len({row["run"] for row in rows}) == 6
    run, own = comparison.runs["mt"], [row for row in rows if row["run"] == "MT: MF-LTGA"]
    assert int(own[-1]["evaluations"]) == run.evaluations
    for row in own:
        run.seek(int(row["evaluations"]))
        assert run.result().tasks[int(row["task"]) - 1].best == float(row["best"])
