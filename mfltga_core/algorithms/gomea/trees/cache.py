"""A cache that keeps each result until what it was computed from changes."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

_Result = TypeVar("_Result")


class VersionedCache(Generic[_Result]):
    """The latest result for each key, with a version: any value that changes with its inputs."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[object, _Result]] = {}

    def get(self, key: Hashable, version: object, compute: Callable[[], _Result]) -> _Result:
        """Return the result for `key`, calling `compute` unless this version of it is kept."""
        if key in self._entries:
            kept_version, result = self._entries[key]
            if kept_version == version:
                return result
        result = compute()
        self._entries[key] = (version, result)
        return result
