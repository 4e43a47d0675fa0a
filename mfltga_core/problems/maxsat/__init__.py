"""Maximum satisfiability (MAX-SAT): make as many clauses of a Boolean formula true as possible.

Formulas come from files in the DIMACS CNF format, so the family has no settings. This module
declares it, as `mfltga_core.problems.family` explains. `task` holds the problem itself.
"""

from mfltga_core.problems.family import Family

FAMILY = Family(
    name="maxsat",
    label="MAX-SAT",
    maker=f"{__name__}.task:MaxSat",
    loader=f"{__name__}.task:MaxSat",
)
