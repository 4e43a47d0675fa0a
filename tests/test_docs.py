"""The manual's examples and commands run, and its links lead somewhere."""

import doctest
import importlib
import os
import re
import shlex
import shutil
from pathlib import Path

import pytest

from mfltga_core.cli import main
from mfltga_core.files.catalogue import sample_files
from mfltga_core.files.task_file import TASK_FILE_VARIABLE

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These serve, need a cluster or take an hour. Other tests run them; here they are only parsed.
ELSEWHERE = re.compile(r"^app|--scheduler|^reproduce")


def blocks(page, kinds):
    return re.findall(rf"^```(?:{kinds})\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    found = r"^(?:\$ )?(?:[A-Z_]+=\S+ )*(?:\.venv/bin/)?mfltga (.*)$"
    return re.findall(found, "".join(blocks(page, "sh|console")), re.M)


def pages_with(content):
    return pytest.mark.parametrize("page", list(filter(content, PAGES)), ids=lambda page: page.name)


@pages_with(lambda page: blocks(page, "pycon"))
def test_the_python_examples_run(page):
    text = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pages_with(commands)
def test_the_commands_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        os, "environ", {**os.environ, "MFLTGA_DATA": "data", TASK_FILE_VARIABLE: ""}
    )
    for kind, name in ("toml", "plan.toml"), ("python", "my_tasks.py"):
        Path(name).write_text("".join(blocks(page, kind)), "utf-8")
    Path("FOLDER_OR_ZIP").mkdir()
    shutil.copy(sample_files()["slide-18"], "FOLDER_OR_ZIP/town.clt")
    for command in commands(page):
        words = shlex.split(command, comments=True)
        assert main([*words, "--help"] if ELSEWHERE.search(command) else words) == 0, command


@pages_with(Path.exists)
def test_links_and_benchmarks_exist(page):
    text = page.read_text("utf-8")
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
    for module in re.findall(r"(?:python -m |`)((?:benchmarks|docs)\.[a-z_]+)", text):
        if module != "benchmarks.peer":  # it needs the extra "bench"
            assert callable(importlib.import_module(module).main)
