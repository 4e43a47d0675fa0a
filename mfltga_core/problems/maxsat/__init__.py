"""MAX-SAT, from DIMACS files."""

from mfltga_core.problems.family import Family

FAMILY = Family("maxsat", "MAX-SAT", f"{__name__}.task:MaxSat", loader=f"{__name__}.task:MaxSat")
