"""Bytes to text, however an editor or operating system saved them."""

import codecs

from mfltga_core.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"


def decode(content: bytes) -> str:
    """The text, without a byte-order mark and with every line ending in a line feed."""
    try:
        text = content.decode(_encoding(content), errors="strict")
    except UnicodeDecodeError:
        # Keywords and numbers are ASCII, so the choice of code page affects comments only.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("This is not a text file, or it is damaged.")
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    return text.replace("\r\n", "\n").replace("\r", "\n")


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
