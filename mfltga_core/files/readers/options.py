"""The choices that a user can make about how a file is read, and what a reader reports back.

`ReadOptions` holds the choices. A reader reports its assumptions in notices, which are sentences
for the user, and what it saw of the file in a `FilePreview`. The package's docstring explains
clusters, the source and roles, and docs/formats.md describes the options for users.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from mfltga_core.base.errors import InputError

NO_SOURCE_NOTICE = "No source is marked, so the first vertex is the source."
OWN_CLUSTERS_NOTICE = "The file has its own clusters, so the number of clusters given was not used."

# A role is what a table's column, or a graph's attribute, stands for.
_VERTEX_ROLES = ("x", "y", "latitude", "longitude", "cluster", "name", "source")
_EDGE_ROLES = ("from", "to", "weight", "from_cluster", "to_cluster")
ROLES = (*_VERTEX_ROLES, *_EDGE_ROLES)
_SHORT_ROLES = {"lat": "latitude", "lon": "longitude", "lng": "longitude", "long": "longitude"}

PREVIEW_ROWS = 6  # A preview holds this many rows of a file.

_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}
_OPTIMUM_LIMIT = 1e300
# A column's name may hold a comma, so only a comma that comes before "role=" separates two pairs.
_BETWEEN_PAIRS = re.compile(r",(?=\s*\w+\s*=)")


class GuessNotice(str):
    """A notice of a guess that may be wrong. The app asks the user to check such an upload."""


class ChoiceError(InputError):
    """A file cannot be read as it is, but another choice of `ReadOptions` may make it readable."""


@dataclass
class FilePreview:
    """What a reader has seen of a file. It is filled in even if the file is then refused.

    Attributes:
        columns: The names of a table's columns, or of a graph's attributes.
        rows: The cells of the first few rows.
        roles: The name of the column that was found for each role.
        shape: What the file holds. A table holds "points", "places" (latitudes and longitudes),
            "edges" or a "matrix". GraphML is a "network", a .clt, .gtsp or .tsp file is "tsplib",
            and a max-cut or CNF file is "bits". It is empty if the file was not understood.
        sheets: The names of a workbook's sheets.
        encoding: The text's encoding, if it had to be guessed.
    """

    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    roles: Mapping[str, str] = field(default_factory=dict)
    shape: str = ""
    sheets: Sequence[str] = ()
    encoding: str = ""


@dataclass(frozen=True)
class ReadOptions:
    """The user's choices about how to read a file. What is left unset is up to the reader.

    Attributes:
        clusters: How many clusters to form, if the file has none.
        source: The source vertex, by its name or its number from 0. It overrides the file's.
        zero_is_edge: Read a zero in a matrix as an edge of weight 0. That is the default for all
            but files of the type NON_EUC_CLUSTERED_TREE.
        zero_is_missing: Read a zero in a matrix as no edge.
        unrounded: Do not round distances, even if the file's EDGE_WEIGHT_TYPE says to.
        text_encoding: The name of the text's encoding.
        decimal: The decimal mark. It may be given as "point" or "comma", and is kept as "." or ",".
        columns: The column to use for each role, by its name or its number from 1. Empty text means
            that no column has that role. It may also be given as "x=Easting,y=Northing".
        sheet: The name of the workbook's sheet to read.
        optimum: The value of the best solution, if the user knows it.
    """

    clusters: int | None = None
    source: int | str | None = None
    zero_is_edge: bool = False
    zero_is_missing: bool = False
    unrounded: bool = False
    text_encoding: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    optimum: float | None = None

    def __post_init__(self) -> None:
        """Check the values and bring them into one form, bypassing the class's being frozen."""
        _check_whole_number(self.clusters, "The number of clusters", minimum=1)
        if isinstance(self.source, str) and re.fullmatch("-?[0-9]{1,18}", self.source):
            object.__setattr__(self, "source", int(self.source))
        if not isinstance(self.source, str):
            _check_whole_number(self.source, "The source", minimum=0)
        if self.optimum is not None:
            if not (isinstance(self.optimum, Real) and abs(float(self.optimum)) < _OPTIMUM_LIMIT):
                raise InputError(f"The optimum must be a finite number, not {self.optimum!r:.40}.")
            object.__setattr__(self, "optimum", float(self.optimum))
        if self.zero_is_edge and self.zero_is_missing:
            raise InputError("A zero cannot be both an edge and a missing one. Choose one option.")
        if self.decimal is not None:
            if str(self.decimal).lower() not in _DECIMAL_MARKS:
                raise InputError(f"The decimal mark is point or comma, not {self.decimal!r:.40}.")
            object.__setattr__(self, "decimal", _DECIMAL_MARKS[self.decimal.lower()])
        object.__setattr__(self, "columns", _parse_columns(self.columns))

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> ReadOptions:
        """Build options from a user's mapping, refusing unknown names and non-Boolean flags."""
        defaults = {option.name: option.default for option in fields(cls)}
        for name, value in values.items():
            if name not in defaults:
                raise InputError(
                    f"There is no reading option {name[:40]!r}. There are {', '.join(defaults)}."
                )
            is_flag = defaults[name] is False
            if is_flag and not isinstance(value, bool):
                raise InputError(f"{name} is true or false, not {value!r:.40}.")
        return cls(**values)

    @property
    def non_defaults(self) -> dict[str, Any]:
        """The options that differ from their defaults, by name."""
        defaults = vars(ReadOptions())
        return {name: value for name, value in vars(self).items() if value != defaults[name]}


def _check_whole_number(value: object, meaning: str, minimum: int) -> None:
    if value is None:
        return
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise InputError(f"{meaning} must be a whole number from {minimum}, not {value!r:.40}.")


def _parse_columns(choice: Any) -> dict[str, str]:
    """Return the column for each role, from a mapping or from text such as "x=East,y=North"."""
    if isinstance(choice, str) and "=" in choice:
        pairs = _BETWEEN_PAIRS.split(choice)
        choice = dict(pair.split("=", 1) for pair in pairs if "=" in pair)
    if choice and not isinstance(choice, Mapping):
        raise InputError(f"Name the columns as in x=Easting,y=Northing, not {choice!r:.40}.")
    columns = {}
    for key, column in (choice or {}).items():
        word = str(key).strip().lower()
        role = _SHORT_ROLES.get(word, word)
        if role not in ROLES:
            raise InputError(f"A column's role is one of {', '.join(ROLES)}, not {word[:40]!r}.")
        columns[role] = "" if column is None else str(column).strip()
    return columns
