"""Slopes, sentences and charts of scaling, on made-up results whose exponents are known."""

import json

import numpy as np
import pytest

from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.ready import READY_PLANS
from mfltga_core.experiments.results import Header, Outcome, Record, Results
from mfltga_core.experiments.statistics.scaling import scaling_sentences, scalings
from mfltga_core.experiments.statistics.size_series import size_series
from mfltga_core.figures.encoding import figure_json
from mfltga_core.figures.experiment.scaling import scaling_charts
from mfltga_core.problems.register import parse_spec

BUDGET = 1_000_000
LADDER = [10, 20, 40]
TRAPS = [f"trap:k=5,m={blocks}" for blocks in (2, 4, 8, 16)]


def genes_of(name):
    if spec := parse_spec(name):
        _, settings = spec
        return settings["side"] ** 2 if "side" in settings else settings["k"] * settings["m"]
    return int(name.rpartition("-")[2])


def header_of(plan):
    facts = {
        name: TaskFacts(name=name, maximise=False, optimum=0, digest=f"{genes_of(name)} genes")
        for group in plan.tasks
        for name in group.names
    }
    return Header(plan=plan, facts=facts)


def made_up(cost, names=TRAPS, runs=8, algorithms=("mfltga", "ltga"), **parameters):
    """`cost` takes a job, its size and its population, and gives None for an unsolved run."""
    parameters = {"population": LADDER} | parameters
    tasks = [[name] for name in names]
    plan = Plan.checked(tasks=tasks, runs=runs, algorithms=algorithms, parameters=parameters)
    records = []
    for job in plan.jobs():
        needed = cost(job, genes_of(names[job.group]), plan.settings[job.setting]["population"])
        spent = BUDGET if needed is None else round(needed)
        best = int(needed is None)
        outcome = Outcome(
            best=best,
            evaluations=spent,
            fitness_calls=spent,
            evaluations_to_optimum=None if needed is None else spent,
            curve=[(spent, best)],
        )
        records.append(Record(job=job, tasks=(outcome,)))
    return Results.of(header_of(plan), records)


def power_law(job, size, population):
    """The exponent is 1.5 for MF-LTGA and 2 for any other, and the best population is 20."""
    exponent = 1.5 if job.algorithm == "mfltga" else 2
    return 40 * size**exponent * (1 if population == 20 else 3)


def test_known_exponents_are_found_and_compared():
    assert scaling_sentences(made_up(power_law)) == [
        "Deceptive trap, 10 to 80 genes: at the best population for each size, the slope of "
        "expected cost is 1.50 (1.50 to 1.50) for MF-LTGA and 2.00 (2.00 to 2.00) for LTGA. "
        "MF-LTGA's cost grows more slowly than LTGA's."
    ]


def test_each_size_has_its_own_population_and_an_end_of_the_ladder_is_marked():
    best = {10: 10, 20: 20, 40: 20, 80: 40}
    results = made_up(lambda job, size, population: size**2 * (1 + (population != best[size])))
    (scaling,) = scalings(results)
    assert {point.size: point.population for point in scaling.growths[0].points} == best
    assert scaling.growths[0].slope.value == pytest.approx(2)
    assert "At 10 genes, MF-LTGA's best population is the smallest tried" in scaling.sentence
    assert "At 80 genes, LTGA's best population is the largest tried" in scaling.sentence
    markers = scaling_charts(results)[0].figure["data"][2]["marker"]
    assert markers["symbol"] == ["circle-open", "circle", "circle", "circle-open"]


def test_the_seeds_that_choose_a_population_do_not_measure_it():
    def lucky_at_first(job, size, population):
        if population != 20:
            return 500
        return 100 if job.seed <= 4 else 900

    point = scalings(made_up(lucky_at_first))[0].growths[0].points[0]
    assert (point.population, point.side.expected_cost) == (20, 900)


def test_an_unlucky_choice_of_population_is_not_taken_for_faster_growth():
    def cost(job, size, population):
        if (job.algorithm, size, population) == ("mfltga", 80, 10):
            return 3_000 if job.seed <= 12 else None
        return size**2 * (1 if population == 20 else 2)

    (scaling,) = scalings(made_up(cost, runs=20))
    slope = scaling.growths[0].slope.interval
    assert slope.low < 2 < 4 < slope.estimate
    assert "do not clearly differ" in scaling.sentence
    assert "At 80 genes, MF-LTGA's cost includes runs that stalled." in scaling.sentence


def test_a_stalled_run_counts_in_the_cost_and_withholds_a_claim():
    def cost(job, size, population):
        return None if (job.seed, size) == (20, 80) else power_law(job, size, population)

    (scaling,) = scalings(made_up(cost, runs=20))
    expected_cost = scaling.growths[1].points[-1].side.expected_cost
    assert expected_cost == pytest.approx(40 * 80**2 + BUDGET / 9)
    assert "do not clearly differ" in scaling.sentence


def test_an_unsolved_size_is_marked_and_left_out_of_the_slope():
    def cost(job, size, population):
        return None if (job.algorithm, size) == ("ltga", 80) else power_law(job, size, population)

    results = made_up(cost)
    (sentence,) = scaling_sentences(results)
    assert "2.00 (2.00 to 2.00) for LTGA. LTGA solved no run at 80 genes, so its slope" in sentence
    assert "grows" not in sentence
    figure = scaling_charts(results)[0].figure
    assert figure["data"][3]["marker"]["symbol"][-1] == "x-thin-open"
    assert figure["data"][3]["y"][-1] == 4 * BUDGET
    assert figure["data"][-1]["name"].startswith("not solved")


def test_without_solved_runs_there_is_a_picture_but_no_slope():
    results = made_up(lambda *_: None)
    assert "too few sizes were solved to fit a slope" in scaling_sentences(results)[0]
    figure = json.loads(figure_json(scaling_charts(results)[0].figure))
    assert figure["data"][0]["name"] == "MF-LTGA: too few sizes solved for a slope"


def test_an_unfinished_experiment_claims_no_difference():
    whole = made_up(power_law)
    records = list(whole.records.values())
    just_begun = Results.of(whole.header, records[:30])
    assert scaling_sentences(just_begun) == []
    assert "two seeds" in scaling_charts(just_begun)[0].figure
    (sentence,) = scaling_sentences(Results.of(whole.header, records[:-1]))
    assert "so far is 1.50" in sentence
    assert "grows" not in sentence


def test_a_seed_with_a_failed_run_is_left_out():
    whole = made_up(power_law)
    *records, last = whole.records.values()
    results = Results.of(whole.header, [*records, Record(job=last.job, error="It broke.")])
    assert scaling_sentences(results) == scaling_sentences(whole)


def test_an_algorithm_without_a_population_is_at_no_end_of_the_ladder():
    (scaling,) = scalings(made_up(power_law, algorithms=("mfltga", "gomea")))
    assert scaling.growths[1].slope.value == pytest.approx(2)
    assert "tried" not in scaling.sentence


def test_each_value_of_another_swept_parameter_has_a_panel():
    charts = scaling_charts(made_up(power_law, max_punishment=[1, 2]))
    assert [chart.title for chart in charts] == [
        f"Deceptive trap, max punishment {value}" for value in (1, 2)
    ]


@pytest.mark.parametrize("changes", [{"names": TRAPS[:2]}, {"population": [20]}])
def test_it_takes_three_sizes_and_a_ladder(changes):
    results = made_up(power_law, **changes)
    assert scaling_sentences(results) == scaling_charts(results) == []


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["mine-30", "mine-10", "other-15", "mine-20"], {"mine-#": [10, 20, 30]}),
        ([f"glass:side={side},seed={side}" for side in (3, 4, 5)], {"Spin glass": [9, 16, 25]}),
        (
            [f"trap:k={k},m={m}" for k in (3, 4, 5) for m in (3, 4, 5, 6)],
            {f"Deceptive trap (k={k})": [3 * k, 4 * k, 5 * k, 6 * k] for k in (3, 4, 5)},
        ),
    ],
)
def test_groups_are_sorted_into_series(names, expected):
    results = Results.of(header_of(Plan.checked(tasks=[[name] for name in names])), [])
    assert {series.name: list(series.groups) for series in size_series(results)} == expected


def test_the_ready_plan_has_a_panel_for_traps_and_one_for_spin_glasses():
    charts = scaling_charts(Results.of(header_of(READY_PLANS["scaling"].plan), []))
    assert [chart.title for chart in charts] == ["Deceptive trap", "Spin glass"]


@pytest.mark.slow
def test_intervals_cover_the_true_slope_and_equal_slopes_seldom_differ():
    random = np.random.default_rng(1)

    def noisy(job, size, population):
        return 40 * size**1.5 * random.lognormal(sigma=0.5)

    trials = [scalings(made_up(noisy, runs=20, population=[10, 20]))[0] for _ in range(200)]
    intervals = [growth.slope.interval for trial in trials for growth in trial.growths]
    assert 0.91 <= np.mean([low <= 1.5 <= high for _, low, high in intervals]) <= 0.995
    assert np.mean(["grows" in trial.sentence for trial in trials]) <= 0.08
