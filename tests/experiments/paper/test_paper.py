from statistics import median

import pytest

from benchmarks.publish import DOCUMENT, document
from mfltga_core.cli import main
from mfltga_core.experiments.execution.worker import pickle_problem, run_job
from mfltga_core.experiments.paper import comparison_tables, plans
from mfltga_core.experiments.paper.published_tables import published_cluspt
from mfltga_core.experiments.results import Results, read_results
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.files.catalogue import find_problem
from mfltga_core.files.readers.instances import read_instance


def test_the_shipped_results_are_whole_and_the_docs_show_them():
    for part, runs in (
        ("traps", 18 * 2 * 10),
        ("cluspt", len(plans.our_results("cluspt").plan.tasks) * 120),
    ):
        results = plans.our_results(part)
        assert (plans.part_of(results), len(results.records), results.failures) == (part, runs, [])
    assert len(comparison_tables.instance_rows(Analysis(results))) == 52
    assert DOCUMENT.read_text("utf-8") == document()


def check_repeats(results, jobs, load):
    for job in jobs:
        spec = results.plan.spec(job)
        problems = {slot: pickle_problem(load(name)) for slot, name in enumerate(spec.tasks)}
        again = run_job(job, spec, list(problems), problems)
        assert again.tasks == results.records[job].tasks


def test_the_shipped_trap_runs_are_what_their_seeds_give():
    results = plans.our_results("traps")
    check_repeats(results, results.plan.jobs()[::37], find_problem)


def test_the_shipped_cluspt_runs_are_what_their_seeds_give(benchmark_data):
    results = plans.our_results("cluspt")
    jobs = results.plan.jobs()[:4]
    check_repeats(results, jobs, lambda n: read_instance(benchmark_data / "euclidean" / f"{n}.clt"))


@pytest.mark.parametrize("baseline", ["c-mfea", "e-mfea"])
def test_our_baselines_are_no_weaker_than_the_published_ones(baseline):
    rows = comparison_tables.instance_rows(Analysis(plans.our_results("cluspt")))
    optima, printed = comparison_tables.exact_optima(), published_cluspt(baseline)
    ours = median(rows[row.instance].samples[baseline].gap for row in printed)
    assert ours <= median(row.average / optima[row.instance] - 1 for row in printed)


def test_another_graph_of_the_same_name_is_never_set_beside_a_published_figure():
    results = plans.our_results("cluspt")
    facts = dict(results.header.facts)
    facts["10eil51"] = facts["10eil51"].model_copy(update={"digest": "another"})
    other = Results(results.header.model_copy(update={"facts": facts}), results.records)
    rows = comparison_tables.instance_rows(Analysis(other))
    assert "10eil51" not in rows and "10berlin52" in rows


@pytest.mark.slow
def test_reproduce_prints_table_2_and_runs_cluspt_on_samples_without_the_data(tmp_path, capsys):
    assert main(["reproduce", "traps", "--out", str(tmp_path / "traps"), "--runs", "1"]) == 0
    assert "Paper: LTGA Num.Evals" in capsys.readouterr().out
    assert "Figure 4" in (tmp_path / "traps" / "report.html").read_text("utf-8")
    assert main(["reproduce", "cluspt", "--out", str(tmp_path / "trees"), "--runs", "1"]) == 0
    printed = capsys.readouterr()
    assert "runs on our samples" in printed.err and "Paper:" not in printed.out
    assert len(read_results(tmp_path / "trees" / "results.jsonl").records) == 12
