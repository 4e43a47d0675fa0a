import io
import json
import zipfile

import ioh
import pytest

from mfltga_core import InputError, experiment, start
from tests.problems.test_function import GENERAL


@pytest.mark.parametrize("algorithm", GENERAL)
def test_our_count_of_calls_is_iohs_own(algorithm):
    problems = [ioh.get_problem(f, 3, 25, ioh.ProblemClass.PBO) for f in (19, 18)]
    run = start(*problems, algorithm=algorithm, population=20, budget=5000)
    for found, problem in zip(run.finish(seconds=60).tasks, problems, strict=True):
        assert (found.fitness_calls, found.best) == (
            problem.state.evaluations,
            problem.state.current_best.y,
        )
    assert [task.optimum is None for task in run.tasks] == [False, True]


def test_a_real_valued_problem_is_refused():
    with pytest.raises(InputError, match="integer problems"):
        start(ioh.get_problem(1, 1, 5))


def test_an_experiment_exports_its_best_values():
    pair = [ioh.get_problem(2, 1, 16, ioh.ProblemClass.PBO), "pbo:f=19,n=16"]
    report = experiment(pair, algorithms=["ltga"], runs=2, budget=900, population=10, workers=1)
    archive = zipfile.ZipFile(io.BytesIO(report.ioh()))
    about = json.loads(archive.read(name := archive.namelist()[2]))
    (scenario,) = about["scenarios"]
    bests = [record.tasks[1].best for record in report.results.records.values()]
    assert (about["function_id"], [run["best"]["y"] for run in scenario["runs"]]) == (19, bests)
    assert archive.read(f"{name.split('/')[0]}/{scenario['path']}").endswith(b" %r\n" % bests[-1])
