"""The layout that TSPLIB and its dialects share: `KEY: value` lines and sections of numbers."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mfltga_core.base.errors import InputError

_KEYWORD_LINE = re.compile(r"^[^\S\n]*+([A-Za-z]\w*+)[^\S\n]*+(:?)(.*)", re.MULTILINE)
_FILLED_LINE = re.compile(r"\S.*")
_WORD = re.compile(r"\S+")
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_REAL = re.compile(r"[+-]?([0-9]++\.?[0-9]*+|\.[0-9]++)([eE][+-]?[0-9]++)?")

# These are understood without their colon too.
_KNOWN_KEYS = frozenset(
    {
        "NAME",
        "TYPE",
        "COMMENT",
        "DIMENSION",
        "NUMBER_OF_CLUSTERS",
        "GTSP_SETS",
        "SOURCE_VERTEX",
        "EDGE_WEIGHT_TYPE",
        "EDGE_WEIGHT_FORMAT",
        "NODE_COORD_TYPE",
        "DISPLAY_DATA_TYPE",
    }
)
_MAX_KEYWORD_LINES = 10_000
_MAX_QUOTED = 40


def quoted(value: object) -> str:
    """A short, one-line form for a message."""
    text = str(value)
    return repr(text[:_MAX_QUOTED] + ("..." if len(text) > _MAX_QUOTED else ""))


@dataclass(frozen=True)
class Piece:
    """Some of the file's text, and the number of the line on which it begins."""

    text: str
    line: int

    def error(self, cause: str) -> InputError:
        return InputError(f"Line {self.line}: {cause}")

    def quoted(self) -> str:
        return quoted(self.text)

    def rows(self) -> Iterator["Piece"]:
        return self.parts(_FILLED_LINE)

    def words(self) -> Iterator["Piece"]:
        return self.parts(_WORD)

    def integer(self, meaning: str) -> int:
        if not _INTEGER.fullmatch(self.text):
            raise self.error(f"{meaning} must be a whole number, not {self.quoted()}.")
        return int(self.text)

    def real(self, meaning: str) -> float:
        if not (_REAL.fullmatch(self.text) and math.isfinite(float(self.text))):
            raise self.error(
                f"{meaning} must be a finite number such as 12.5, not {self.quoted()}."
            )
        return float(self.text)

    def parts(self, pattern: re.Pattern[str]) -> Iterator["Piece"]:
        line, counted = self.line, 0
        for match in pattern.finditer(self.text):
            line += self.text.count("\n", counted, match.start())
            counted = match.start()
            yield Piece(match[0].rstrip(), line)


@dataclass(frozen=True)
class Document:
    """Keys and section names are in upper case. Sections are split only when they are read."""

    header: dict[str, list[Piece]] = field(default_factory=dict)
    sections: dict[str, list[Piece]] = field(default_factory=dict)

    def value(self, key: str) -> Piece | None:
        """A header line's value. The line may be repeated, but not contradicted."""
        if key not in self.header:
            return None
        first, *repeats = self.header[key]
        for repeat in repeats:
            if repeat.text.upper() != first.text.upper():
                raise repeat.error(
                    f"{key} is {repeat.quoted()} here but {first.quoted()} on line {first.line}."
                )
        return first

    def integer(self, key: str) -> int | None:
        value = self.value(key)
        return None if value is None else value.integer(key)

    @property
    def types(self) -> set[str]:
        return {kind.text.upper() for kind in self.header.get("TYPE", ())}

    def require(self, section: str) -> None:
        if section not in self.sections:
            raise InputError(f"The file has no {section}. Is it cut off?")

    def rows(self, section: str) -> Iterator[Piece]:
        return (row for body in self.sections[section] for row in body.rows())

    def words(self, section: str) -> Iterator[Piece]:
        return (word for body in self.sections[section] for word in body.words())


def scan(text: str) -> Document:
    """Sort the lines into header and sections. A header line may stand inside a section."""
    document = Document()
    section: list[Piece] | None = None
    line, position = 1, 0
    for count, match in enumerate(_KEYWORD_LINE.finditer(text)):
        body = Piece(text[position : match.start()], line)
        _add_body(section, body)
        line, position = line + body.text.count("\n"), match.end()
        key, whole_line = match[1].upper(), Piece(match[0].strip(), line)
        if count == _MAX_KEYWORD_LINES:
            raise whole_line.error(f"there are more than {_MAX_KEYWORD_LINES:,} header lines.")
        if key == "EOF":
            return document
        if key.endswith("_SECTION"):
            if key in document.sections:
                raise whole_line.error(f"{whole_line.quoted()} appears for the second time.")
            section = document.sections[key] = [Piece(match[3], line)]
        elif match[2] or key in _KNOWN_KEYS:
            document.header.setdefault(key, []).append(Piece(match[3].strip(), line))
        else:
            raise _misplaced(whole_line, section)
    _add_body(section, Piece(text[position:], line))
    return document


def _add_body(section: list[Piece] | None, body: Piece) -> None:
    if section is not None:
        section.append(body)
    elif stray := next(body.rows(), None):
        raise _misplaced(stray, section)


def _misplaced(row: Piece, section: list[Piece] | None) -> InputError:
    if section is None:
        return row.error(
            f"expected a .clt header line such as 'DIMENSION: 51', but found {row.quoted()}."
        )
    return row.error(
        f"expected numbers, a section name or EOF, but found {row.quoted()}. "
        "Is the file cut off or damaged?"
    )
