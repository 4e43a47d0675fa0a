import json
import math
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from mfltga_core.cli import main
from mfltga_core.experiments.results import read_results
from mfltga_core.files.catalogue import find_problem, instance_files, sample_files
from mfltga_core.files.stored.imported import imported_files
from tests.files.examples import TSP

POINTS = sample_files()["slide-18"].read_bytes()
MATRIX = b"""TYPE: NON_EUC_CLUSTERED_TREE
DIMENSION: 3
NUMBER_OF_CLUSTERS: 2
EDGE_WEIGHT_SECTION
0 1 9
1 0 2
9 2 0
CLUSTER_SECTION
SOURCE_VERTEX: 0
1 0 -1
2 1 2 -1
EOF
"""


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    monkeypatch.setenv("MFLTGA_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("as_folder", [False, True])
def test_twins_in_nested_folders_are_both_kept_and_told_apart(tmp_path, capsys, as_folder):
    inner = zipped(tmp_path / "inner.zip", {"Type 5/other.clt": POINTS}).read_bytes()
    files = {"A Non Euclid/Type 1/city.clt": MATRIX, "Euclid/Type 1/city.clt": POINTS}
    files |= {"read me.txt": b"hello", "__MACOSX/._city.clt": b"\0", "more.zip": inner}
    source = zipped(tmp_path / "set.zip", files)
    if as_folder:
        shutil.unpack_archive(source, source := tmp_path / "set")
    assert main(["import", str(source)]) == 0
    assert "read me.txt" in capsys.readouterr().err
    assert set(imported_files()) == {"city", "city-noneuclidean", "other"}
    assert find_problem("city").euclidean
    assert find_problem("city-noneuclidean").vertex_count == 3
    assert main(["import", str(source)]) == 0
    assert "added: 0. Already there: 3" in capsys.readouterr().out


def test_nothing_is_replaced_or_lands_outside_the_data_folder(tmp_path, data):
    moved = sample_files()["grid-50"].read_bytes()
    files = {"../../up.clt": POINTS, "/root.clt": POINTS, "a/Up.clt": moved, "slide-18.clt": moved}
    assert main(["import", str(zipped(tmp_path / "set.zip", files))]) == 0
    assert set(imported_files()) == {"up", "Up-2", "root", "slide-18-2"}
    assert {path.parent for path in tmp_path.rglob("*.clt")} == {data / "instances"}
    assert instance_files()["slide-18"] == sample_files()["slide-18"]


@pytest.mark.parametrize(
    ("content", "cause"), [(b"PK\3\4 cut", "not a zip"), (None, "no instance that can be read")]
)
def test_a_useless_zip_is_refused_and_leaves_nothing(tmp_path, capsys, data, content, cause):
    source = zipped(tmp_path / "set.zip", {"notes.txt": b"hello"})
    if content:
        source.write_bytes(content)
    assert main(["import", str(source)]) == 2
    assert cause in capsys.readouterr().err
    assert not data.exists()


def test_a_zip_that_unpacks_past_the_limit_is_refused_in_little_memory(tmp_path, monkeypatch):
    resource = pytest.importorskip("resource")
    with zipfile.ZipFile(tmp_path / "big.zip", "w") as archive:
        for number in range(11):
            archive.writestr(f"{number}.clt", b"0")
            archive.filelist[-1].file_size = 100_000_000  # the listing is all that may be read
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    done = subprocess.run(
        [sys.executable, "-m", "mfltga_core.cli", "import", tmp_path / "big.zip"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "unpacks to more than" in done.stderr) == (2, True), done.stderr


def test_a_folder_of_version_1_opens(data):
    shutil.copytree(Path(__file__).with_name("imported-version-1"), data)
    assert {name: find_problem(name).vertex_count for name in imported_files()} == {
        "city": 18,
        "city-noneuclidean": 3,
    }


def test_a_newer_folder_is_not_written_to(tmp_path, data, capsys):
    (data / "instances").mkdir(parents=True)
    (data / "instances" / "format.json").write_text(json.dumps({"version": 3}))
    assert main(["import", str(zipped(tmp_path / "set.zip", {"city.clt": POINTS}))]) == 2
    assert "newer version" in capsys.readouterr().err
    assert not imported_files()


def test_a_broken_zip_a_taken_name_and_new_vertex_names_are_each_reported(tmp_path, capsys):
    table = b"name,x,y,cluster\nA,0,0,1\nB,1,1,2"
    (folder := tmp_path / "set").mkdir()
    (folder / "cut.zip").write_bytes(b"PK\3\4 cut")
    files = {"bad.zip": b"no", "a/town.csv": table, "b/town.csv": table.replace(b"A,", b"C,")}
    zipped(folder / "towns.zip", files)
    assert main(["import", str(folder)]) == 0
    said = capsys.readouterr().err
    assert (
        "cut.zip is not" in said and "bad.zip is not" in said and "b/town.csv is now town-2" in said
    )
    assert find_problem("town-2").vertex_names == ("C", "B")


@pytest.mark.slow
def test_reading_options_stay_with_an_import_and_work_in_a_plan(tmp_path, data):
    shutil.copytree(Path(__file__).with_name("imported-version-1"), data)
    (tmp_path / "four.tsp").write_text(TSP)
    (tmp_path / "odd.csv").write_text("p;q\n1.200;0\n0;0\n9;9")
    assert main(["import", str(tmp_path / "four.tsp"), "--clusters", "2"]) == 0
    assert len(find_problem("four").clusters) == 2 and find_problem("city").vertex_count == 18
    (tmp_path / "plan.toml").write_text(
        'tasks = [["odd.csv", "four.tsp"]]\nruns = 1\n[reading]\nclusters = 3\n'
        '[reading."odd.csv"]\ndecimal = "comma"\ncolumns = { x = "p", y = "q" }'
    )
    assert main(["experiment", str(tmp_path / "plan.toml"), "--out", str(tmp_path / "out")]) == 0
    facts = read_results(tmp_path / "out/results.jsonl").facts(0)
    assert facts[0].optimum == pytest.approx(1200 + math.hypot(1191, 9))
