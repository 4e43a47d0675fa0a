"""Where the libraries that we need have no wheels. The build runs this file on its own."""


def obstacle(build: str, machine: str, python: tuple[int, int]) -> str:
    """`build` is what Python was built for, as in win-arm64."""
    if build == "win-arm64":
        return (
            "MF-LTGA Explorer needs pyarrow, which has no build for Windows on ARM. Install the "
            "64-bit Intel (x64) Python, which Windows runs there too, and use that."
        )
    if build.startswith("macosx") and machine == "x86_64" and python > (3, 13):
        return "On an Intel Mac, numba runs on Python 3.11 to 3.13 only. Use one of those."
    return ""
