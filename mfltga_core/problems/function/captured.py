"""What a function is made of: its code, and the data and other functions that it reaches."""

from __future__ import annotations

import dis
import hashlib
import inspect
import site
import sys
import sysconfig
import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

_PLAIN = (type(None), bool, int, float, complex, str, np.generic, range, Path, np.dtype)
_MOST_NAMED, _DEEPEST = 200, 40
_registering = threading.Lock()  # cloudpickle's register is the whole process's


class Captured:
    """A digest for each part, by a name such as "score.weights". Libraries count by name alone."""

    def __init__(self, function: object) -> None:
        self.parts: dict[str, str] = {}
        self.imports: dict[str, ModuleType] = {}  # the user's, imported only when it is called
        self._open: set[int] = set()
        self._named: set[int] = set()
        self._name(function, "function")

    def _name(self, value: Any, name: str) -> None:
        members = self._members(value) if len(self.parts) < _MOST_NAMED else None
        if members is None:
            self.parts[name] = self._digest(value)
        elif id(value) not in self._named:
            self._named.add(id(value))
            for key, member in members.items():
                self._name(member, f"{name}.{key}")

    def _members(self, value: Any) -> Mapping[str, Any] | None:
        if isinstance(value, FunctionType):
            return self._of_function(value) if _is_own(value.__globals__) else None
        if isinstance(value, MethodType):
            return {"method": value.__func__, "self": value.__self__}
        if isinstance(value, partial):
            return {"func": value.func, "args": value.args, **value.keywords}
        if isinstance(value, property):
            return {"get": value.fget}
        if isinstance(value, type):
            own = [kind for kind in value.__mro__[::-1] if _is_own(_namespace(kind))]
            members = {k: v for kind in own for k, v in vars(kind).items()}
            return {k: v for k, v in members.items() if callable(v) or k[0] != "_"} or None
        if isinstance(value, (*_PLAIN, ModuleType, np.ndarray, dict, list, tuple, set)):
            return None
        if wrapped := getattr(value, "__dict__", {}).get("__wrapped__"):  # by numba or a cache
            return {"wrapped": wrapped}
        if isinstance(value, staticmethod | classmethod):
            return {"method": value.__func__}
        if hasattr(value, "__dict__") and _is_own(_namespace(type(value))):
            return {"class": type(value), **vars(value)}
        return None

    def _of_function(self, function: FunctionType) -> dict[str, Any]:
        steps = [step for code in _codes(function.__code__) for step in dis.get_instructions(code)]
        names = {s.argval for s in steps if s.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
        members = {name: function.__globals__[name] for name in names & function.__globals__.keys()}
        for name, cell in zip(
            function.__code__.co_freevars, function.__closure__ or (), strict=True
        ):
            with suppress(ValueError):  # not assigned yet
                members[name] = cell.cell_contents
        for name in (step.argval for step in steps if step.opname == "IMPORT_NAME"):
            if name in sys.modules and _is_own(vars(sys.modules[name])):
                members[name] = self.imports[name] = sys.modules[name]
        attributes = {name for code in _codes(function.__code__) for name in code.co_names}
        modules = [(name, m) for name, m in members.items() if isinstance(m, ModuleType)]
        for name, module in modules:  # it grows
            if _is_own(vars(module)) and name.count(".") < 4:
                used = {
                    f"{name}.{key}": vars(module)[key] for key in attributes & vars(module).keys()
                }
                members |= used
                modules += [(key, m) for key, m in used.items() if isinstance(m, ModuleType)]
        defaults = function.__defaults__, function.__kwdefaults__
        return {"code": function.__code__, "defaults": defaults, **dict(sorted(members.items()))}

    def _digest(self, value: Any) -> str:
        if isinstance(value, _PLAIN):
            return _hash(f"{value:x}" if type(value) is int else repr(value))
        if id(value) in self._open or len(self._open) > _DEEPEST:
            return ""
        self._open.add(id(value))
        try:
            return _hash(self._content(value))
        except Exception:  # a lock or a connection, which holds no value
            return _hash(type(value).__name__)
        finally:
            self._open.remove(id(value))

    def _content(self, value: Any) -> Any:
        if isinstance(value, bytes | bytearray):
            return value
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return f"{value.dtype}{value.shape}{_hash(np.ascontiguousarray(value).view(np.uint8))}"
        if isinstance(value, set | frozenset):
            return "".join(sorted(map(self._digest, value)))
        if isinstance(value, list | tuple | Iterator):
            pieces = value if isinstance(value, list | tuple) else ()
        elif isinstance(value, CodeType):
            pieces = value.co_code, value.co_consts, value.co_names
        elif (members := value if isinstance(value, dict) else self._members(value)) is not None:
            pieces = [piece for pair in members.items() for piece in pair]
        elif inspect.isroutine(value) or isinstance(value, type | ModuleType):
            return getattr(value, "__qualname__", value.__name__)
        else:
            reduced = value.__reduce_ex__(4)
            pieces = [list(p) if isinstance(p, Iterator) else p for p in reduced]
        if all(type(piece) in (int, float, str) for piece in pieces):
            return repr(list(pieces))
        return "".join(map(self._digest, pieces))


def travelling(function: object) -> bytes:
    """The function with what it needs of the user's own modules, for a machine without them."""
    own = [
        module
        for name, module in list(sys.modules.items())
        if isinstance(module, ModuleType) and name == module.__name__ and _is_own(vars(module))
    ]
    with _registering:
        registered = cloudpickle.list_registry_pickle_by_value()
        own = [module for module in own if module.__name__ not in registered]
        try:
            for module in own:
                cloudpickle.register_pickle_by_value(module)
            return bytes(cloudpickle.dumps(_WithImports(function)))
        finally:
            for module in own:
                cloudpickle.unregister_pickle_by_value(module)


class _WithImports:
    def __init__(self, function: object) -> None:
        self._function = function

    def __reduce__(self) -> Any:
        return _installed, (self._function, Captured(self._function).imports)


def _installed(function: object, imports: Mapping[str, ModuleType]) -> object:
    for name, module in imports.items():
        sys.modules.setdefault(name, module)
    return function


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _namespace(kind: type) -> Mapping[str, Any]:
    module = sys.modules.get(kind.__module__)
    return vars(module) if module else {"__name__": "__main__"}  # a task file is no module


def _is_own(namespace: Mapping[str, Any]) -> bool:
    """Whether a module is the user's, and not Python's, a library's or this project's."""
    name = str(namespace.get("__name__", "")).partition(".")[0]
    if name == "mfltga_core" or name in sys.builtin_module_names:
        return False
    if file := namespace.get("__file__") or next(iter(namespace.get("__path__") or ()), None):
        return name == "__main__" or (
            not str(file).endswith((".so", ".pyd")) and _is_own_file(file)
        )
    return name == "__main__" or name not in sys.modules


@cache
def _is_own_file(file: str) -> bool:
    libraries = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    path = Path(file).resolve()
    return "site-packages" not in path.parts and not any(
        path.is_relative_to(Path(folder).resolve()) for folder in libraries
    )


def _hash(content: Any) -> str:
    raw = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    return hashlib.sha256(raw).hexdigest()[:12]
