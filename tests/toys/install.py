"""The project as it would be with each toy added as one module and one line in a register."""

import os
import shutil
from pathlib import Path

import mfltga_core

TOYS = {"problems": "onemax", "algorithms": "guessing"}

# The four files are laid over the package: a whole copy of it would have to compile again.
_OVERLAY = """
import importlib.util, pathlib, sys

class Overlay:
    def find_spec(name, path, target=None):
        file = pathlib.Path(__file__).with_name(name + ".py")
        if name.startswith("mfltga_core.") and file.exists():
            return importlib.util.spec_from_file_location(name, file)

sys.meta_path.insert(0, Overlay)
"""


def with_toys(folder):
    """The environment in which every process has them."""
    for package, toy in TOYS.items():
        shutil.copy(
            Path(__file__).with_name(f"{toy}.py"), folder / f"mfltga_core.{package}.{toy}.py"
        )
        register = Path(mfltga_core.__file__).with_name(package) / "register.py"
        added = register.read_text("utf-8").replace("_MODULES = (\n", f'_MODULES = (\n"{toy}",\n')
        (folder / f"mfltga_core.{package}.register.py").write_text(added, "utf-8")
    (folder / "sitecustomize.py").write_text(_OVERLAY)
    return {
        "PYTHONPATH": os.pathsep.join([str(folder), str(Path(mfltga_core.__file__).parents[1])])
    }
