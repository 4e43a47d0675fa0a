from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.results import Header, Outcome, Record, Results
from mfltga_core.experiments.statistics.populations import (
    best_population_sentences,
    compare_at_best_populations,
)
from mfltga_core.files.catalogue import find_problem

TASK = "trap:k=3,m=4"
FACTS = TaskFacts.of(find_problem(TASK))
BUDGET = 1000


def run(evaluations=None, shortfall=1):
    """A run that solved its task after these evaluations, or else spent its budget."""
    best = FACTS.optimum if evaluations else FACTS.optimum - shortfall
    spent = evaluations or BUDGET
    counts = {"evaluations": spent, "fitness_calls": spent, "evaluations_to_optimum": evaluations}
    return (Outcome(best=best, curve=[(spent, best)], **counts),)


def compare(ours, theirs):
    return compare_at_best_populations({"MT": ours, "ST": theirs}, [FACTS], BUDGET, 10, 10)


def results(cost, runs=20, **fields):
    plan = Plan.checked(tasks=[[TASK]], runs=runs, **fields)
    records = [Record(job=job, tasks=run(cost(plan.spec(job)))) for job in plan.jobs()]
    return Results.of(Header(plan=plan, facts={TASK: FACTS}), records)


def valley(spec):
    best = 20 if spec.algorithm == "mfltga" else 40
    return 100 + spec.seed + 10 * abs(spec.population - best)


def test_luck_on_the_choosing_seeds_does_not_reach_the_verdict():
    lucky = [run(10)] * 10 + [run(400)] * 10
    steady = [run(200)] * 20
    found = compare({10: steady, 20: lucky, 40: steady}, {20: steady})
    assert found.ours.best == 20
    assert found.verdict.sign == -1 and round(found.verdict.ratio.estimate, 6) == 2


def test_stalled_runs_count_against_a_population_that_is_usually_quick():
    stalling = [run(50)] * 7 + [run()] * 3
    found = compare({10: stalling, 20: [run(200)] * 10}, {20: [run(200)] * 10})
    assert found.ours.best == 20 and found.verdict.seeds == 0
    assert "MT's best is the largest tried" in found.sentence


def test_without_a_solved_run_the_best_is_the_nearest():
    unsolved = {size: [run(shortfall=gap)] * 20 for size, gap in {10: 3, 20: 1, 40: 2}.items()}
    found = compare(unsolved, unsolved)
    assert found.ours.best == 20 and "MT solved no run" in found.sentence


def test_a_sweep_gives_a_sentence_for_each_value_of_the_other_parameters():
    parameters = {"population": [40, 10, 20], "budget": [1000, 2000]}
    first, second = best_population_sentences(results(valley, parameters=parameters))
    assert "budget 1000" in first and "budget 2000" in second
    assert "best population is 20 for MF-LTGA and 40 for LTGA, chosen on 10 seeds" in first
    assert "LTGA's best is the largest tried" in first and "MF-LTGA's best" not in first


def test_sweeps_with_little_to_compare():
    def sentences(populations=(10, 20, 40), **fields):
        swept = results(valley, parameters={"population": populations}, **fields)
        return best_population_sentences(swept)

    assert sentences([20]) == sentences(runs=1) == sentences(algorithms=["gomea"]) == []
    assert sentences(algorithms=["mfltga"])[0].endswith("20 for MF-LTGA, chosen on 20 seeds.")
    assert "GOMEA has no population to set" in sentences(algorithms=["mfltga", "gomea"])[0]
