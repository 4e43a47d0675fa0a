"""A whole problem family: `onemax:n=40` scores the number of ones."""

from functools import cached_property

import numpy as np

from mfltga_core.native.kernel import Kernel
from mfltga_core.problems.family import Family, Setting
from mfltga_core.problems.task import Task

FAMILY = Family(
    "onemax",
    "OneMax",
    f"{__name__}:OneMax",
    (Setting("n", "Bits to set", "How many ones there are to find.", 12, required=True),),
)


class OneMax(Task):
    maximise = True

    def __init__(self, n):
        self.name, self.cardinalities = f"onemax:n={n}", np.full(n, 2, np.int16)

    @property
    def optimum(self):
        return float(self.length)

    @cached_property
    def kernel(self):
        each_its_own = np.column_stack([np.arange(self.length)] * 2)
        return Kernel(_bit_cost, parts=self.length, links=each_its_own)


def _bit_cost(part, genes, _ints, _reals, _int_work, _real_work):
    return -1.0 * genes[part]
