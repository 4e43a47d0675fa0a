"""Bytes to text, however an editor or operating system saved them."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES, MEGABYTE
from mfltga_core.files.readers.options import ChoiceError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"
_DECLARATION = re.compile(rb"""\s*+<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]{1,30})["']""", re.I)
_FOREIGN_LINE = re.compile(rb"[ -~]{0,30}[\x80-\xff][^\r\n]{0,200}")
# As Western European names look in Windows-1252: an accent here and there among plain letters.
_ACCENT = re.compile(
    rb"(?<=[A-Za-z])[\xc0-\xff]{1,2}+(?![\x80-\xff])|(?<![\x80-\xff])[\xc0-\xff]{1,2}(?=[a-z])"
    rb"|(?<![\x80-\xff])[\x80\x92\x96\xa0\xb0\xb2\xe0\xe9](?![\x80-\xff@-Z])"
)
_ASCII = bytes(range(32, 92))
_FALLBACK = "windows-1252"


class Decoded(NamedTuple):
    text: str  # without a byte-order mark, and with every line ending in a line feed
    assumed: str = ""  # the encoding, if it is a guess


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """Bytes that an encoding lacks are spelt out, so that different names stay different."""
    text, assumed = _as_told(content, encoding) if encoding else _as_evident(content), ""
    if text is None:
        assumed = _guess(content)
        text = content.decode(assumed, "backslashreplace")
    if "\0" in text:
        raise InputError("This is not a text file, or it is damaged.")
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    return Decoded(text.replace("\r\n", "\n").replace("\r", "\n"), assumed)


def join_lines(lines: Iterable[str], kind: str) -> str:
    """A file's text. It is refused as soon as it grows too large to be read back."""
    kept, size = [], 0
    for line in lines:
        size += len(line.encode()) + 1
        if size > MAX_FILE_BYTES:
            raise InputError(
                f"As {kind}, the instance would be larger than the limit of "
                f"{MAX_FILE_BYTES // MEGABYTE} MB."
            )
        kept.append(line)
    return "\n".join([*kept, ""])


def _as_told(content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
        text.encode()
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ChoiceError(f"Line {line} is not in the encoding {encoding}.") from None
    except (LookupError, TypeError, ValueError):
        raise ChoiceError(f"There is no text encoding called {encoding!r:.40}.") from None
    return text


def _as_evident(content: bytes) -> str | None:
    """Text that is valid UTF-8 was most likely saved anew, whatever its first line declares."""
    encodings = [_encoding(content)]
    if declared := _DECLARATION.match(content):
        encodings.insert(not content.isascii(), declared[1].decode())
    for encoding in encodings:
        with suppress(InputError):
            text = _as_told(content, encoding)
            if not declared or text.lstrip().startswith("<"):
                return text
    return None


def _guess(content: bytes) -> str:
    if (unicode := _encoding(content)) != "utf-8" or content.startswith(codecs.BOM_UTF8):
        return unicode
    sample = b"\n".join(line[0] for line in islice(_FOREIGN_LINE.finditer(content), 500))
    as_utf8 = sample.decode("utf-8", "replace")
    if sum(not letter.isascii() for letter in as_utf8) > 3 * as_utf8.count("\ufffd"):
        return "utf-8"  # with a stray byte
    # On so little evidence a detector guesses wildly.
    if _ACCENT.sub(b"", sample).isascii():
        return _FALLBACK
    import chardet

    for guess in chardet.detect_all(sample):
        with suppress(LookupError, ValueError):
            encoding = str(guess["encoding"])
            keeps_ascii = _ASCII.decode(encoding) == _ASCII.decode()
            if keeps_ascii and content.decode(encoding).encode(encoding) == content:
                return encoding
    return _FALLBACK


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero byte beside each ASCII character.
    if content[1:4:2] == b"\0\0":
        return "utf-16-le"
    if content[0:4:2] == b"\0\0":
        return "utf-16-be"
    return "utf-8"
