import pytest

from mfltga_core.algorithms.mfltga.search import MFLTGA

TASKS = ("trap:k=5,m=12", "kmeans-50")


def found(outcome):
    [result] = outcome.objects
    return result | {"seconds": None}


@pytest.mark.parametrize("algorithm", ["mfltga", "ltga"])
def test_resuming_twice_equals_one_run(mfltga, tmp_path, algorithm):
    path, run = tmp_path / "run", ("run", *TASKS, "--algorithm", algorithm, "--json")
    first = found(mfltga(*run, "--budget", 100_000, "--save", path))
    assert found(mfltga("resume", path, "--json")) == first
    assert mfltga("resume", path, "--budget", 200_000, "--save", path).status == 0
    last = found(mfltga("resume", path, "--budget", 300_000, "--json"))
    assert last == found(mfltga(*run, "--budget", 300_000)) != first
    assert "new total" in mfltga("resume", path, "--budget", 100_000).refusal


def test_ctrl_c_within_a_generation_saves_a_run_that_goes_on(mfltga, tmp_path, monkeypatch):
    path, run = tmp_path / "run", ("run", *TASKS, "--budget", 80_000, "--json")
    build = MFLTGA.build_linkage_trees

    def interrupted(search):
        if search.generation == 2:
            raise KeyboardInterrupt
        return build(search)

    with monkeypatch.context() as patch:
        patch.setattr(MFLTGA, "build_linkage_trees", interrupted)
        assert mfltga(*run, "--save", path).status == 130
    assert found(mfltga("resume", path, "--json")) == found(mfltga(*run))


def test_a_bad_destination_or_file_is_refused_before_any_run(mfltga, tmp_path, four):
    for path in (tmp_path, tmp_path / "absent" / "run"):
        assert "Cannot write" in mfltga("run", four, "--save", path).refusal
    assert "--runs" in mfltga("run", four, "--runs", 2, "--save", tmp_path / "run").refusal
    assert "not a saved run" in mfltga("resume", four).refusal
    assert "Cannot open" in mfltga("resume", tmp_path / "absent").refusal
