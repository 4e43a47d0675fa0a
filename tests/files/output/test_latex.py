import shutil
import subprocess

import pytest

from mfltga_core.files.output.latex import latex_text, with_definitions

NAMES = ["Hà Nội Đà Nẵng", "Москва_1", "北京 50%", "Köln ≤ 3"]


@pytest.mark.parametrize("engine", ["pdflatex", "xelatex", "lualatex"])
def test_names_in_any_script_compile(engine, tmp_path):
    if not shutil.which(engine):
        pytest.skip(f"{engine} is not installed")
    rows = "".join(f"{latex_text(name)} & 1 \\\\\n" for name in NAMES)
    table = with_definitions(rf"\begin{{tabular}}{{lr}}{rows}\end{{tabular}}")
    body = rf"\documentclass{{article}}\begin{{document}}{table}\end{{document}}"
    (tmp_path / "t.tex").write_text(body, "utf-8")
    line = [engine, "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout[-600:]


def test_only_letters_that_pdflatex_lacks_need_the_macro():
    assert with_definitions(latex_text("Köln_1")) == r"Köln\_1"
    assert latex_text("Nội 北") == r"N\anytext{1ED9}{ộ}{o}i \anytext{5317}{北}{(U+5317)}"
