"""Bytes to text, however an editor or operating system saved them."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES, MEGABYTE

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"
_XML_CODE_PAGE = re.compile(
    rb"""\s*+<\?xml[^>]{0,80}encoding=["']((?:windows-|cp|iso-8859-)[0-9]{1,4})["']""", re.I
)


def decode(content: bytes) -> str:
    """The text, without a byte-order mark and with every line ending in a line feed."""
    try:
        text = content.decode(_encoding(content), errors="strict")
    except UnicodeDecodeError:
        text = _in_code_page(content)
    if "\0" in text:
        raise InputError("This is not a text file, or it is damaged.")
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    return text.replace("\r\n", "\n").replace("\r", "\n")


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


def _in_code_page(content: bytes) -> str:
    if declared := _XML_CODE_PAGE.match(content):
        with suppress(LookupError):
            return content.decode(declared[1].decode(), errors="replace")
    # Keywords and numbers are ASCII, so the choice of code page affects only names and comments.
    return content.decode("cp1252", errors="replace")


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
