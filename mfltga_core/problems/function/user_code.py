"""Tells the user's own modules from those of Python, of installed libraries and of this project.

The user's code may change from one day to the next, and another machine may not have it. So it is
hashed and shipped in full, whereas a library is only named.
"""

from __future__ import annotations

import site
import sys
import sysconfig
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any


def is_user_namespace(namespace: Mapping[str, Any]) -> bool:
    """Return whether these are the global variables of one of the user's modules or scripts."""
    package = str(namespace.get("__name__", "")).partition(".")[0]
    if package == "mfltga_core" or package in sys.builtin_module_names:
        return False
    if package == "__main__":
        return True
    # A package without an `__init__.py` has folders, but no file.
    location = namespace.get("__file__") or next(iter(namespace.get("__path__") or ()), None)
    if not location:
        return package not in sys.modules  # Such code was executed, and not imported.
    is_compiled_extension = str(location).endswith((".so", ".pyd"))
    return not is_compiled_extension and _is_outside_libraries(location)


def is_user_class(cls: type) -> bool:
    module = sys.modules.get(cls.__module__)
    # A file given with `--tasks` is executed and not imported, so its classes have no module.
    return not module or is_user_namespace(vars(module))


@cache
def _is_outside_libraries(location: str) -> bool:
    path = Path(location).resolve()
    if "site-packages" in path.parts:
        return False
    libraries = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    return not any(path.is_relative_to(Path(folder).resolve()) for folder in libraries)
