import functools
import json
import random
import sys

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from mfltga_core import FunctionTask, InputError, experiment
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.results import parse_results
from mfltga_core.experiments.statistics.significance import rank_sum
from mfltga_core.figures.experiment.report import FILES, Report

SMALL = {"algorithms": ["ltga"], "runs": 1, "budget": 2000, "population": 10, "workers": 1}
# Each edit of RARE spares every genome but one.
SOURCES = [
    "def f(g): return RARE if g.all() else 0",
    "def rare(): return RARE\ndef f(g): return rare() * g.all()",
    "table = {'a': [np.array([RARE])]}\ndef f(g): return table['a'][0][0] * g.all()",
    "f = (lambda n: lambda g: n * g.all())(RARE)",
    "def f(g, n=RARE): return n * g.all()",
    "f = functools.partial(lambda n, g: n * g.all(), RARE)",
    "class F:\n def __init__(s): s.n = RARE\n def __call__(s, g): return s.n * g.all()\nf = F()",
    "class F:\n def n(s): return RARE\n def f(s, g): return s.n() * g.all()\nf = F().f",
    "n = functools.cache(lambda: RARE)\ndef f(g): return n() * g.all()",
    "G = nx.path_graph(RARE)\ndef f(g): return len(G) * g.all()",
    "seen = []\ndef f(g): return seen.append(1) or RARE * g.all()",
    "memo = {}\ndef f(g): return memo.setdefault(bytes(g), RARE * g.all())",
]


@pytest.mark.parametrize("source", SOURCES)
def test_an_edit_that_spares_the_probes_is_noticed_and_no_edit_is_not(source):
    def task(rare):
        names = {"__name__": "mine", "np": np, "nx": nx, "functools": functools}
        exec(source.replace("RARE", str(rare)), names)
        return FunctionTask(names["f"], 40, name="f")

    same = task(2)
    first, again, anew, edited = map(TaskFacts.of, (same, same, task(2), task(3)))
    assert first.digest == edited.digest
    assert first.difference(edited) and not first.difference(again) + first.difference(anew)


def test_a_change_outside_the_code_shows_in_the_stored_solutions(tmp_path):
    file = tmp_path / "bonus"
    task = FunctionTask(lambda g: g.sum() if g.sum() > 4 else float(file.read_text()), 30)
    file.write_text("0")
    assert (
        experiment([task], out=tmp_path, **SMALL).csv()
        == experiment([task], out=tmp_path, **SMALL).csv()
    )
    file.write_text("1")
    kept = (tmp_path / "results.jsonl").read_bytes()
    with pytest.raises(InputError, match="a stored solution had 0 and now has 1"):
        experiment([task], out=tmp_path, **SMALL)
    assert (tmp_path / "results.jsonl").read_bytes() == kept


def test_a_noisy_function_is_called_so():
    with pytest.raises(InputError, match="'<lambda>' is noisy"):
        experiment([FunctionTask(lambda genes: random.random(), 8)], **SMALL)


@pytest.mark.slow
def test_a_beaten_optimum_is_said_and_gives_the_results_of_none():
    def report(optimum):
        task = FunctionTask(lambda genes: genes.sum(), 40, optimum=optimum, name="f")
        return experiment(
            [task], algorithms=["gomea", "ltga", "ga"], runs=5, budget=3000, population=10
        )

    wrong, unknown = report(9), report(None)
    assert wrong.verdict.startswith("The stated optimum of 'f', 9, was beaten by 0")
    assert wrong.verdict.endswith(unknown.verdict) and wrong.csv() == unknown.csv()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("penalty", [np.inf, sys.float_info.max])
@pytest.mark.slow
def test_penalties_break_no_statistic_file_or_picture(penalty):
    tasks = [
        FunctionTask(lambda g, n=n: penalty if g[:n].any() else g.sum(), 40, optimum=0, name=f"{n}")
        for n in (6, 40)
    ]
    report = experiment(
        tasks, algorithms=["mfltga", "ga"], runs=4, budget=2000, population=[10, 20]
    )
    assert not report.failures and "nan" not in report.markdown().lower()
    assert all(file.content(report) for file in FILES.values())
    written = report.results.as_bytes()
    assert all(json.loads(line, parse_constant=pytest.fail) for line in written.splitlines())
    assert Report(parse_results(written, "results")).markdown() == report.markdown()


@pytest.mark.parametrize("seed", range(20))
def test_small_samples_get_the_exact_test(seed):
    rng = np.random.default_rng(seed)
    one, other = (rng.integers(0, 4, rng.integers(2, 7)) + shift for shift in (0, seed % 3))
    exact = stats.mannwhitneyu(one, other, method=stats.PermutationMethod(np.inf))
    assert rank_sum(one, other)[0] == pytest.approx(exact.pvalue)


def test_three_seeds_are_too_few_and_a_total_is_never_less_than_its_part():
    assert rank_sum([1, 1, 1], [2, 2, 2])[0] == pytest.approx(0.1)
    report = experiment(["trap:k=2,m=1", "trap:k=1,m=2"], algorithms=["ga", "c-mfea"], runs=3)
    assert "too few seeds to tell" in report.verdict
    for samples in report.analysis.samples.values():
        assert {(s.evaluations_to_optimum, s.total_to_optimum) for s in samples.values()} == {
            (100, 200)
        }
