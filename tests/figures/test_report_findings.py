"""A report says what a sweep of the population has found."""

import pytest

from mfltga_core import experiment


@pytest.mark.slow
def test_a_sweep_over_sizes_opens_with_its_slopes_and_names_the_best_populations():
    pairs = [[f"trap:k=3,m={blocks}"] * 2 for blocks in (3, 5, 8)]
    report = experiment(*pairs, runs=8, population=[40, 80], budget=100_000, workers=1)
    assert report.verdict.startswith("Deceptive trap, 9 to 24 genes")
    assert sum("The best population is" in finding for finding in report.findings) == 3
    assert "each at its best population" in report.html()
