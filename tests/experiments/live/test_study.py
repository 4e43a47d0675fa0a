import time
from html import escape

import pytest

from mfltga_core import FunctionTask, experiment
from mfltga_core.boards.many_seeds import verdict_text
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.pool import BackgroundPool
from mfltga_core.experiments.live.study import SEEDS, Study
from mfltga_core.experiments.scenarios import SCENARIOS
from mfltga_core.files.catalogue import find_problem
from mfltga_core.files.output.result_table import markdown_text
from tests.experiments.test_runner import wait_until

ROLES = ["mt", "st"]
SMALL = RunSpec(tasks=("trap:k=3,m=4", "slide-18"), population=20, budget=4000)


@pytest.fixture(scope="module")
def pool():
    return BackgroundPool(2)


def study_of(pool, spec):
    return Study(pool, spec, [find_problem(name) for name in spec.tasks])


def finish(study, roles=ROLES):
    wait_until(lambda: study.watch(roles) or study.state != "running")
    return study


@pytest.mark.parametrize("name", SCENARIOS)
@pytest.mark.slow
def test_a_scenarios_banner_report_and_findings_agree(pool, name):
    spec, rival = SCENARIOS[name].spec, "random" if name == "tree" else "st"
    study = study_of(pool, spec)
    study.start()
    ours = verdict_text(finish(study, ["mt", rival]), [rival])
    swept = {"algorithms": ["mfltga"], "linkage": ["learnt", "random"]} if name == "tree" else {}
    report = experiment(spec.tasks, runs=SEEDS, population=spec.population, **swept)
    (theirs,) = report.findings
    assert markdown_text(theirs) in report.markdown() and escape(theirs) in report.html()
    assert name == "tree" or report.verdict.startswith(f"{theirs} Task by task, ")
    assert f"budget of {spec.budget:,}" in ours and ours.count(". ") == 1
    names = {
        "MF-LTGA with linkage learnt": "MT",
        "MF-LTGA with linkage random": "MT with a random tree",
    }
    for long, short in (names | {"MF-LTGA": "MT", "LTGA": "ST"}).items():
        theirs = theirs.replace(long, short)
    assert ours.startswith("Over 20 seeds") and theirs.endswith(ours)


@pytest.mark.slow
def test_ten_clients_share_the_workers_and_each_gets_its_own_result(pool):
    studies = [study_of(pool, SMALL.changed(population=20 + n % 5)) for n in range(10)]

    def all_done():
        assert pool.busy_count <= 2
        return all([study.watch(ROLES) or study.state == "done" for study in studies])  # noqa: C419

    wait_until(all_done)
    alone = experiment(SMALL.tasks, runs=SEEDS, population=23, budget=4000, algorithms=["ltga"])
    assert studies[3].outcomes("st") == [run.tasks for run in alone.results.records.values()]
    assert studies[3].outcomes("st") == studies[8].outcomes("st") != studies[4].outcomes("st")


def test_a_costly_run_waits_to_be_asked_and_stop_ends_it_midway(pool):
    study = study_of(pool, SMALL.changed(budget=10**9, full_budget=True))
    study.watch(ROLES)
    assert study.state == "asking"
    study.start()
    wait_until(lambda: study.watch(ROLES) or pool.busy_count == 2)
    study.stop()
    wait_until(lambda: pool.busy_count == 0)
    assert (study.state, study.count_finished_seeds("mt")) == ("stopped", 0)


@pytest.mark.slow
def test_time_spent_without_a_processor_is_not_taken_for_work(pool):
    def kept_waiting(genes):
        time.sleep(0.02)
        return genes.sum()

    spec = RunSpec(tasks=("waiting",), population=10, budget=20)
    study = Study(pool, spec, [FunctionTask(kept_waiting, 30)])
    study.start()
    wait_until(lambda: study.watch(["mt"]) or study.state == "done")
    study.stop()
    study.watch(["mt"], ["st"])
    slept = SEEDS * spec.budget * 0.02 / pool.worker_count
    assert 0 < study.seconds_left < slept / 4


def test_a_users_function_is_not_called_unasked_and_its_failure_is_told(pool):
    def broken(genes):
        raise ValueError("no licence")

    study = Study(pool, RunSpec(tasks=("broken",)), [FunctionTask(broken, 5)])
    assert finish(study).state == "asking"
    study.start()
    assert finish(study).state == "failed" and "no licence" in study.error
