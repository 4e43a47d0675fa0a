"""What Windows does differently, by simulation."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import typer.core

from mfltga_core import InputError
from mfltga_core.cli import main
from mfltga_core.cli.reading import expand_file_patterns
from mfltga_core.experiments.plan import parse_plan


@pytest.fixture
def on_windows(monkeypatch, tmp_path):
    """Run a command line as the process's own, where Typer takes the system for Windows."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**{**vars(os), "name": "nt"}))

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["mfltga", *arguments])
        return main()

    return call


def test_a_star_in_an_option_is_not_replaced_by_file_names(on_windows, capsys):
    Path("notes.txt").touch()
    assert on_windows("run", "slide-18", "--algorithm", "*") == 2
    assert "not '*'" in capsys.readouterr().err


def test_a_pattern_of_files_still_gives_several_tasks(monkeypatch, four):
    other = four.with_name("other.clt")
    other.touch()
    monkeypatch.setattr("platform.system", lambda: "Windows")
    tasks = [str(four.with_name("*.clt")), "trap:k=3,m=3"]
    assert expand_file_patterns(tasks) == [str(four), str(other), "trap:k=3,m=3"]


@pytest.mark.parametrize("path", [r"C:\Users\ada\towns.csv", r"C:\new\towns.csv", r"data\x.clt"])
def test_a_plan_with_a_windows_path_in_double_quotes_gets_a_hint(path):
    with pytest.raises(InputError, match="between single quotes"):
        parse_plan(f'tasks = [["{path}", "slide-18"]]'.encode(), "plan.toml")
    plan = parse_plan(f"tasks = [['{path}', 'slide-18']]".encode(), "plan.toml")
    assert plan.tasks[0].names[0] == path


@pytest.mark.slow
def test_a_locked_table_is_named_and_the_other_files_are_written(mfltga, tmp_path, monkeypatch):
    replace = Path.replace

    def replace_unless_locked(self, target):
        if target.name == "table.csv":
            raise PermissionError(13, "Access is denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", replace_unless_locked)
    out, plan = tmp_path / "out", tmp_path / "plan.toml"
    out.mkdir()
    (out / "table.csv").write_text("open in Excel")
    plan.write_text('tasks = [["trap:k=3,m=3", "trap:k=3,m=4"]]\nruns = 2')
    outcome = mfltga("experiment", plan, "--out", out, "--workers", 1)
    assert outcome.status == 2
    assert "table.csv: Access is denied. If another program has it open" in outcome.err
    assert "LTGA" in outcome.out
    assert {"table.md", "report.html", "ioh.zip"} <= {file.name for file in out.iterdir()}
    assert (out / "table.csv").read_text() == "open in Excel"
