"""IOHprofiler's problems, which need the extra `ioh`."""

from mfltga_core.problems.family import Family, Setting

FAMILY = Family(
    "pbo",
    "IOHprofiler PBO",
    f"{__name__}.task:pbo_task",
    (
        Setting("f", "Function f", "Its number in the PBO suite, from 1 to 25.", 19, True),
        Setting("n", "Bits n", "Some functions need a square number.", 100, True),
        Setting("instance", "Instance", "From 2 on, the bits are flipped or shuffled."),
    ),
)
