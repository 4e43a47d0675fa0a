from collections import Counter

import pytest

from mfltga_core.experiments.paper.published_tables import published_cluspt, published_traps
from mfltga_core.files.readers.instances import read_instance
from mfltga_core.problems.graphs.optimum import exact_optimum

ALGORITHMS = ["e-mfea", "c-mfea", "ltga", "mfltga"]
# Table 2's last column, which the package does not store, row by row.
PRINTED_SAVINGS = [
    *[34.2, 34.8, 43.9, 31.1, 46.1, 30.7],
    *[13.8, 7.9, 2.5, 4.4, 22.4, 14.6],
    *[31.7, 25.1, 47.3, 17.5, 44.7, 31.0],
]


@pytest.mark.parametrize("algorithm", ["ltga", "mfltga"])
def test_traps_cover_the_papers_grid_in_order(algorithm):
    populations = {3: 128, 4: 128, 5: 256}
    assert [(row.k, row.m, row.population) for row in published_traps(algorithm)] == [
        (k, m, population) for k, population in populations.items() for m in range(5, 31, 5)
    ]


def test_trap_means_give_the_savings_that_the_paper_prints():
    rows = zip(published_traps("mfltga"), published_traps("ltga"), strict=True)
    savings = [100 * (1 - multi.mean_evaluations / one.mean_evaluations) for multi, one in rows]
    assert savings == pytest.approx(PRINTED_SAVINGS, abs=0.05)


def test_every_trap_mean_is_a_whole_number_of_crossovers_over_ten_runs():
    for row in published_traps("ltga") + published_traps("mfltga"):
        crossover = 2 * (2 * row.k * row.m - 2)
        assert round(10 * row.mean_evaluations) % crossover == 0, row


def test_the_paper_reports_one_unsolved_trap_run():
    rows = published_traps("ltga") + published_traps("mfltga")
    short = [(r.algorithm, r.k, r.m, r.runs_solved) for r in rows if r.runs_solved != 10]
    assert short == [("mfltga", 5, 20, 9)]


def test_cluspt_lists_the_same_instances_for_each_algorithm_but_for_blanks():
    names = {name: [row.instance for row in published_cluspt(name)] for name in ALGORITHMS}
    assert names["e-mfea"] == names["ltga"] == names["mfltga"]
    assert len(set(names["mfltga"])) == 52
    assert len(names["c-mfea"]) == 44
    assert set(names["c-mfea"]) < set(names["mfltga"])
    assert Counter(row.instance_type for row in published_cluspt("mfltga")) == {1: 18, 5: 14, 6: 20}


def test_cluspt_costs_are_under_the_right_headings():
    rows = [published_cluspt(algorithm)[1] for algorithm in ALGORITHMS]
    assert [(row.instance, row.best, row.average) for row in rows] == [
        ("10eil51", 2008.3, 2039.4),
        ("10eil51", 1891.7, 1891.7),
        ("10eil51", 1787.5, 1861.2),
        ("10eil51", 1726.2, 1829.4),
    ]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_no_published_cost_is_below_the_exact_optimum(algorithm, benchmark_data):
    for row in published_cluspt(algorithm):
        graph = read_instance(benchmark_data / "euclidean" / f"{row.instance}.clt")
        assert exact_optimum(graph).cost - 0.05 <= row.best <= row.average, row
