"""Hashes a user's function: its code, and all the data and other functions that it can reach.

An experiment stores these hashes, or *digests*, with its results. When it is continued later, they
show whether the function has changed, and in which piece.

The hashing follows the *members* of each value: the globals and closure of a function, the
attributes of an object, and so on. It goes into the user's own code only, and a library's function
counts by its name alone.

Users' files hold these digests. Any change to their names, or to what is hashed and in which
order, would make an unchanged function look changed.
"""

from __future__ import annotations

import dis
import hashlib
import inspect
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from mfltga_core.problems.function.user_code import is_user_class, is_user_namespace

# A value of one of these types is described in full by its `repr`.
_PLAIN_TYPES = (type(None), bool, int, float, complex, str, np.generic, range, Path, np.dtype)
_MAX_NAMED_DIGESTS = 200  # After this many, a value gets one digest and is not split into members.
_MAX_DEPTH = 40  # Whatever is nested more deeply than this is ignored.
_MAX_MODULE_DOTS = 4  # This ends a chain such as `a.b.a.b`, where modules import each other.
_PICKLE_PROTOCOL = 4


class FunctionDigests:
    """The digests of everything that one function is made of.

    Attributes:
        by_name: The digest of each piece, under a path such as "function.score.weights".
        inner_imports: The user's modules that are imported in the body of a function, by name.
    """

    def __init__(self, function: object) -> None:
        self.by_name: dict[str, str] = {}
        self.inner_imports: dict[str, ModuleType] = {}
        # These hold the ids of values, since a value may contain itself.
        self._being_hashed: set[int] = set()
        self._already_split: set[int] = set()
        self._record(function, "function")

    def _record(self, value: Any, name: str) -> None:
        """Add the value's digest to `by_name`, or those of its members if it has any."""
        has_room = len(self.by_name) < _MAX_NAMED_DIGESTS
        members = self._members(value) if has_room else None
        if members is None:
            self.by_name[name] = self._digest(value)
        elif id(value) not in self._already_split:
            self._already_split.add(id(value))
            for key, member in members.items():
                if not _is_cached_property(value, key):
                    self._record(member, f"{name}.{key}")

    def _members(self, value: Any) -> Mapping[str, Any] | None:
        """Return the named pieces of a value, or None if it should be hashed as a whole."""
        if isinstance(value, FunctionType):
            return self._function_members(value) if is_user_namespace(value.__globals__) else None
        if isinstance(value, MethodType):
            return {"method": value.__func__, "self": value.__self__}
        if isinstance(value, partial):
            return {"func": value.func, "args": value.args, **value.keywords}
        if isinstance(value, property):
            return {"get": value.fget}
        if isinstance(value, type):
            return _class_members(value) or None
        if isinstance(value, (*_PLAIN_TYPES, ModuleType, np.ndarray, dict, list, tuple, set)):
            return None
        # Decorators such as `numba.njit` and `functools.cache` keep the original function here.
        if wrapped := getattr(value, "__dict__", {}).get("__wrapped__"):
            return {"wrapped": wrapped}
        if isinstance(value, staticmethod | classmethod):
            return {"method": value.__func__}
        if hasattr(value, "__dict__") and is_user_class(type(value)):
            return {"class": type(value), **vars(value)}
        return None

    def _function_members(self, function: FunctionType) -> dict[str, Any]:
        """Return a function's code, its defaults, and each value from outside that it uses."""
        codes = list(_with_nested_code(function.__code__))
        instructions = [each for code in codes for each in dis.get_instructions(code)]
        imports = _imported_user_modules(instructions)
        self.inner_imports |= imports
        used = _used_globals(function, instructions) | _closure_values(function) | imports
        used |= _used_module_attributes(used, codes)
        defaults = (function.__defaults__, function.__kwdefaults__)
        return {"code": function.__code__, "defaults": defaults, **dict(sorted(used.items()))}

    def _digest(self, value: Any) -> str:
        """Return one digest for the value and all that it contains."""
        if isinstance(value, _PLAIN_TYPES):
            # Python refuses to write a very large integer in decimal, but not in hexadecimal.
            return _hash(f"{value:x}" if type(value) is int else repr(value))
        if id(value) in self._being_hashed or len(self._being_hashed) > _MAX_DEPTH:
            return ""
        self._being_hashed.add(id(value))
        try:
            return _hash(self._describe(value))
        except Exception:  # Something like a lock or a connection has no value to describe.
            return _hash(type(value).__name__)
        finally:
            self._being_hashed.remove(id(value))

    def _describe(self, value: Any) -> Any:
        """Return the text or bytes that stand for a value, ready to be hashed."""
        if isinstance(value, bytes | bytearray):
            return value
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            elements = _hash(np.ascontiguousarray(value).view(np.uint8))
            return f"{value.dtype}{value.shape}{elements}"
        if isinstance(value, set | frozenset):
            return "".join(sorted(map(self._digest, value)))
        if isinstance(value, list | tuple):
            return self._describe_pieces(value)
        if isinstance(value, Iterator):  # Reading it would use it up.
            return self._describe_pieces(())
        if isinstance(value, CodeType):
            return self._describe_pieces((value.co_code, value.co_consts, value.co_names))
        members = value if isinstance(value, dict) else self._members(value)
        if members is not None:
            return self._describe_pieces([piece for pair in members.items() for piece in pair])
        if inspect.isroutine(value) or isinstance(value, type | ModuleType):
            return getattr(value, "__qualname__", value.__name__)
        # Any other object is described by what a pickle of it would hold.
        reduced = value.__reduce_ex__(_PICKLE_PROTOCOL)
        pieces = [list(piece) if isinstance(piece, Iterator) else piece for piece in reduced]
        return self._describe_pieces(pieces)

    def _describe_pieces(self, pieces: Sequence[Any]) -> str:
        if all(type(piece) in (int, float, str) for piece in pieces):
            return repr(list(pieces))  # For a long list, this is quicker than hashing each.
        return "".join(map(self._digest, pieces))


def _is_cached_property(instance: object, name: str) -> bool:
    """Return whether this attribute only keeps a result, whose code is hashed with the class."""
    return isinstance(inspect.getattr_static(type(instance), name, None), cached_property)


def _class_members(cls: type) -> dict[str, Any]:
    """Return the methods and public attributes that the user's code gave a class or its bases."""
    members: dict[str, Any] = {}
    for base in reversed(cls.__mro__):
        if is_user_class(base):
            members.update(vars(base))
    return {name: value for name, value in members.items() if callable(value) or name[0] != "_"}


def _with_nested_code(code: CodeType) -> Iterator[CodeType]:
    """Yield a function's code, and that of each function, lambda or class defined inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested_code(constant)


def _used_globals(function: FunctionType, instructions: list[dis.Instruction]) -> dict[str, Any]:
    names = {each.argval for each in instructions if each.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    return {name: function.__globals__[name] for name in names & function.__globals__.keys()}


def _closure_values(function: FunctionType) -> dict[str, Any]:
    values = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The variable has not been assigned yet.
            values[name] = cell.cell_contents
    return values


def _imported_user_modules(instructions: list[dis.Instruction]) -> dict[str, ModuleType]:
    """Return the user's modules that these instructions import, if they are already loaded."""
    names = [each.argval for each in instructions if each.opname == "IMPORT_NAME"]
    return {
        name: sys.modules[name]
        for name in names
        if name in sys.modules and is_user_namespace(vars(sys.modules[name]))
    }


def _used_module_attributes(values: Mapping[str, Any], codes: list[CodeType]) -> dict[str, Any]:
    """Return what the code may read from the user's modules among `values`, by dotted name.

    An attribute of a module counts as read if its name appears anywhere in the code.
    """
    names_in_code = {name for code in codes for name in code.co_names}
    attributes = {}
    modules = [(name, value) for name, value in values.items() if isinstance(value, ModuleType)]
    for module_name, module in modules:  # The list grows as modules are found inside modules.
        namespace = vars(module)
        if is_user_namespace(namespace) and module_name.count(".") < _MAX_MODULE_DOTS:
            for key in names_in_code & namespace.keys():
                dotted_name = f"{module_name}.{key}"
                attributes[dotted_name] = namespace[key]
                if isinstance(namespace[key], ModuleType):
                    modules.append((dotted_name, namespace[key]))
    return attributes


def _hash(content: Any) -> str:
    raw = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    return hashlib.sha256(raw).hexdigest()[:12]
