"""Recognises the computers for which a library that the app needs has no ready-built package.

hatch_build.py runs this file before anything is installed, so it must import nothing.
"""


def obstacle(build: str, machine: str, python: tuple[int, int]) -> str:
    """Return a message that says why the app cannot be installed, or "" if it can.

    Args:
        build: What Python was built for, such as "win-arm64".
        machine: The kind of processor, such as "x86_64".
        python: Python's major and minor version.
    """
    if build == "win-arm64":
        return (
            "MF-LTGA Explorer needs pyarrow, which has no build for Windows on ARM. Install the "
            "64-bit Intel (x64) Python, which Windows runs there too, and use that."
        )
    if build.startswith("macosx") and machine == "x86_64" and python > (3, 13):
        return "On an Intel Mac, numba runs on Python 3.11 to 3.13 only. Use one of those."
    return ""
