"""The claims of the paper's section 5, each against what a set of results shows."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import fmean, median

import numpy as np

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.live.roles import Role
from mfltga_core.experiments.paper.budgets import stages
from mfltga_core.experiments.paper.plans import FIGURE_PAIRS
from mfltga_core.experiments.paper.published_tables import PublishedAlgorithm, published_cluspt
from mfltga_core.experiments.paper.tables import (
    exact_optima,
    improvements,
    instance_rows,
    instances_of,
    trap_rows,
)
from mfltga_core.experiments.statistics import significance
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.experiments.statistics.curves import moments_of, normalised_objectives
from mfltga_core.files.output.result_table import Column, Sheet

_Claim = tuple[str, bool | str, str]  # what it says, whether it holds, and what was measured
_VERDICTS = {True: "Holds", False: "Does not hold"}
_BASELINES: tuple[PublishedAlgorithm, ...] = ("c-mfea", "e-mfea")


def claims_sheet(traps: Analysis, cluspt: Analysis) -> Sheet:
    """Both sets of results must be whole."""
    claims = [*_on_traps(traps), *_on_trees(cluspt), *_on_convergence(cluspt)]
    rows = [
        (claim, holds if isinstance(holds, str) else _VERDICTS[holds], measured)
        for claim, holds, measured in claims
    ]
    columns = [Column("The paper says"), Column("Here"), Column("Measured")]
    return Sheet("Claims", columns, rows)


def _on_traps(analysis: Analysis) -> Iterator[_Claim]:
    single, multi = trap_rows(analysis, "ltga"), trap_rows(analysis, "mfltga")
    runs = sum(row.runs for row in single)
    solved = [sum(row.solved for row in rows) for rows in (single, multi)]
    yield (
        "Both algorithms solve nearly every trap run",
        min(solved) >= 0.98 * runs,
        f"LTGA solves {solved[0]} and MF-LTGA {solved[1]} of {runs} runs",
    )
    savings = [
        significance.improvement(ours.evaluations, theirs.evaluations) or 0
        for ours, theirs in zip(multi, single, strict=True)
    ]
    ahead = sum(saving > 0 for saving in savings)
    yield (
        "MF-LTGA needs fewer evaluations on every trap",
        ahead == len(savings),
        f"Fewer on {ahead} of {len(savings)} traps",
    )
    yield (
        "It saves a good share: nearly 18% on average, and up to 47.3%",
        fmean(savings) >= 0.17,
        f"{fmean(savings):.0%} on average, and up to {max(savings):.0%}",
    )


def _on_trees(analysis: Analysis) -> Iterator[_Claim]:
    ours = instance_rows(analysis)
    everywhere, type_5 = list(ours.values()), [ours[name] for name in instances_of(5)]
    for rival in _BASELINES:
        label, optima = ALGORITHMS[rival].label, exact_optima()
        multi, single = (improvements(everywhere, name, rival) for name in ("mfltga", "ltga"))
        printed = median(row.average / optima[row.instance] - 1 for row in published_cluspt(rival))
        gap = median(row.samples[rival].gap or 0 for row in everywhere)
        yield (
            f"MF-LTGA and LTGA beat {label} on most instances",
            min(_wins(multi), _wins(single)) > len(everywhere) / 2,
            f"MF-LTGA on {_wins(multi)} and LTGA on {_wins(single)} of {len(everywhere)}. Our "
            f"{label} has a median gap of {gap:.1%}, and the published one {printed:.1%}",
        )
    gains = [g for a in ("mfltga", "ltga") for b in _BASELINES for g in improvements(type_5, a, b)]
    yield (
        "Both beat both baselines on every Type 5 instance",
        _wins(gains) == len(gains),
        f"In {_wins(gains)} of {len(gains)} comparisons",
    )
    gains, cases = improvements(everywhere, "mfltga", "ltga"), {row.case for row in everywhere}
    signs = [c.sign for c in analysis.contrasts if c.rival == "ltga" and c.case in cases]
    course = stages()
    then = course.ahead(Role.MT)[course.stage]
    yield (
        "MF-LTGA ends ahead of LTGA on most instances (about 68%)",
        _wins(gains) > len(gains) / 2
        or (2 * int(then) > len(gains) and "Holds at the paper's stage"),
        f"Ahead on {then} when as far from the optima as the paper's. With the whole budget, "
        f"by Avg it is ahead on {_wins(gains)} and behind on {_wins([-g for g in gains])} of "
        f"{len(gains)}. By the tests, which count speed to the optimum too, it is clearly better "
        f"on {signs.count(1)} and clearly worse on {signs.count(-1)}",
    )


def _on_convergence(analysis: Analysis) -> Iterator[_Claim]:
    groups = [group.names for group in analysis.plan.tasks]
    early, late = [], []
    for group in map(groups.index, FIGURE_PAIRS):
        curves = normalised_objectives(analysis, group, 0)
        lead = curves["ltga"].mean(axis=(0, 1)) - curves["mfltga"].mean(axis=(0, 1))
        early.append(float(lead[np.searchsorted(moments_of(analysis, group, 0), 50_000)]))
        late.append(float(lead[-1]))
    yield (
        "MT converges more slowly than ST at first, and then overtakes it (Figures 6 and 7)",
        max(early) < 0 < min(late),
        f"MT's mean curve leads on {_wins(early)} of the {len(early)} pairs near 50,000 "
        f"evaluations, and on {_wins(late)} at the end",
    )
    course = stages()
    on = int(course.ahead(Role.MT, "no-transfer")[course.stage])
    yield (
        "Transfer between the tasks is what makes MT faster",
        2 * on > course.instances,
        f"At the paper's stage MT is ahead of MT without transfer on {on} of {course.instances} "
        f"instances, and at the end on {course.ahead(Role.MT, 'no-transfer')[-1]}. On related "
        "tasks it can be: see the Explorer's scenarios",
    )


def _wins(gains: list[float]) -> int:
    return sum(gain > 0 for gain in gains)
