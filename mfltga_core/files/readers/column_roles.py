"""What a column, or an attribute, is for, going by its name."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

from mfltga_core.files.readers.cells import is_missing, truth
from mfltga_core.files.readers.numbers import is_number
from mfltga_core.files.readers.options import ChoiceError, Doubt
from mfltga_core.files.readers.tsplib.sections import quoted

# How well a name fits a role, from the best.
EXACT, DRESSED, SYNONYM, CONTAINED, BY_VALUES = range(5)

_OWN = {
    "x": "x",
    "y": "y",
    "latitude": "latitude lat",
    "longitude": "longitude lon lng long",
    "cluster": "cluster clusters",
    "source": "source",
    "from": "from source",
    "to": "to target",
    "weight": "weight weights",
}
_SYNONYMS = {
    "x": "easting eastings east rechtswert",
    "y": "northing northings north hochwert",
    "latitude": "breite breitengrad latitud latitudine широта 纬度 緯度 vido",
    "longitude": "lange laenge langengrad longitud longitudine долгота 经度 経度 kinhdo",
    "cluster": "group zone region district community class category area territory sector "
    "partition module membership modularityclass gruppe gebiet groupe grupo gruppo zona cum nhom "
    "кластер группа регион 簇 聚类 区域 クラスタ クラスター",
    "source": "root depot origin hub",
    "from": "src origin start tail von u i a 1",
    "to": "dst dest destination end head nach v j b 2",
    "weight": "length distance dist cost len w gewicht entfernung distancia",
}
_WORDS = {role: (set(_OWN[role].split()), set(_SYNONYMS[role].split())) for role in _OWN}
_KNOWN = {word for own, synonyms in _WORDS.values() for word in own | synonyms}
_FILLERS = re.split(
    " ",
    "coordinates coordinate coords coord koordinate position pos point location loc decimal "
    "degrees degree deg dd utm wgs gps geo node vertex edge id no nr num number code label name "
    "index idx value is of in m km ft mi miles metres meters",
)
_NAMING = re.split(" ", "name label title node vertex city town site place station location nom id")
_MEASURES = {"size", "count", "error", "err", "speed", "velocity", "min", "max", "mean", "std"}
_MOST_LISTED = 12


class Roles:
    """Given a few values of each column, it finds one column for each role."""

    def __init__(
        self,
        columns: Sequence[str],
        values: Callable[[int], Sequence[str]],
        told: Mapping[str, str],
    ) -> None:
        self.columns, self._values, self._told = columns, values, told
        self.places: dict[str, int] = {}
        self.fits: dict[str, int] = {}
        self.problems: list[str] = []
        self._aside: set[int] = set()

    def best_fit(self, role: str) -> int | None:
        if role in self._told:
            return EXACT - 1 if self._told[role] else None
        return min((f for c in self.columns if (f := fit(role, c)) is not None), default=None)

    def find(self, *roles: str) -> None:
        """What the user has said comes first, so that no guess takes that column."""
        for role in (role for role in roles if self._told.get(role)):
            if (place := place_of(self._told[role], self.columns)) is None:
                self.problems.append(f"There is no column {quoted(self._told[role])} for {role}.")
            else:
                self.places[role], self.fits[role] = place, EXACT
        for role in (role for role in roles if role not in self._told):
            self._guess(role)

    def find_by_values(self, role: str, suits: Callable[[str, Sequence[str]], bool]) -> None:
        """If just one of the columns that are left could have it."""
        wanted = role not in self.places and role not in self._told and not self.problems
        if wanted and len(able := self.able(suits)) == 1:
            self.places[role], self.fits[role] = able[0], BY_VALUES

    def able(self, suits: Callable[[str, Sequence[str]], bool]) -> list[int]:
        return [place for place in self._free if suits(self.columns[place], self._values(place))]

    def set_aside(self, places: Iterable[int]) -> None:
        self._aside.update(places)

    @property
    def named(self) -> dict[str, str]:
        return {role: self.columns[place] for role, place in self.places.items()}

    def notices(self) -> list[str]:
        guessed = [r for r, how in self.fits.items() if how >= SYNONYM and r != "name"]
        if not guessed:
            return []
        said = ", ".join(f"{quoted(self.named[role])} as {role}" for role in guessed)
        return [Doubt(f"Read {said}. --columns chooses others.")]

    def refusal(self, cause: str) -> ChoiceError:
        return ChoiceError(f"{cause} {listing(self.columns)}")

    @property
    def _free(self) -> list[int]:
        taken = self._aside | set(self.places.values())
        return [place for place in range(len(self.columns)) if place not in taken]

    def _guess(self, role: str) -> None:
        fits = {p: f for p in self._free if (f := fit(role, self.columns[p])) is not None}
        if role == "source":
            fits = {p: f for p, f in fits.items() if f == EXACT or _marks_one(self._values(p))}
        if not fits:
            return
        best = min(fits.values())
        first, *rivals = (place for place in fits if fits[place] == best)
        if rivals and best == EXACT:
            self.problems.append(f"There are two columns named {role}.")
        elif role != "name" and not all(self._agree(first, rival) for rival in rivals):
            one, other = quoted(self.columns[first]), quoted(self.columns[rivals[0]])
            self.problems.append(
                f"Both {one} and {other} could be {role}. Choose with --columns {role}=NAME."
            )
        self.places[role], self.fits[role] = first, best

    def _agree(self, one: int, other: int) -> bool:
        """As a cluster's number and its name do."""
        first, second = self._values(one), self._values(other)
        pairs = set(zip(first, second, strict=True))
        return len(set(first)) == len(set(second)) == len(pairs) < len(first)


def could_be_clusters(column: str, values: Sequence[str]) -> bool:
    """Repeated names. Repeated numbers are more often amounts, unless they are called a label."""
    named = column.casefold() in ("label", "type", "kind") or not all(
        map(is_number, filter(None, values))
    )
    varied = 1 < len(set(values)) < len(values) and all(values)
    return named and varied and column.casefold() != "name" and None in map(truth, values)


def could_be_weights(column: str, values: Sequence[str]) -> bool:
    given = [value for value in values if not is_missing(value)]
    numbering = not column or re.search(r"(?i)id$|^(key|index|no|nr|column \d+)$", column)
    return bool(given) and all(map(is_number, given)) and not numbering


def place_of(wanted: str, columns: Sequence[str]) -> int | None:
    """By its name, or else by its number from 1."""
    for same in str, str.casefold:
        if same(wanted) in (names := list(map(same, columns))):
            return names.index(same(wanted))
    return int(wanted) - 1 if wanted in map(str, range(1, len(columns) + 1)) else None


def listing(columns: Iterable[str], noun: str = "columns") -> str:
    names = [quoted(name[:18] + "…" * (len(name) > 18)) for name in columns]
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return (
        f"Its {noun} are {', '.join(names[:_MOST_LISTED])}{more}."
        if names
        else f"It has no {noun}."
    )


@lru_cache(maxsize=4096)
def fit(role: str, column: str) -> int | None:
    if re.sub(r" \(column \d+\)$", "", column).casefold() == role:
        return EXACT
    words, aside = _words(column)
    if not any(map(str.isalpha, (*words, *aside))) or words in (("a",), ("b",)):
        return None
    if role == "name":
        return _naming_fit(words)
    if role.endswith("_cluster"):
        return _end_cluster_fit(role.removesuffix("_cluster"), words)
    if role in ("x", "y") and any(_has(r, (*words, *aside)) for r in ("latitude", "longitude")):
        return None
    if (
        role in ("latitude", "longitude")
        and _has(role, (*words, *aside))
        and {"x", "y"} & {*words, *aside}
    ):
        return DRESSED
    ends, (own, synonyms) = role in ("from", "to"), _WORDS[role]
    core = [word for word in words if word not in _FILLERS and (ends or not word.isdecimal())]
    if "".join(core) in own | synonyms:
        return DRESSED if "".join(core) in own else SYNONYM
    others = ("x", "y", "latitude", "longitude", "cluster") if ends else ("from", "to")
    outer = {word for word in core[:1] + core[-1:] if len(word) > 1 or word in ("x", "y", "1", "2")}
    foreign = any(_has(other, [w for w in core if ends or len(w) > 1]) for other in others)
    return CONTAINED if outer & (own | synonyms) and not (foreign or _MEASURES & {*core}) else None


def _naming_fit(words: Sequence[str]) -> int | None:
    if words and words[-1] in _NAMING and not _has("cluster", words):
        return (
            SYNONYM
            if words[-1] in ("name", "label")
            else CONTAINED
            if words[-1] != "id"
            else BY_VALUES
        )
    return None


def _end_cluster_fit(end: str, words: Sequence[str]) -> int | None:
    if not (_has(end, words) and _has("cluster", words)):
        return None
    return DRESSED if {"cluster"} & {*words} else SYNONYM


def _has(role: str, words: Iterable[str]) -> bool:
    return not (_WORDS[role][0] | _WORDS[role][1]).isdisjoint(words)


@lru_cache(maxsize=4096)
def _words(column: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Those outside any brackets, and those within: plain, in lower case, and unglued."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", column[:100])
    plain = unicodedata.normalize("NFKD", spaced.casefold().replace("đ", "d"))
    plain = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", plain))
    outside, *inside = re.split(r"[(\[]", plain)
    one, other = (re.findall(r"[^\W\d_]+|\d+", part) for part in (outside, " ".join(inside)))
    return tuple(map(_unglued, one)), tuple(other)


def _unglued(word: str) -> str:
    rests = (
        rest
        for f in _FILLERS
        if len(f) > 1
        for rest in (word.removeprefix(f), word.removesuffix(f))
    )
    return (
        word
        if word in _KNOWN or word in _FILLERS
        else next(filter(_KNOWN.__contains__, rests), word)
    )


def _marks_one(values: Sequence[str]) -> bool:
    marks = list(map(truth, values))
    return None not in marks and marks.count(True) == 1
