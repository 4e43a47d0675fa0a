"""Pickles a user's function for another process, including what `functools` has decorated.

cloudpickle can copy the code of a function that the other process cannot import, such as one in a
script. It cannot do so for some decorators: `cache` (or `lru_cache`) is pickled by name alone,
while `singledispatch`, `singledispatchmethod` and `cached_property` hold weak references or a lock.
Here each is pickled as the plain function, and decorated again on arrival. A cache arrives empty.
"""

from __future__ import annotations

import functools
import io
import sys
from collections.abc import Callable, Mapping
from types import FunctionType
from typing import Any

import cloudpickle

# `functools` has no public names for what its decorators return, so these come from examples.
_CACHED_FUNCTION_TYPE = type(functools.cache(abs))
_DISPATCHER_CODE = functools.singledispatch(abs).__code__  # type: ignore[attr-defined]
# The decorators set these attributes, which refer to the original's cache or registry.
_DECORATOR_ATTRIBUTES = {"cache_parameters", "register", "dispatch", "registry", "_clear_cache"}


def pickle_function(function: object) -> bytes:
    """Return a pickle of the function, with the code of whatever cannot be imported by name."""
    file = io.BytesIO()
    _FunctionPickler(file).dump(function)
    return file.getvalue()


class _FunctionPickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        """Say how to rebuild the value, in the form that `object.__reduce__` returns."""
        if type(value) is functools.cached_property:
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        if type(value) is functools.singledispatchmethod:
            # In some versions of Python it also has a cache of weak references, which stays behind.
            return functools.singledispatchmethod, (value.func,), {"dispatcher": value.dispatcher}
        if type(value) is _CACHED_FUNCTION_TYPE and not _is_importable(value):
            return _reduce_cached_function(value)
        is_dispatcher = type(value) is FunctionType and value.__code__ is _DISPATCHER_CODE
        if is_dispatcher and not _is_importable(value):
            return _reduce_dispatcher(value)
        return super().reducer_override(value)


def _is_importable(function: Any) -> bool:
    """Return whether the other process will find this very function under its name."""
    module_name = getattr(function, "__module__", None) or "__main__"
    if module_name == "__main__" or module_name in cloudpickle.list_registry_pickle_by_value():
        return False
    found: object = sys.modules.get(module_name)
    for name in getattr(function, "__qualname__", "").split("."):
        found = getattr(found, name, None)
    return found is function


def _reduce_cached_function(function: Any) -> tuple[Any, ...]:
    arguments = (function.__wrapped__, function.cache_parameters())
    return _with_empty_cache, arguments, _own_attributes(function)


def _with_empty_cache(function: Callable[..., Any], parameters: Mapping[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)


def _reduce_dispatcher(function: Any) -> tuple[Any, ...]:
    # The implementations are added after the dispatcher exists, since they may call it.
    state = (dict(function.registry), _own_attributes(function))
    return functools.singledispatch, (function.__wrapped__,), state, None, None, _fill_dispatcher


def _fill_dispatcher(function: Any, state: tuple[dict[type, Any], dict[str, Any]]) -> None:
    implementations, attributes = state
    for argument_type, implementation in implementations.items():
        function.register(argument_type, implementation)
    vars(function).update(attributes)


def _own_attributes(function: object) -> dict[str, Any]:
    """Return a decorated function's attributes, except those that decorating it again will set."""
    attributes = vars(function)
    return {name: attributes[name] for name in attributes if name not in _DECORATOR_ATTRIBUTES}
