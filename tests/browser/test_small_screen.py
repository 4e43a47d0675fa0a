"""On a projector's 1024 x 768, no label is cut off and none runs into another."""

import pytest

from tests.browser.labels import spoilt_labels
from tests.experiments.test_runner import FIXTURE


@pytest.fixture
def tab(new_tab):
    return new_tab(size=(1024, 768))


def test_the_explorer_and_the_crossover_page(tab):
    tab.open("/?transfer=adaptive&at=20000")
    for view in "Side by side", "Optimum":
        assert not spoilt_labels(tab.press(view)), view
    for name in "Population", "Transfer":
        assert not spoilt_labels(tab.tab(name)), name
    tab.go("Crossover")
    for view in "Building the tree", "Whole generation", "Mask by mask":
        assert not spoilt_labels(tab.press(view)), view


def test_results(tab):
    tab.open("/paper")
    for name in "Traps", "CluSPT", "Convergence":
        assert not spoilt_labels(tab.tab(name)), name
    tab.go("Experiments").upload("experiment-file", FIXTURE).panel("Convergence").wait_for()
    assert not spoilt_labels(tab.settle())


def test_a_cut_label_would_be_noticed(tab):
    # A title stays on one line, so narrowing it moves nothing else.
    title = tab.open().panel("convergence").locator(".mf-title")
    title.evaluate("e => e.style.maxWidth = '20px'")
    assert spoilt_labels(tab) == ["cut: Convergence"]
