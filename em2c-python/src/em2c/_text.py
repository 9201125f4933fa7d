"""Reads a file of text in whichever encoding an editor gave it."""

import codecs
import contextlib
from importlib.util import decode_source
from pathlib import Path

# The mark of little-endian UTF-32 begins with that of UTF-16, so it comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(file: Path) -> str:
    """Returns the text without its byte-order mark.

    UTF-16 and UTF-32 are told by that mark, and UTF-16 also by a zero byte in the first character. Anything else is
    what Python makes of a source file, or else windows-1252.
    """
    data = file.read_bytes()
    wide = next((encoding for mark, encoding in MARKS.items() if data.startswith(mark)), None)
    if wide is None and 0 in data[:2]:
        wide = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if wide is not None:
        return data.decode(wide, errors="replace")
    with contextlib.suppress(SyntaxError, UnicodeDecodeError):
        return decode_source(data)
    return data.removeprefix(codecs.BOM_UTF8).decode("windows-1252", errors="replace")
