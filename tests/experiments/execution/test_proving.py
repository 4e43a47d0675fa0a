import json
import shutil
from pathlib import Path

import psutil
import pytest

from mfltga_core import load_instance, resume, save, start
from mfltga_core.cli import main
from mfltga_core.experiments.execution.proving import prove_optimum
from mfltga_core.files.output.instance_formats import WRITERS
from mfltga_core.problems.graphs import program
from mfltga_core.problems.graphs.generator import generate, make_non_metric, make_sparse
from mfltga_core.problems.graphs.optimum import exact_optimum, lower_bound
from tests.experiments.test_runner import workers_of


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    monkeypatch.setenv("MFLTGA_DATA", str(tmp_path))


def hard(vertices, clusters, seed=1):
    return make_non_metric(generate("hard", vertices, clusters, "kmeans", seed), seed)


@pytest.mark.parametrize("seed", range(24))
def test_the_program_agrees_with_dynamic_programming(seed):
    graph = hard(30, 1 + seed % 12, seed)
    graph = make_sparse(graph, 2) if seed % 2 else graph
    first = program.find_first_tree(graph)
    bound, proof = (program.solve(graph, first, 60, relaxed) for relaxed in (True, False))
    assert proof.complete and proof.bound == pytest.approx(exact_optimum(graph).cost)
    assert bound.bound <= exact_optimum(graph).cost * (1 + 1e-9)


def test_a_proof_is_remembered_and_an_earlier_saved_run_stays_as_it_was(tmp_path, capsys):
    (file := tmp_path / "hard.clt").write_bytes(WRITERS["clt"](hard(50, 20)))
    before = start(file, budget=50_000)
    assert before.finish().tasks[0].optimum is None
    save(before, tmp_path / "run")
    assert main(["inspect", str(file), "--prove", "--json"]) == 0
    optimum = json.loads(capsys.readouterr().out)["optimum"]
    found = start(file).finish().tasks[0]
    assert found.best == found.optimum == optimum and found.evaluations < 50_000
    assert resume(tmp_path / "run").result().tasks == before.result().tasks


@pytest.mark.slow
def test_a_proof_that_cannot_be_stored_is_still_returned(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MFLTGA_DATA", str(tmp_path / "file" / "data"))
    with pytest.warns(UserWarning, match="will not be remembered"):
        assert prove_optimum(hard(50, 20), 60).proof.complete


def test_a_proof_of_version_1_opens(tmp_path):
    shutil.copytree(Path(__file__).with_name("proof-version-1"), tmp_path, dirs_exist_ok=True)
    graph = load_instance(tmp_path / "hard.clt")
    assert len(graph.clusters) == 20 and exact_optimum(graph).cost == pytest.approx(
        graph.proof.bound
    )


def test_out_of_time_or_cancelled_it_leaves_no_process_and_claims_no_optimum():
    def cancel(_):
        raise KeyboardInterrupt

    graph, others = hard(300, 60), set(workers_of(psutil.Process()))  # left by earlier tests
    with pytest.raises(KeyboardInterrupt):
        prove_optimum(graph, 100, cancel)
    after = prove_optimum(graph, 0.5)
    assert not exact_optimum(after) and lower_bound(after) >= lower_bound(graph)
    assert set(workers_of(psutil.Process())) <= others


@pytest.mark.parametrize(("name", "optimum"), [("25rat99", 32289), ("50eil101", 30537)])
@pytest.mark.slow
def test_published_graphs_are_proved(benchmark_data, name, optimum):
    graph = prove_optimum(load_instance(benchmark_data / "non_euclidean" / f"{name}.clt"), 300)
    assert exact_optimum(graph).cost == optimum
