"""What every problem family must do. A family is tested here as soon as it is registered."""

import contextlib
import itertools
import math
import pickle

import numpy as np
import pytest

from mfltga_core import InputError, plot, resume, save, start
from mfltga_core.engine.audit import costs_of
from mfltga_core.engine.evaluation import Evaluator
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.files.catalogue import find_problem
from mfltga_core.problems.family import spec_name
from mfltga_core.problems.problem import as_task
from mfltga_core.problems.register import FAMILIES
from tests.files.examples import parse

MOST_SOLUTIONS = 2**14  # Exhaustive search tries them all.
SMALL_VALUES = (2, 3, 4, 8, 12)

# A family without a spec gets its tasks from files, so it needs an example of its format here.
FILES = {"maxsat": "p cnf 5 6\n1 -2 0\n2 3 -5 0\n-1 0\n4 5 0\n-3 -4 0\n1 5 0\n"}


def solution_count(task):
    return math.prod(task.cardinalities.tolist())


def small_task(family, **settings):
    """The largest task with these settings that exhaustive search can still solve, if any."""
    sizes = [setting.name for setting in family.settings if setting.required]
    tasks = []
    for values in itertools.product(SMALL_VALUES, repeat=len(sizes)):
        spec = spec_name(family.name, **dict(zip(sizes, values, strict=True)), **settings)
        with contextlib.suppress(InputError):
            tasks.append(as_task(find_problem(spec)))
    small = [task for task in tasks if solution_count(task) <= MOST_SOLUTIONS]
    return max(small, key=solution_count, default=None)


def small_tasks(family):
    """A plain task, then one for each optional setting and for each of a setting's choices."""
    if family.on_graphs:
        graph = find_problem("graph:n=7,clusters=2")
        return [as_task(graph, encoding) for encoding in ("cayley", "entry")]
    if not family.settings:
        return [parse(FILES[family.name])]
    options = [{}]
    for setting in family.settings:
        if not setting.required:
            values = setting.choices or [0.5 if setting.is_share else 2]
            options += [{setting.name: value} for value in values]
    return list(filter(None, (small_task(family, **option) for option in options)))


@pytest.fixture(scope="module", params=FAMILIES, ids=lambda family: family.name)
def family(request):
    return request.param


@pytest.fixture(scope="module")
def tasks(family):
    found = small_tasks(family)
    assert found, f"no {family.name} with settings from {SMALL_VALUES} is small enough"
    return found


def test_a_task_describes_itself_in_one_sentence(tasks):
    for task in tasks:
        sentence = task.description
        assert sentence[0].isupper() and sentence.endswith(".") and ". " not in sentence
        assert len(sentence) <= 170, "the first screen has one line for it"
        assert 0 < len(task.gene_role) <= 60 and not task.gene_role.endswith(".")


def random_genes(task, count):
    return np.random.default_rng(1).integers(task.cardinalities, size=(count, task.length))


def test_a_gene_changes_only_the_parts_that_it_is_linked_to(tasks):
    for task in tasks:
        evaluator, links = Evaluator(UnifiedSpace([task])), task.kernel.links
        genes = random_genes(task, 40)
        _, parts_before = evaluator.costs(0, genes)
        for gene in range(task.length):
            changed = genes.copy()
            changed[:, gene] = (genes[:, gene] + 1) % task.cardinalities[gene]
            _, parts_after = evaluator.costs(0, changed)
            affected = set(np.flatnonzero((parts_before != parts_after).any(axis=0)))
            linked = {0} if links is None else set(links[links[:, 0] == gene, 1])
            assert affected <= linked, f"{task.name}: gene {gene} lacks a link"


def test_the_costs_that_a_run_updates_equal_a_full_recomputation(tasks):
    for task in tasks:
        state = start(task, population=10, budget=600, full_budget=True).step().tasks[0]
        recomputed = task.value(costs_of(task, state.members))
        assert state.member_values == pytest.approx(recomputed), task.name


def test_the_optimum_is_that_of_exhaustive_search(tasks):
    for task in tasks:
        every_solution = np.array(list(itertools.product(*map(range, task.cardinalities))))
        least_cost = costs_of(task, every_solution).min()
        if task.optimum is not None:
            assert task.optimum == pytest.approx(task.value(least_cost)), task.name
        if task.optimal_genes is not None:
            assert costs_of(task, [task.optimal_genes])[0] == pytest.approx(least_cost), task.name
        if task.bound is not None:
            assert task.value(task.bound) <= least_cost + 1e-9, task.name


def test_a_task_is_the_same_when_made_again_or_sent_to_another_process(family, tasks):
    for task, remade in zip(tasks, small_tasks(family), strict=True):
        genes = random_genes(task, 20)
        for same in remade, pickle.loads(pickle.dumps(task)):
            assert costs_of(same, genes).tolist() == costs_of(task, genes).tolist(), task.name


def test_a_run_on_it_is_drawn_saved_and_resumed(tasks, tmp_path):
    for task in tasks:
        encoding = task.encoding if task.graph else None
        run = start(task, task, encoding=encoding, population=10, budget=600, full_budget=True)
        assert plot("solution", run.step()).data, task.name
        save(run, tmp_path / "run.mfltga")
        assert resume(tmp_path / "run.mfltga").finish().tasks == run.finish().tasks, task.name


@pytest.mark.parametrize(
    "example", [family.example for family in FAMILIES if family.varies], ids=str
)
def test_a_variant_differs_from_its_base_unless_its_change_is_zero(example):
    base, unchanged, changed = (
        as_task(find_problem(example + tail))
        for tail in ("", ",variant=1,change=0", ",variant=1,change=0.5")
    )
    genes = random_genes(base, 20)
    assert costs_of(unchanged, genes).tolist() == costs_of(base, genes).tolist()
    assert costs_of(changed, genes).tolist() != costs_of(base, genes).tolist()
