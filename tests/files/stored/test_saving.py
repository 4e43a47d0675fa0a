import dataclasses
import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from mfltga_core import InputError, resume, save, start
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.roles import CONTROLS
from mfltga_core.experiments.live.saved_comparison import comparison_bytes, comparison_of
from mfltga_core.files.catalogue import find_problem
from mfltga_core.files.stored.saved_run import read_saved
from mfltga_core.files.stored.saving import restore_problems, run_bytes
from tests.cases import contents, graph_with

TASKS = ("trap:k=4,m=5,shuffle=2", "slide-18")
VERSION_1 = Path(__file__).with_name("version-1.mfltga")


def state(run):
    return contents(run.snapshot())


def new_run(**changes):
    return start(*TASKS, **{"population": 12, "budget": 9_000, "full_budget": True} | changes)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.mfltga"


@pytest.mark.parametrize("algorithm", ["mfltga", "ltga"])
@pytest.mark.parametrize("full_budget", [False, True])
def test_a_run_saved_anywhere_goes_forwards_and_back_as_the_original(path, algorithm, full_budget):
    run = new_run(algorithm=algorithm, full_budget=full_budget, mutation=0.02, transfer=0.7)
    rng = np.random.default_rng(0)
    for total in [0, 1, 9_000, *rng.integers(0, 9_000, 6)]:
        run.seek(total)
        if total % 2:
            run.step_pair()
        save(run, path)
        opened = resume(path)
        assert (state(opened), opened.seconds) == (state(run), run.seconds)
        for later in (total // 2, 9_000, 0):
            assert run.seek(later) and opened.seek(later)
            assert state(opened) == state(run)
    assert list(path.parent.iterdir()) == [path]


def test_a_file_of_version_1_opens_and_goes_on():
    opened, fresh = resume(VERSION_1), new_run()
    fresh.seek(4_000)
    for _ in range(2):
        assert opened.evaluations == fresh.evaluations >= 4_000
        for saved, task in zip(opened.result().tasks, fresh.result().tasks, strict=True):
            assert (saved.best, saved.solution) == (pytest.approx(task.best), task.solution)
        opened.finish(), fresh.finish()


@pytest.mark.parametrize(
    "changes", [{}, {"euclidean": False}, {"euclidean": False, "points": None}]
)
def test_every_field_of_a_graph_is_kept(changes):
    graph = dataclasses.replace(graph_with((3, 4, 2)), notices=("a note",), **changes)
    if not graph.euclidean:
        graph = dataclasses.replace(graph, weights=np.ceil(graph.weights))
    [kept] = read_saved(run_bytes(start(graph, population=4))).tasks
    assert contents(kept) == contents(graph)


def test_a_comparison_opens_where_it_stood_and_scrubs_back():
    spec = RunSpec.checked(tasks=TASKS, population=12, budget=9_000, full_budget=True)
    original = Comparison(spec, [find_problem(task) for task in TASKS])
    original.set_extras([*CONTROLS, "c-mfea", "ga"])
    original.approach(Goal(6_001))
    saved = read_saved(comparison_bytes(original))
    opened = comparison_of(saved, restore_problems(saved), TASKS)
    for total in (3_000, 5_000, 0, 9_000, 7_000):
        assert opened.position == original.position
        assert {role: state(run) for role, run in opened.runs.items()} == {
            role: state(run) for role, run in original.runs.items()
        }
        original.approach(Goal(total))
        while not opened.approach(Goal(total), seconds=0.002):
            pass


def rewritten(name, change):
    content = io.BytesIO()
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(content, "w") as new:
        for entry in old.namelist():
            new.writestr(entry, change(old.read(entry)) if entry == name else old.read(entry))
    return content.getvalue()


def with_array(name, change):
    def changed(content):
        stream = io.BytesIO()
        np.save(stream, change(np.load(io.BytesIO(content))))
        return stream.getvalue()

    return rewritten(f"{name}.npy", changed)


def with_text(old, new):
    return rewritten("run.json", lambda content: content.replace(old.encode(), new.encode()))


BAD_FILES = {
    "empty": (lambda: b"", "empty"),
    "text": (lambda: b"DIMENSION: 4", "not a saved run"),
    "foreign": (lambda: rewritten("run.json", lambda _: json.dumps([1])), "not a saved run"),
    "cut off": (lambda: VERSION_1.read_bytes()[:-40], "cut off"),
    "newer": (lambda: with_text('"version": 1', '"version": 99'), "newer version"),
    "unknown task": (lambda: with_text("trap:", "../x:"), "newer version"),
    "generator": (lambda: with_text("PCG64", "other"), "generator"),
    "population": (lambda: with_text('"population": 12', '"population": 13'), "damaged"),
    "genes": (lambda: with_array("runs/0/0/genes", lambda a: a + 99), "genes"),
    "best genes": (lambda: with_array("runs/0/0/best_genes", lambda a: a - 9), "best_genes"),
    "skills": (lambda: with_array("runs/0/0/skills", lambda a: a + 1), "skills"),
    "shape": (lambda: with_array("runs/0/0/parts", lambda a: a[:, :1]), "parts"),
    "type": (lambda: with_array("runs/0/0/genes", lambda a: a * 1.0), "genes"),
    "pickle": (lambda: with_array("runs/0/0/costs", lambda a: a.astype(object)), "damaged"),
    "points": (lambda: with_array("tasks/1/points", lambda a: a * np.nan), "damaged"),
}


@pytest.mark.parametrize("fault", BAD_FILES)
def test_a_bad_file_is_refused_plainly(path, fault):
    make, cause = BAD_FILES[fault]
    path.write_bytes(make())
    with pytest.raises(InputError, match=rf"Cannot open .*mfltga\. .*{cause}"):
        resume(path)


def test_a_changed_byte_is_refused_or_harmless(path):
    whole, expected, refused = VERSION_1.read_bytes(), state(resume(VERSION_1)), 0
    for place in np.random.default_rng(0).integers(0, len(whole), 300):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            assert state(resume(path)) == expected
        except InputError:
            refused += 1
    assert refused > 100


def test_sizes_are_bounded_both_ways_and_a_refusal_keeps_the_old_file(path, monkeypatch):
    monkeypatch.setattr("mfltga_core.files.stored.archive.MAX_UNPACKED_BYTES", 1_000)
    path.write_bytes(VERSION_1.read_bytes())
    for attempt in (lambda: resume(path), lambda: save(new_run(), path)):
        with pytest.raises(InputError, match="unpack to at most"):
            attempt()
    assert path.read_bytes() == VERSION_1.read_bytes()
