"""The problems on bits, against plain Python, networkx and exhaustive search."""

import itertools
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mfltga_core import InputError, experiment, load_instance, plot, resume, save, start
from mfltga_core.engine.audit import costs_of
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.files.catalogue import find_problem
from mfltga_core.problems import parts
from tests.files.examples import parse
from tests.problems.test_function import GENERAL

CUT = "4 4\n1 2 3\n2 3 -1\n3 4 2.5\n1 4 1\n"
CNF = "c small\np cnf 3 3\n1 -2 0\n2 3\n0 -1 0\n%\n0\n"
seeds = st.integers(0, 10**6)


def values(task, rows):
    return task.value(costs_of(task, np.array(rows))).tolist()


@given(seeds, st.sampled_from([3, 4096]))
def test_a_cut_is_networkxs_and_a_formula_plain_pythons(seed, max_parts):
    rng, graph = np.random.default_rng(seed), nx.gnm_random_graph(9, 14, seed)
    nx.set_edge_attributes(
        graph, {edge: int(rng.integers(-9, 9)) for edge in graph.edges}, "weight"
    )
    edges = "".join(f"{a + 1} {b + 1} {w}\n" for a, b, w in graph.edges(data="weight"))
    clauses = [
        (rng.integers(1, 10, n) * rng.choice([-1, 1], n)).tolist() for n in rng.integers(1, 5, 20)
    ]
    formula = "p cnf 9 20\n" + "".join(f"{' '.join(map(str, c))} 0\n" for c in clauses)

    def cut(bits):
        return nx.cut_size(graph, np.flatnonzero(bits).tolist(), weight="weight")

    def satisfied(bits):
        return sum(any(bits[abs(n) - 1] == (n > 0) for n in clause) for clause in clauses)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parts, "_MAX_PARTS", max_parts)
        for text, plain in (f"9 14\n{edges}", cut), (formula, satisfied):
            state = start(parse(text), population=8, budget=400, seed=seed).step().tasks[0]
            assert state.member_values.tolist() == list(map(plain, state.members))


@pytest.mark.parametrize(
    "spec",
    [
        *(f"glass:side={side},seed={seed}" for side in (2, 3, 4) for seed in (1, 2)),
        "glass:side=4,variant=2,change=0.5",
        "nk:n=12,k=2,variant=1,change=0.3",
        "hiff:n=16,shuffle=1",
        *(
            f"trap:k=4,m=3,shuffle=1,shape={s},variant=1,change=0.5"
            for s in ("folded", "step", "cyclic")
        ),
    ],
)
def test_a_generated_optimum_is_that_of_exhaustive_search(spec):
    task = find_problem(spec)
    every = values(task, list(itertools.product((0, 1), repeat=task.length)))
    assert task.optimum == pytest.approx(max(every)) == values(task, [task.optimal_genes])[0]


def test_the_shapes_and_the_hierarchy_score_as_published():
    for spec, scores in (
        ("k=6,shape=folded", [5, 0, 2, 4, 2, 0, 5]),
        ("k=7,shape=step", [3, 3, 2, 2, 1, 1, 0, 4]),
    ):
        task = find_problem(f"trap:m=1,{spec}")
        assert values(task, np.tri(len(scores), task.length, -1)) == scores
    assert find_problem("trap:k=3,m=3,shape=cyclic").blocks.tolist() == [
        [0, 1, 2],
        [2, 3, 4],
        [0, 4, 5],
    ]
    assert values(find_problem("hiff:n=8"), [[0, 0, 0, 0, 1, 1, 0, 1]]) == [8 + 6 + 4]


@pytest.mark.parametrize(
    ("base", "pieces"),
    [
        ("nk:n=40,k=2,seed=1", "scores"),
        ("graph:n=40,clusters=4", "points"),
        ("kmeans-50", "points"),
    ],
)
def test_a_variant_draws_its_share_again(base, pieces):
    joint = "," if ":" in base else ":"
    plain, *varied = (
        getattr(find_problem(base + tail), pieces)
        for tail in ("", *(f"{joint}variant=1,change={share}" for share in (0, 0.2, 1)))
    )
    assert [(own != plain).any(axis=1).mean() for own in varied] == [0, 0.2, 1]


@pytest.mark.parametrize("algorithm", GENERAL)
def test_every_family_runs_saves_and_draws(algorithm, tmp_path):
    specs = (
        "glass:side=4",
        "hiff:n=16",
        "trap:k=4,m=3,shape=cyclic",
        "pbo:f=19,n=9",
        "slide-18:change=0.5",
    )
    run = start(
        parse(CUT, optimum=6.5), parse(CNF), *specs, algorithm=algorithm, population=30, budget=9000
    )
    snapshot = run.step()
    save(run, tmp_path / "run")
    assert resume(tmp_path / "run").finish().tasks == pickle.loads(pickle.dumps(run)).finish().tasks
    assert all(plot("solution", snapshot, task=task).data for task in range(7))


def test_the_number_of_clauses_is_an_optimum_only_once_it_is_reached():
    met, unmet = parse(CNF), parse("p cnf 1 2\n1 0 -1 0")
    found = start(met, unmet, algorithm="ltga", budget=2000).finish().tasks
    assert [(task.best, task.optimum, task.evaluations) for task in found] == [
        (3, 3, 0),
        (1, None, 1000),
    ]
    unmet.name = "unmet"
    report = experiment([met, unmet], algorithms=["ltga"], runs=1, budget=2000, workers=1)
    assert [s["ltga"].facts.optimum for s in report.analysis.samples.values()] == [3, None]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CUT.replace("1 4 1", "0 4 1"), "Line 5: vertices count from 1"),
        (CUT.replace("2.5", "2,5"), "Line 4: a weight must be"),
        (CUT.replace("3 -1", "3"), "Line 3: expected two vertices and a weight"),
        (CUT.replace("4 4", "4 5"), "Line 1 promises 5 edges"),
        (CUT.replace("4 4", "4 3"), "Line 5: .* there are more"),
        (CUT.replace("4 4", "4000000000 4"), "Line 1: a cut has 2 to 5,000"),
        (CNF.replace("2 3\n", "2 7\n"), "Line 4: there is no variable 7"),
        (CNF.replace("3 3", "3 4"), "Line 5: the file ends after 3 of 4"),
        (CNF.replace("3 3", "3 2"), "Line 5: .* there are more"),
        (CNF.replace("cnf", "wcnf"), "Line 2: .* weighted"),
    ],
)
def test_a_broken_file_names_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


def test_gomea_reaches_the_published_optima(benchmark_data):
    folder, solved = benchmark_data.parent / "binary", 0
    if not folder.is_dir():
        pytest.skip("The max-cut and CNF files are absent")
    for line in (folder / "optima.csv").read_text().splitlines()[1:]:
        file, value, _ = line.split(",")
        if (task := load_instance(folder / file, optimum=float(value))).length <= 225:
            assert start(task, algorithm="gomea").finish().tasks[0].best == float(value), file
            solved += 1
    assert solved == 18


@pytest.mark.parametrize(
    ("other", "linkage", "solutions"),
    [
        ("shuffle=1", True, True),
        ("shuffle=1,change=1", True, False),
        ("shuffle=2,target=1", False, False),
    ],
)
def test_likeness_tells_shared_linkage_from_shared_solutions(other, linkage, solutions):
    tasks = ["trap:k=5,m=12,shuffle=1", f"trap:k=5,m=12,{other}"]
    comparison = Comparison(RunSpec(tasks=tasks), list(map(find_problem, tasks)))
    assert comparison.likeness.of(0, 1) == (None, None)
    comparison.approach(Goal(10**6))
    alike = comparison.likeness.of(0, 1)
    assert (alike.linkage > 0.4, alike.solutions > 0.6) == (linkage, solutions)
