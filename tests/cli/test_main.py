import os
import subprocess
import sys
from importlib.metadata import entry_points

import pytest

from mfltga_core import __version__
from mfltga_core.cli import main

MFLTGA = [sys.executable, "-m", "mfltga_core.cli"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX file names and pipes")


def test_the_installed_command_is_main():
    [script] = entry_points(group="console_scripts", name="mfltga")
    assert script.load() is main


def test_version(mfltga):
    outcome = mfltga("--version")
    assert (outcome.status, outcome.out) == (0, f"mfltga {__version__}\n")


@pytest.mark.parametrize("command", [[], ["run"]])
def test_help_loads_no_heavy_library(command):
    traced = [sys.executable, "-X", "importtime", *MFLTGA[1:], *command, "--help"]
    done = subprocess.run(traced, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.stdout.startswith("Usage: mfltga")
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "scipy", "streamlit"}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("rnu", "No such command 'rnu'"),
        ("--prot 1", "No such option: --prot"),
        ("--port 70000", "'--port': should be less than or equal to 65535"),
        ("app --port x", "'--port': should be a valid integer"),
        ("run", "Missing argument 'TASK'"),
        ("run slide-18 --budget", "requires an argument"),
        ("run slide-18 --budget 1.5", "'--budget'"),
        ("run slide-18 --algorithm best", "algorithm should be 'mfltga', 'ltga'"),
        ("run slide-18 --encoding best", "'cayley'"),
        ("run slide-18 --population 1", "population should be at least 2"),
        ("run slide-18 slide-18 --population 2", "population of at least 3"),
        ("run slide-18 --transfer nan", "transfer should be from 0 to 1"),
        ("run slide-18 --runs 0", "'--runs'"),
        ("run slide-18 --seed 4294967295 --runs 2 --json", "not 4294967296"),
        ("run slide-18 slide-81 --json", "Did you mean slide-18?"),
        ("run trap:k=5", "trap needs k and m"),
        ("inspect absent.clt", "no task or file called 'absent.clt'"),
        ("inspect trap:k=5,m=2 --prove", "is not a clustered graph"),
        ("inspect slide-18 grid-50", "grid-50"),
    ],
)
def test_a_mistake_is_one_line_and_status_2(mfltga, line, cause):
    assert cause in mfltga(*line.split()).refusal


@pytest.mark.parametrize("command", ["run", "inspect"])
def test_a_broken_file_is_refused_with_its_line(mfltga, four, command):
    four.write_text(four.read_text().replace("3 0 4", "3 0 [/red]"))
    message = mfltga(command, four).refusal
    assert "four.clt. Line 5" in message
    assert "'[/red]'" in message


@posix_only
@pytest.mark.parametrize("command", ["run", "inspect"])
def test_names_stay_text_and_whole(mfltga, four, command):
    name = "[bold]:smile:" + "long" * 40
    path = four.rename(four.with_name(f"{name}\x1b[2J\n.clt"))
    assert rf"{name}\x1b[2J\n" in mfltga(command, path).out
    path.write_text("")
    assert rf"{name}\x1b[2J\n" in mfltga(command, path).refusal


def test_a_name_outside_the_code_page_is_spelled_out(four):
    path = four.rename(four.with_name("Hà Nội.clt"))
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    printed = subprocess.check_output([*MFLTGA, "inspect", path], env=environment)
    assert r"Hà N\u1ed9i" in printed.decode("cp1252")


@posix_only
@pytest.mark.parametrize("line", ["--help", "inspect slide-18", "inspect slide-18 --json"])
def test_a_closed_pipe_is_quiet(line):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        done = subprocess.run([*MFLTGA, *line.split()], stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"")
