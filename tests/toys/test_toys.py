import json
import os
import subprocess
import sys

import pytest

from tests.toys.install import with_toys


@pytest.mark.slow
def test_a_new_family_and_algorithm_work_on_the_command_line_and_in_an_experiment(tmp_path):
    environment = os.environ | with_toys(tmp_path)

    def mfltga(line):
        command = [sys.executable, "-m", "mfltga_core.cli", *line.split()]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    about = mfltga("run --help")
    assert "onemax:n=12" in about and "How many ones" in about and "Random search" in about
    result = json.loads(
        mfltga("run onemax:n=12 slide-18 --algorithm mf-guess --budget 90000 --json")
    )
    assert (result["algorithm"], result["tasks"][0]["solution"]) == ("mf-guess", [1] * 12)

    plan = 'tasks = [["onemax:n=60"]]\nalgorithms = ["ltga", "guess"]\nruns = 6\n'
    (tmp_path / "plan.toml").write_text(plan + "[parameters]\nbudget = 50000")
    assert "LTGA is better than Guess" in mfltga("experiment plan.toml --out out --workers 1")
    assert "#123456" in (tmp_path / "out" / "report.html").read_text("utf-8")
