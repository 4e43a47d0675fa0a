"""Numbers with the decimal mark and the thousands separators of whoever saved them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence

from mfltga_core.files.readers.cells import Exact, is_missing
from mfltga_core.files.readers.options import ChoiceError, Doubt
from mfltga_core.files.readers.tsplib.sections import Piece

_NAMES = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_WIDE = {chr(ord(letter) + 0xFEE0): letter for letter in "0123456789.,+-"}
_PLAIN = str.maketrans(
    dict.fromkeys("\xa0\u202f\u2009\u2007", " ") | {"’": "'", "−": "-", "–": "-"} | _WIDE
)
_FORMS = {
    mark: re.compile(
        rf"[+-]?([0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[ '{other}])([0-9]{{2,3}}(?P=gap))*[0-9]{{3}})"
        rf"([{mark}][0-9]*)?([eE][+-]?[0-9]+)?"
    )
    for mark, other in _OTHER.items()
}
_ANGLE = re.compile(
    r"([NSEW]?) ?([+-]?)([0-9.,]+) ?[°º]?"
    r"(?: ?([0-9.,]+) ?['\u2032])?(?: ?([0-9.,]+) ?(?:\"|''|\u2033))? ?([NSEW]?)"
)
_LONGEST = 400


def as_number(text: str, mark: str) -> float:
    """NaN if it is none with this decimal mark."""
    mark, text = "." if isinstance(text, Exact) else mark, text.translate(_PLAIN)
    if len(text) > _LONGEST or not (form := _FORMS[mark].fullmatch(text)):
        return math.nan
    try:
        return float(text.replace(form["gap"] or " ", "").replace(mark, "."))
    except ValueError:
        return math.nan


def is_number(text: str) -> bool:
    return any(not math.isnan(as_number(text, mark)) for mark in _NAMES)


def as_degrees(text: str) -> float:
    """Also with a hemisphere, or with minutes and seconds. NaN if it is no angle."""
    if not math.isnan(plain := as_number(text.replace(",", "."), ".")) and text.count(".") < 2:
        return plain
    if not (angle := _ANGLE.fullmatch(text.translate(_PLAIN)[:_LONGEST])):
        return math.nan
    before, sign, *parts, after = angle.groups("0")
    size = sum(as_number(part.replace(",", "."), ".") / 60**n for n, part in enumerate(parts))
    return -size if sign == "-" or before + after in ("S", "W") else size


class Numbers:
    """One file has one decimal mark. Its first number that allows only one settles which."""

    def __init__(
        self, rows: Iterable[tuple[Sequence[str], int]], told: str | None, delimiter: str = ""
    ) -> None:
        """`rows` has the cells that hold numbers, with their line."""
        self._evidence: Piece | None = None
        self._either: dict[str, Piece] = {}  # by its mark, the first such as 1.200
        self.mark = told or self._settled(rows) or self._likelier(delimiter)
        self.notices: list[str] = []
        for cell in self._either.values() if not self._evidence else ():
            self.notices.append(
                Doubt(
                    f"The mark in {cell.quoted()} on line {cell.line} may stand for decimals or "
                    f"thousands. It was read as {self.read(cell, '')!r}".removesuffix(".0")
                    + f"; --decimal {_NAMES[_OTHER[self.mark]]} reads it the other way."
                )
            )

    def _settled(self, rows: Iterable[tuple[Sequence[str], int]]) -> str | None:
        for cells, line in rows:
            if not re.search("[.,]", "".join(cells)):
                continue
            for text in (text for text in cells if not isinstance(text, Exact)):
                values = {m: n for m in _NAMES if not math.isnan(n := as_number(text, m))}
                if len(values) == 1:
                    self._evidence = Piece(text, line)
                    return next(iter(values))
                if len(set(values.values())) == 2:
                    self._either.setdefault("." if "." in text else ",", Piece(text, line))
        return None

    def _likelier(self, delimiter: str) -> str:
        if len(self._either) == 2:
            point, comma = self._either["."], self._either[","]
            raise ChoiceError(
                f"Line {comma.line}: {comma.quoted()} has a comma, and {point.quoted()} on line "
                f"{point.line} a point. Say which marks decimals, with --decimal point or comma."
            )
        return "," if "," in self._either and delimiter == ";" else "."

    def read(self, cell: Piece, meaning: str) -> float:
        value = as_number(cell.text, self.mark)
        if math.isfinite(value):
            self._note_thousands(cell)
            return value
        if math.isnan(value) and is_number(cell.text):
            other = self._evidence
            cause = (
                f"{other.quoted()} on line {other.line} has" if other else "the file is read with"
            )
            raise ChoiceError(
                f"Line {cell.line}: {cell.quoted()} has a decimal {_NAMES[_OTHER[self.mark]]}, but "
                f"{cause} a decimal {_NAMES[self.mark]}. Use one decimal mark."
            )
        if is_missing(cell.text):
            raise cell.error(f"{meaning} must be a finite number, but it is missing.")
        raise cell.error(f"{meaning} must be a finite number such as 12.5, not {cell.quoted()}.")

    def _note_thousands(self, cell: Piece) -> None:
        """A lone 1,500 among numbers such as 0.25 may just as well be a slip."""
        other, evidence = _OTHER[self.mark], self._evidence
        grouped = other in cell.text and not isinstance(cell.text, Exact)
        if not grouped or self.notices or not math.isfinite(as_number(cell.text, other)):
            return
        if evidence and other not in evidence.text:
            self.notices.append(
                f"The {_NAMES[other]} in {cell.quoted()} on line {cell.line} was read as a "
                f"thousands separator, since {evidence.quoted()} has a decimal "
                f"{_NAMES[self.mark]}. --decimal settles it."
            )
