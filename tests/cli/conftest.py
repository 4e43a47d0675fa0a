import json
from dataclasses import dataclass

import pytest

from mfltga_core.cli import main

# The best tree joins 0-1, 0-2 and 2-3, so its paths from vertex 0 are 3 + 4 + (4 + 5) = 16.
FOUR = """\
DIMENSION: 4
NODE_COORD_SECTION
1 0 0
2 3 0
3 0 4
4 3 8
CLUSTER_SECTION
SOURCE_VERTEX: 0
1 0 1 -1
2 2 3 -1
"""


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def objects(self):
        assert self.status == 0, self.err
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def refusal(self):
        assert (self.status, self.out) == (2, "")
        [message] = self.err.splitlines()
        return message


@pytest.fixture
def mfltga(capsys):
    def call(*arguments):
        return Outcome(main([str(argument) for argument in arguments]), *capsys.readouterr())

    return call


@pytest.fixture
def four(tmp_path):
    path = tmp_path / "four.clt"
    path.write_text(FOUR)
    return path
