"""The pseudo-Boolean optimisation (PBO) suite of IOHprofiler: 25 benchmark functions on bits.

IOHprofiler is a library for comparing optimisers. Its Python package, `ioh`, is an optional
dependency of this project.

This module declares the family and its settings, as `mfltga_core.problems.family` explains.
`task` turns a problem of `ioh` into a task.
"""

from mfltga_core.problems.family import Family, Setting

FAMILY = Family(
    name="pbo",
    label="IOHprofiler PBO",
    maker=f"{__name__}.task:pbo_task",
    settings=(
        Setting(
            "f",
            "Function f",
            "Its number in the PBO suite, from 1 to 25.",
            example=19,
            required=True,
        ),
        Setting("n", "Bits n", "Some functions need a square number.", example=100, required=True),
        Setting("instance", "Instance", "From 2 on, the bits are flipped or shuffled."),
    ),
)
