"""Rules that keep the source easy to find one's way in."""

import ast
from collections import Counter
from pathlib import Path

import mfltga_core

PACKAGE = Path(mfltga_core.__file__).parent
MODULES = sorted(PACKAGE.rglob("*.py"))
MOST_MODULES = 20


def test_no_folder_has_too_many_modules():
    counts = Counter(module.parent for module in MODULES)
    assert [folder for folder, count in counts.items() if count > MOST_MODULES] == []


def test_every_module_says_what_it_is_for():
    silent = [path for path in MODULES if not ast.get_docstring(ast.parse(path.read_bytes()))]
    assert silent == []


def test_no_two_classes_share_a_name():
    keeps_the_papers_words = PACKAGE / "algorithms" / "mfltga" / "paper.py"
    names = Counter(
        node.name
        for path in MODULES
        if path != keeps_the_papers_words
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []
