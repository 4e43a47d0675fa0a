"""The code beside a crossover is paper.py's own, and the lit lines are those that it runs."""

import inspect
import linecache
import sys

from mfltga_core import start
from mfltga_core.algorithms.mfltga import paper
from mfltga_core.algorithms.mfltga.listing import crossover_listing
from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from mfltga_core.boards.crossover.masks import MaskPresenter
from tests.oracle import crossover_arguments


def lines_run(*arguments):
    """The lines that `paper.crossover` runs for each mask, and then after the last."""
    stretches = [[]]

    def trace(frame, event, _):
        if event == "line":
            line = linecache.getline(paper.__file__, frame.f_lineno).split("#")[0].strip()
            if line.startswith("for "):
                stretches.append([])
            stretches[-1].append(line)
        return trace if frame.f_code is paper.crossover.__code__ else None

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        paper.crossover(*arguments)
    finally:
        sys.settrace(earlier)
    return stretches[1:]


def lit_lines(presenter, moment):
    presenter.stepper.go_to(moment)
    (code,) = (p.figure for p in presenter.scene().blocks[-1].panels if p.key == "code")
    return [code.lines[index].strip() for index in code.lit]


def test_the_listing_is_the_whole_body_in_short_lines():
    listing = crossover_listing()
    rebuilt = [
        f"    {line}  # line {label}" if label else f"    {line}"
        for line, label in zip(listing.lines, listing.labels, strict=True)
    ]
    assert rebuilt == inspect.getsource(paper.crossover).splitlines()[2:]
    assert len(listing.lines) <= 12 and max(map(len, listing.lines)) <= 50  # what the card holds


def test_each_moment_lights_the_last_lines_that_the_plain_crossover_runs_for_it():
    search = start("trap:k=3,m=2", "trap:k=2,m=4", population=24, full_budget=True).searches[0]
    outcomes, endings = set(), set()
    for pair, task in enumerate(search.pairing.tasks):
        presenter = MaskPresenter(search, pair)
        genomes = search.population.genes[search.pairing.parents[pair]]
        stretches = lines_run(*crossover_arguments(search.space, task, genomes, search.trees[task]))
        assert len(stretches) == presenter.stepper.last + 1
        for moment, ran in enumerate(stretches):
            lit = lit_lines(presenter, moment)
            assert lit and lit == ran[-len(lit) :]
        outcomes.update(presenter.replay.outcomes.tolist())
        endings.add(tuple(lit))
    assert outcomes == {SKIPPED, UNDONE, KEPT} and len(endings) == 2
