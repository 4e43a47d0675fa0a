"""The benchmarks that need no browser run, and the quick ones print what the manual says."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from mfltga_core.files.catalogue import sample_files

ROOT = Path(__file__).resolve().parents[1]
RESULTS = (ROOT / "docs" / "results.md").read_text("utf-8")
# Statements that shrink each to seconds. Whether it then meets its targets means nothing.
SHRUNK = {
    "adaptive FOLDER": (
        "b.table_pairs = lambda: [('10eil51', '10eil76')]\n"
        "b.experiment = partial(b.experiment, budget=2000, workers=1)\n"
        "b.VARIANTS = {label: (a, 2, own) for label, (a, _, own) in b.VARIANTS.items()}"
    ),
    "entry FOLDER": "b.SEEDS = [1]",
    "incremental": "b.SEEDS, b.start = [1], partial(b.start, budget=20_000)",
    "ladder": "b.SPEC = b.SPEC.changed(budget=2000)",
    "pyramid FOLDER": (
        "b.BUDGET = 300\nb.GROUPS = {name: (g[0], 1, g[2], 50) for name, g in b.GROUPS.items()}"
    ),
    "reading": "b.seconds = lambda count, whole=b.seconds: whole(count // 10)",
    "scale": "b.SIZES = {100: 10}",
    "scenarios": (
        "b.SCENARIOS, b.POPULATIONS, b.TRIALS = {'twins': b.SCENARIOS['twins']}, (100, 140), 1\n"
        "b.CHOOSING_SEEDS, b.JUDGING_SEEDS = range(1, 3), range(3, 9)\n"
        "b.CONTROL_SEEDS = b.JUDGING_SEEDS"
    ),
    "speed FOLDER": (
        "b.SEEDS, b.PLAIN_PAIRS, b.in_new_process = [1], 2, b.measure_start\n"
        "b.os = SimpleNamespace(environ={})  # keeps the compiled engine"
    ),
    "workers": "b.PAIR, b.RUNS, b.ROUNDS = ('slide-18', 'slide-18'), 2, 1",
}


def rows(text):
    lines = (line for line in text.splitlines() if line.startswith("|"))
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def printed_rows(*arguments):
    done = subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True)
    assert "Traceback" not in done.stderr and done.stdout, done.stderr
    return rows(done.stdout)


def manual_table(*first_titles):
    (table,) = [
        table
        for table in map(rows, RESULTS.split("\n\n"))
        if table and table[0][: len(first_titles)] == list(first_titles)
    ]
    return table


@pytest.mark.slow
def test_the_options_table_is_current():
    printed = [[pair, *ratios] for pair, _, *ratios in printed_rows("-m", "benchmarks.options")]
    assert printed == manual_table("Pair")


@pytest.mark.slow
def test_the_traps_table_is_current():
    printed = printed_rows("-m", "benchmarks.traps")
    measured = {row[0].partition(":")[0]: row[1] for row in printed}
    for variant, over_ltga, over_paper, solved in manual_table("Variant", "Over LTGA's")[2:]:
        assert [variant, over_ltga, solved] in printed
        if over_paper:
            ours = float(measured[f"{variant} over the paper"])
            assert ours == pytest.approx(float(over_paper), abs=0.0055)  # both are rounded


@pytest.fixture
def stand_ins(tmp_path):
    """Files of our own under the names of the published ones."""
    for name in "10eil51", "10eil76":
        shutil.copy(sample_files()["slide-18"], tmp_path / f"{name}.clt")
    (tmp_path / "square.txt").write_text("4 4\n1 2 1\n2 3 1\n3 4 1\n4 1 1\n")
    (tmp_path / "optima.csv").write_text("file,maximum\nsquare.txt,4\n")
    (tmp_path / "p3_calls.csv").write_text("problem,p3\nsquare.txt,10\ncyclic trap k=3 m=4,100\n")
    return tmp_path


@pytest.mark.parametrize("command", SHRUNK)
@pytest.mark.slow
def test_a_shrunk_benchmark_reaches_its_verdict(command, stand_ins):
    name, *needs_folder = command.split()
    script = (
        "from functools import partial\nfrom types import SimpleNamespace\n"
        f"import benchmarks.{name} as b\n{SHRUNK[command]}\nb.main()"
    )
    printed = printed_rows("-c", script, *(stand_ins for _ in needs_folder))
    assert printed[-1][-1] in {"met", "MISSED"}


@pytest.mark.slow
def test_the_scenarios_benchmark_prints_three_intervals_and_reuses_its_runs(tmp_path):
    script = f"import benchmarks.scenarios as b\n{SHRUNK['scenarios']}\nb.main()"
    printed = printed_rows("-c", script, tmp_path, "--costs-only")
    titles, _, (scenario, *cells) = printed[:3]
    assert titles == manual_table("Scenario", "Typical")[0]
    assert scenario == "Twin traps"
    assert [bool(re.fullmatch(r"[\d.]+ \(.+\)", cell)) for cell in cells] == [True] * 3

    # A line holds the time that its run took, so a repeated run would change it.
    stored = {file: sorted(file.read_text().splitlines()) for file in tmp_path.glob("*/*.jsonl")}
    assert len(stored) == 4  # Each of MT and ST has runs that choose and runs that judge.
    assert printed_rows("-c", script, tmp_path, "--costs-only") == printed
    assert {file: sorted(file.read_text().splitlines()) for file in stored} == stored
