"""Pickles a user's function for a machine that does not have the user's files.

A pickle normally holds only the name of a function that can be imported. cloudpickle includes the
code itself, or pickles it *by value*, for any module that is registered for that.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import cloudpickle

from mfltga_core.problems.function.captured import FunctionDigests
from mfltga_core.problems.function.pickling import pickle_function
from mfltga_core.problems.function.user_code import is_user_namespace

# All threads share cloudpickle's list of registered modules.
_registry_lock = threading.Lock()


def pickle_with_user_modules(function: object) -> bytes:
    """Return a pickle of the function, with whatever it needs from the user's own modules."""
    user_modules = [
        module
        for name, module in list(sys.modules.items())
        if isinstance(module, ModuleType)
        and name == module.__name__  # Otherwise this entry is an alias.
        and is_user_namespace(vars(module))
    ]
    with _registry_lock:
        registered = cloudpickle.list_registry_pickle_by_value()
        to_register = [module for module in user_modules if module.__name__ not in registered]
        try:
            for module in to_register:
                cloudpickle.register_pickle_by_value(module)
            return pickle_function(_WithInnerImports(function))
        finally:
            for module in to_register:
                cloudpickle.unregister_pickle_by_value(module)


class _WithInnerImports:
    """Unpickles as the function itself, after installing the user's modules that it will import.

    cloudpickle does not notice an `import` statement in the body of a function.
    """

    def __init__(self, function: object) -> None:
        self._function = function

    def __reduce__(self) -> Any:
        imports = FunctionDigests(self._function).inner_imports
        return _install_modules, (self._function, imports)


def _install_modules(function: object, modules: Mapping[str, ModuleType]) -> object:
    for name, module in modules.items():
        sys.modules.setdefault(name, module)
    return function
