"""The choices that an instance file leaves to its reader, and what it says of those it made."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from mfltga_core.base.errors import InputError

NO_SOURCE = "No source is marked, so the first vertex is the source."
OWN_CLUSTERS = "The file has its own clusters, so the number of clusters given was not used."
ROLES = (
    *("x", "y", "latitude", "longitude", "cluster", "name", "source"),
    *("from", "to", "weight", "from_cluster", "to_cluster"),
)
_SHORT_ROLES = {"lat": "latitude", "lon": "longitude", "lng": "longitude", "long": "longitude"}
_MARKS = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}


class Doubt(str):
    """A notice of a guess that the user should look at."""


class ChoiceError(InputError):
    """An option may mend it."""


@dataclass
class Outline:
    """What a reader has seen of a file, even of one that it then refuses."""

    columns: Sequence[str] = ()  # or attributes
    rows: Sequence[Sequence[str]] = ()  # the first few
    roles: Mapping[str, str] = field(default_factory=dict)  # each with its column
    shape: str = ""  # points, places, edges, matrix, network or tsplib
    sheets: Sequence[str] = ()
    encoding: str = ""  # if it was guessed


@dataclass(frozen=True)
class ReadOptions:
    clusters: int | None = None  # how many to form, for a file that has none
    source: int | str | None = None  # a number from 0, or a name; it overrides the file's
    zero_is_edge: bool = False  # in a NON_EUC_CLUSTERED_TREE matrix
    zero_is_missing: bool = False  # in any other
    unrounded: bool = False  # despite a declared EDGE_WEIGHT_TYPE
    text_encoding: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # by role; empty for none
    sheet: str | None = None
    optimum: float | None = None

    def __post_init__(self) -> None:
        _check_whole(self.clusters, "The number of clusters", 1)
        if isinstance(self.source, str) and re.fullmatch("-?[0-9]{1,18}", self.source):
            object.__setattr__(self, "source", int(self.source))
        if not isinstance(self.source, str):
            _check_whole(self.source, "The source", 0)
        if self.optimum is not None:
            if not (isinstance(self.optimum, Real) and abs(float(self.optimum)) < 1e300):
                raise InputError(f"The optimum must be a finite number, not {self.optimum!r:.40}.")
            object.__setattr__(self, "optimum", float(self.optimum))
        if self.zero_is_edge and self.zero_is_missing:
            raise InputError("A zero cannot be both an edge and a missing one. Choose one option.")
        if self.decimal is not None:
            if str(self.decimal).lower() not in _MARKS:
                raise InputError(f"The decimal mark is point or comma, not {self.decimal!r:.40}.")
            object.__setattr__(self, "decimal", _MARKS[self.decimal.lower()])
        object.__setattr__(self, "columns", _columns(self.columns))

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> ReadOptions:
        known = {each.name: each.default for each in fields(cls)}
        for name, value in given.items():
            if name not in known:
                raise InputError(
                    f"There is no reading option {name[:40]!r}. There are {', '.join(known)}."
                )
            if known[name] is False and not isinstance(value, bool):
                raise InputError(f"{name} is true or false, not {value!r:.40}.")
        return cls(**given)

    @property
    def given(self) -> dict[str, Any]:
        """Those that are not the default."""
        default = vars(ReadOptions())
        return {name: value for name, value in vars(self).items() if value != default[name]}


def _check_whole(value: object, meaning: str, least: int) -> None:
    if value is None:
        return
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{meaning} must be a whole number from {least}, not {value!r:.40}.")


def _columns(given: Any) -> dict[str, str]:
    if isinstance(given, str) and "=" in given:  # a column's name may hold a comma
        given = dict(
            pair.split("=", 1) for pair in re.split(r",(?=\s*\w+\s*=)", given) if "=" in pair
        )
    if given and not isinstance(given, Mapping):
        raise InputError(f"Name the columns as in x=Easting,y=Northing, not {given!r:.40}.")
    columns = {}
    for key, column in (given or {}).items():
        role = _SHORT_ROLES.get(word := str(key).strip().lower(), word)
        if role not in ROLES:
            raise InputError(f"A column's role is one of {', '.join(ROLES)}, not {word[:40]!r}.")
        columns[role] = "" if column is None else str(column).strip()
    return columns
