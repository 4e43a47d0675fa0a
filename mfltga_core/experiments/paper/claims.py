"""Check each claim in section 5 of the MF-LTGA paper against our repeat of its experiments.

The paper compares MF-LTGA, which solves two tasks with one population (multitask, MT), with LTGA,
which solves each alone (single-task, ST), and with two baselines, C-MFEA and E-MFEA. Its problems
are trap functions and instances of the clustered shortest-path tree problem (CluSPT), which it
sorts into numbered Types. An `Analysis` holds the results of one experiment.

A *gap* is how far a cost lies above the optimum, as a share of it. An *improvement* is the share by
which one algorithm's mean cost or count of evaluations is lower than another's. *The paper's stage*
is the budget at which our MT is as far from the optima as the paper's (see `budgets.py`).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.live.roles import Role
from mfltga_core.experiments.paper.budgets import compare_budgets
from mfltga_core.experiments.paper.comparison_tables import (
    InstanceRow,
    exact_optima,
    improvements,
    instance_rows,
    instances_of_type,
    trap_rows,
)
from mfltga_core.experiments.paper.plans import FIGURE_PAIRS
from mfltga_core.experiments.paper.published_tables import PublishedAlgorithm, published_cluspt
from mfltga_core.experiments.statistics import significance
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.experiments.statistics.curves import normalised_objectives, plotted_totals
from mfltga_core.files.output.result_table import Column, ResultTable

_BASELINES: tuple[PublishedAlgorithm, ...] = ("c-mfea", "e-mfea")

# These say how we read the paper's words "nearly every", "nearly 18%" and "at first".
_MIN_SHARE_SOLVED = 0.98
_MIN_MEAN_SAVING = 0.17
_EARLY_EVALUATIONS = 50_000


class _Claim(NamedTuple):
    """One row of the table of claims."""

    statement: str  # what the paper says
    judgement: str  # whether it holds in our results
    evidence: str  # what we measured


def claims_table(traps: Analysis, cluspt: Analysis) -> ResultTable:
    """Return a table with a row for each claim. Both experiments must have all their runs."""
    instances = instance_rows(cluspt)
    all_instances = list(instances.values())
    claims = [
        *_trap_claims(traps),
        *(_both_beat_baseline(all_instances, baseline) for baseline in _BASELINES),
        _both_win_type_5([instances[name] for name in instances_of_type(5)]),
        _multitasking_ends_ahead(cluspt, all_instances),
        _multitasking_overtakes(cluspt),
        _transfer_is_the_cause(),
    ]
    columns = [Column("The paper says"), Column("Here"), Column("Measured")]
    return ResultTable("Claims", columns, claims)


def _trap_claims(analysis: Analysis) -> Iterator[_Claim]:
    st_rows = trap_rows(analysis, "ltga")
    mt_rows = trap_rows(analysis, "mfltga")
    runs = sum(row.runs for row in st_rows)
    st_solved = sum(row.solved for row in st_rows)
    mt_solved = sum(row.solved for row in mt_rows)
    yield _Claim(
        "Both algorithms solve nearly every trap run",
        _judge(min(st_solved, mt_solved) >= _MIN_SHARE_SOLVED * runs),
        f"LTGA solves {st_solved} and MF-LTGA {mt_solved} of {runs} runs",
    )
    savings = [
        significance.improvement(mt_row.evaluations, st_row.evaluations) or 0
        for mt_row, st_row in zip(mt_rows, st_rows, strict=True)
    ]
    wins = _count_positive(savings)
    yield _Claim(
        "MF-LTGA needs fewer evaluations on every trap",
        _judge(wins == len(savings)),
        f"Fewer on {wins} of {len(savings)} traps",
    )
    yield _Claim(
        "It saves a good share: nearly 18% on average, and up to 47.3%",
        _judge(fmean(savings) >= _MIN_MEAN_SAVING),
        f"{fmean(savings):.0%} on average, and up to {max(savings):.0%}",
    )


def _both_beat_baseline(instances: list[InstanceRow], baseline: PublishedAlgorithm) -> _Claim:
    label = ALGORITHMS[baseline].label
    mt_wins = _count_positive(improvements(instances, "mfltga", baseline))
    st_wins = _count_positive(improvements(instances, "ltga", baseline))
    # The baselines are our own reimplementations, so the evidence says how strong they are.
    optima = exact_optima()
    paper_gap = median(row.average / optima[row.instance] - 1 for row in published_cluspt(baseline))
    our_gap = median(row.samples[baseline].gap or 0 for row in instances)
    return _Claim(
        f"MF-LTGA and LTGA beat {label} on most instances",
        _judge(min(mt_wins, st_wins) > len(instances) / 2),
        f"MF-LTGA on {mt_wins} and LTGA on {st_wins} of {len(instances)}. Our "
        f"{label} has a median gap of {our_gap:.1%}, and the published one {paper_gap:.1%}",
    )


def _both_win_type_5(instances: list[InstanceRow]) -> _Claim:
    gains = []
    for algorithm in ("mfltga", "ltga"):
        for baseline in _BASELINES:
            gains += improvements(instances, algorithm, baseline)
    wins = _count_positive(gains)
    return _Claim(
        "Both beat both baselines on every Type 5 instance",
        _judge(wins == len(gains)),
        f"In {wins} of {len(gains)} comparisons",
    )


def _multitasking_ends_ahead(analysis: Analysis, instances: list[InstanceRow]) -> _Claim:
    gains = improvements(instances, "mfltga", "ltga")
    final_wins = _count_positive(gains)
    final_losses = sum(gain < 0 for gain in gains)
    comparison = compare_budgets()
    stage_wins = int(comparison.wins(Role.MT)[comparison.matching_index])
    if final_wins <= len(gains) / 2 < stage_wins:
        judgement = "Holds at the paper's stage"
    else:
        judgement = _judge(final_wins > len(gains) / 2)
    # Each instance has a statistical test, whose sign is 1 for a clear win and -1 for a clear loss.
    cases = {row.case for row in instances}
    signs = [
        contrast.sign
        for contrast in analysis.contrasts
        if contrast.rival == "ltga" and contrast.case in cases
    ]
    return _Claim(
        "MF-LTGA ends ahead of LTGA on most instances (about 68%)",
        judgement,
        f"Ahead on {stage_wins} when as far from the optima as the paper's. With the whole budget, "
        f"by Avg it is ahead on {final_wins} and behind on {final_losses} of {len(gains)}. "
        "By the tests, which count speed to the optimum too, it is clearly better "
        f"on {signs.count(1)} and clearly worse on {signs.count(-1)}",
    )


def _multitasking_overtakes(analysis: Analysis) -> _Claim:
    pairs = [group.names for group in analysis.plan.tasks]
    early_leads = []
    final_leads = []
    for pair in FIGURE_PAIRS:
        group = pairs.index(pair)
        # Each algorithm's curves have the shape (runs, tasks, moments), and lower is better.
        curves = normalised_objectives(analysis, group, 0)
        mt_lead = curves["ltga"].mean(axis=(0, 1)) - curves["mfltga"].mean(axis=(0, 1))
        early_moment = np.searchsorted(plotted_totals(analysis, group, 0), _EARLY_EVALUATIONS)
        early_leads.append(float(mt_lead[early_moment]))
        final_leads.append(float(mt_lead[-1]))
    return _Claim(
        "MT converges more slowly than ST at first, and then overtakes it (Figures 6 and 7)",
        _judge(max(early_leads) < 0 < min(final_leads)),
        f"MT's mean curve leads on {_count_positive(early_leads)} of the {len(early_leads)} pairs "
        f"near {_EARLY_EVALUATIONS:,} evaluations, "
        f"and on {_count_positive(final_leads)} at the end",
    )


def _transfer_is_the_cause() -> _Claim:
    """Check whether MT beats a control in which no genes pass between the tasks."""
    comparison = compare_budgets()
    wins = comparison.wins(Role.MT, rival="no-transfer")
    stage_wins = int(wins[comparison.matching_index])
    return _Claim(
        "Transfer between the tasks is what makes MT faster",
        _judge(stage_wins > comparison.instance_count / 2),
        f"At the paper's stage MT is ahead of MT without transfer on {stage_wins} of "
        f"{comparison.instance_count} instances, and at the end on {wins[-1]}. On related "
        "tasks it can be: see the Explorer's scenarios",
    )


def _judge(holds: bool) -> str:
    return "Holds" if holds else "Does not hold"


def _count_positive(values: Sequence[float]) -> int:
    return sum(value > 0 for value in values)
