"""The search algorithms, and the register through which the rest of the app finds them.

Each algorithm solves one or more problems (tasks), and is built on `engine/search.py`. Start with
`mfltga/paper.py`, which is the paper's algorithm in plain NumPy. docs/algorithm.md describes all.

    mfltga/         The paper's multitask algorithm, MF-LTGA, and its single-task form, LTGA.
    mfea/           The simpler algorithms that the paper compares it with.
    gomea/          This project's own algorithm, MF-GOMEA, and its single-task form, GOMEA.
    one_plus_one/   The (1+1) evolutionary algorithm, a plain baseline that learns nothing.

    declaration.py  What an algorithm says about itself: its name, parameters and defaults.
    register.py     All the declarations, by name.
    build.py        Making a run from its description.
    records.py      Arrays in which the compiled loops record what they did.
    replays.py      A generation in full detail, for the pages that show it step by step.

Code outside this package imports only the last five, so that it works with any algorithm. The one
exception is a lesson that teaches a particular algorithm.
"""
