import io
import json
import zipfile
from pathlib import Path

import ioh
import pytest

from mfltga_core import experiment, load_instance
from mfltga_core.base.locations import samples_folder
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.iohanalyzer import ioh_zip
from mfltga_core.experiments.plan import Job, Plan
from mfltga_core.experiments.results import Header, Outcome, Record, Results, read_results
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.experiments.statistics.summary import criteria_table

BUDGET = 1000


def outcome(*curve, solved=False, best=None):
    """Make the outcome of a task that had half of its run's evaluations."""
    last_total, last_value = curve[-1]
    return Outcome(
        best=last_value if best is None else best,
        evaluations=450,
        fitness_calls=450,
        evaluations_to_optimum=max(last_total // 2, 20) if solved else None,
        curve=curve,
    )


def analysis_of(groups, *outcomes, digest="8 genes, 16 values"):
    """Give every task the same outcomes, one for each seed. Only "cost" is minimised."""
    plan = Plan.checked(
        tasks=groups, algorithms=["ltga"], runs=len(outcomes), parameters={"budget": BUDGET}
    )
    facts = {
        name: TaskFacts(name=name, maximise=name != "cost", optimum=8, digest=digest)
        for group in groups
        for name in group
    }
    records = [
        Record(job=Job(group, 0, "ltga", seed), tasks=[each] * len(names))
        for group, names in enumerate(groups)
        for seed, each in enumerate(outcomes, start=1)
    ]
    return Analysis(Results.of(Header(plan=plan, facts=facts), records))


def series_of(analysis):
    """Read each series' JSON file, and add the points of each run under "curves"."""
    archive = zipfile.ZipFile(io.BytesIO(ioh_zip(analysis)))
    series = []
    for name in archive.namelist():
        if name.endswith(".json"):
            about = json.loads(archive.read(name))
            (scenario,) = about["scenarios"]
            text = archive.read(f"{name.split('/')[0]}/{scenario['path']}").decode()
            curves = [
                [tuple(map(float, line.split())) for line in run.splitlines()]
                for run in text.split("evaluations raw_y\n")[1:]
            ]
            series.append(about | scenario | {"curves": curves})
    return series


def reported_running_times(analysis):
    table = criteria_table(analysis)
    place = [column.title for column in table.columns].index("ERT")
    return [row[place] for row in table.rows]


@pytest.mark.parametrize("shared", ["shared", "pbo:f=1,n=8"])
def test_a_task_in_several_places_gives_separate_series(shared):
    groups = [[shared, "other"], [shared, shared], ["pbo:f=1,n=8,instance=2"]]
    series = series_of(analysis_of(groups, outcome((0, 5))))
    assert len({each["function_id"] for each in series}) == 5
    assert len({each["function_name"] for each in series}) == 5


def test_mixed_directions_are_written_as_one_and_the_negated_task_is_named():
    analysis = analysis_of([["cost", "profit"]], outcome((0, 5)))
    cost, profit = series_of(analysis)
    assert (cost["maximization"], profit["maximization"]) == (True, True)
    assert (cost["function_name"], profit["function_name"]) == ("cost (negated)", "profit")
    assert (cost["curves"][0][0], cost["runs"][0]["best"]["y"]) == ((1, -5), -5)
    assert profit["curves"][0][0] == (1, 5)
    readme = zipfile.ZipFile(io.BytesIO(ioh_zip(analysis))).read("README.md").decode()
    assert "cost (negated)" in readme.replace("\\", "")


def test_tasks_that_are_all_minimised_keep_their_values():
    (cost,) = series_of(analysis_of([["cost"]], outcome((0, 12), (70, 9))))
    assert (cost["maximization"], cost["function_name"]) == (False, "cost")
    assert cost["curves"] == [[(1, 12), (70, 9), (BUDGET, 9)]]


def test_solved_and_unsolved_runs_are_charged_in_one_count():
    solved = outcome((0, 3), (300, 8), solved=True)
    solved_at_once = outcome((0, 8), solved=True)
    analysis = analysis_of([["a", "b"]], solved, solved_at_once, outcome((0, 3), (200, 7)))
    series, _ = series_of(analysis)
    assert series["curves"] == [[(1, 3), (300, 8)], [(1, 8)], [(1, 3), (200, 7), (BUDGET, 7)]]
    assert [run["evals"] for run in series["runs"]] == [300, 1, BUDGET]
    assert reported_running_times(analysis) == [(300 + 1 + BUDGET) / 2] * 2


def test_a_rounded_value_does_not_reach_the_optimum_early():
    (series,) = series_of(analysis_of([["a"]], outcome((0, 3), (90, 8), (300, 8), solved=True)))
    assert [total for total, value in series["curves"][0] if value >= 8] == [300]


@pytest.mark.parametrize("instance", [2, 60])
def test_raw_y_is_the_value_before_a_pbo_instance_disguises_it(instance):
    problem = ioh.get_problem(2, instance, 8, ioh.ProblemClass.PBO)
    first = problem([0, 1] * 4)
    first_raw = problem.state.current_internal.y
    run = outcome((0, float(f"{first:.7g}")), (90, 0), best=problem.optimum.y, solved=True)
    (series,) = series_of(analysis_of([[f"pbo:f=2,n=8,instance={instance}"]], run))
    assert series["curves"] == [[(1, first_raw), (90, 8)]]


def test_a_task_name_cannot_pass_for_another_file_format():
    archive = zipfile.ZipFile(io.BytesIO(ioh_zip(analysis_of([["a.txt"]], outcome((0, 5))))))
    assert not [name for name in archive.namelist() if "txt" in name]


def test_a_graph_stores_its_size_and_still_matches_earlier_results():
    graph = load_instance(samples_folder() / "slide-18.clt")
    earlier = read_results(Path(__file__).with_name("version-1.jsonl"))
    facts = TaskFacts.of(graph)
    assert (facts.size, facts.difference(earlier.header.facts["slide-18"])) == (18, "")
    assert {each["dimension"] for each in series_of(Analysis(earlier))} == {18, 12}


@pytest.mark.parametrize(
    ("name", "dimension"),
    [
        ("10eil51", 51),
        ("9eil76-3x3", 76),
        ("grid-50:variant=1,change=0.2", 50),
        ("graph:n=60,clusters=8", 60),
        ("city-2024", 0),
    ],
)
def test_the_size_of_a_graph_in_earlier_results_is_read_from_its_name(name, dimension):
    (series,) = series_of(analysis_of([[name]], outcome((0, 5)), digest="197297a9c8db25f3"))
    assert series["dimension"] == dimension


@pytest.mark.slow
def test_iohinspector_computes_our_expected_running_times(tmp_path):
    import iohinspector

    trap = "trap:k=4,m=5"
    pairs = [["slide-18", trap], [trap, "pbo:f=2,n=16,instance=3"], ["trap:k=2,m=2", "slide-18"]]
    report = experiment(*pairs, runs=6, population=[16, 40], budget=3000, workers=1)
    zipfile.ZipFile(io.BytesIO(report.ioh())).extractall(tmp_path)
    manager = iohinspector.DataManager()
    manager.add_folder(str(tmp_path))
    rows = [line.split("|")[1:-1] for line in (tmp_path / "README.md").read_text().splitlines()]
    index = [[cell.strip().replace("\\", "") for cell in row] for row in rows if row][2:]
    ours = reported_running_times(report.analysis)
    for (number, name, dimension, algorithm, target, budget), our_time in zip(
        index, ours, strict=True
    ):
        series = manager.select(function_ids=[int(number)], algorithms=[algorithm])
        assert len(series.overview) == 6
        assert ("slide-18" in name) == ("negated" in name) == (dimension == "18")
        if our_time is not None:
            times = iohinspector.metrics.aggregate_running_time(
                series.load(monotonic=False, include_meta_data=True),
                f_min=float(target),
                f_max=float(target),
                scale_f_log=False,
                eval_max=int(budget),
                maximization=True,
            )
            assert times["ERT"].tolist() == [pytest.approx(our_time, rel=1e-12)]
    samples = [each for case in report.analysis.samples.values() for each in case.values()]
    partly_solved = [sample for sample in samples if 0 < sample.solved < 6]
    assert {sample.facts.maximise for sample in partly_solved} == {True, False}
