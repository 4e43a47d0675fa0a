import doctest

import pytest

from mfltga_core import FunctionTask, experiment
from mfltga_core.experiments.results import Results
from mfltga_core.figures import notebook
from mfltga_core.figures.experiment import report
from mfltga_core.figures.experiment.report import Report

TRAPS = ["trap:k=3,m=3", "trap:k=3,m=4"]


@pytest.mark.parametrize("module", [report, notebook])
def test_the_examples_in_the_docstrings_run(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_the_repr_says_what_is_compared_and_how_many_runs_are_done():
    whole = experiment(TRAPS, runs=2, workers=1)
    assert repr(whole) == "<Report: MF-LTGA and LTGA on 1 pair of tasks, 4 of 4 runs done>"
    first_three = dict(list(whole.results.records.items())[:3])
    unfinished = Report(Results(whole.results.header, first_three))
    assert repr(unfinished).endswith(", 3 of 4 runs done>")


def test_the_repr_counts_failed_runs():
    def fails_at_the_optimum(genes):
        return 1 / int(genes.sum())

    task = FunctionTask(fails_at_the_optimum, 8, maximise=True)
    failing = experiment([task, TRAPS[0]], runs=2, workers=1, budget=20_000)
    assert repr(failing).endswith(", 4 of 4 runs done, 4 failed>")
