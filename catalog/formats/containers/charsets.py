"""Text in any encoding that people save, turned into the one form that the readers take."""

import codecs
import re

from ....domain.errors import QuakecastError
from ..refusals import NoCatalogueError

# Those that a refusal may advise, with the names that people know them by.
OTHER_ENCODINGS = {
    "utf-8": "UTF-8",
    "gb18030": "GBK, for simplified Chinese",
    "big5": "Big5, for traditional Chinese",
    "cp950": "Big5, for traditional Chinese",
    "shift_jis": "Shift JIS, for Japanese",
    "cp1251": "Windows-1251, for Cyrillic",
    "cp1252": "Windows-1252",
}

_MARKS = [  # UTF-32's begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_CHINESE_RUN = re.compile(
    rb"[\x80-\xff]{4,}"
    rb"|(?<![A-Za-z\x80-\xff])[\xb0-\xf7][\xa1-\xfe](?![A-Za-z])"  # one character, outside a Latin word
    rb"|(?<=\d)\xa1[\xe3-\xe5]"  # GBK's signs for degrees, minutes and seconds
)
_LOST = "\N{REPLACEMENT CHARACTER}"
_PIECE_BYTES = 2**14
_SAMPLE_BYTES = 2**18


def clean_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """The text as valid UTF-8, with no byte-order mark, and with every line ended by a line feed.

    A mark in the text comes first, then `encoding`, then a guess. What was guessed or lost is added to `notes`.
    """
    marked = _marked_encoding(data)
    if encoding and not marked:
        data = _decode_as_told(data, encoding).encode(errors="replace")
    elif marked or not data.isascii():
        data = _transcode(data, marked, notes)
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")  # padding, and DOS's end-of-file mark
    if data.count(b"\x00", 0, 1024) > 2:
        raise NoCatalogueError("it is neither text nor a workbook. Save the catalogue as CSV.")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.replace(b"\x00", _LOST.encode())


def overruling_encoding(data: bytes, encoding: str) -> str | None:
    """The encoding that the text is marked with, if that is another than the user's."""
    marked = _marked_encoding(data)
    if marked and not re.sub(r"[-_]", "", encoding.lower()).startswith(marked[:6].replace("-", "")):
        return marked
    return None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits dominate a catalogue, and in UTF-16 each has a zero byte on the same side.
    head = data[:4096]
    even_zeros, odd_zeros = head[::2].count(0), head[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(head) / 8:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _decode_as_told(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise QuakecastError(f"line {line} is not {encoding} text. Give another --encoding, or none.") from None
    except (LookupError, ValueError):
        raise QuakecastError(
            f"there is no encoding {encoding!r}. Give --encoding a name such as utf-8, gb18030 or cp1252."
        ) from None


def _transcode(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    if encoding in (None, "utf-8"):
        if (offset := _first_invalid_utf8(data)) is None:
            return data
        encoding = encoding or _guess(data, offset, notes)
    text = data.decode(encoding, errors="replace")
    if lost := text.count(_LOST):
        notes.append(f"characters that are not {encoding} text, shown as {_LOST}: {lost:,}")
    return text.encode()


def _first_invalid_utf8(data: bytes) -> int | None:
    """About where the text stops being UTF-8. In pieces, since one wide character widens an entire string."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    for start in range(0, len(data), _PIECE_BYTES):
        try:
            decoder.decode(data[start : start + _PIECE_BYTES], final=start + _PIECE_BYTES >= len(data))
        except UnicodeDecodeError:
            return start
    return None


def _guess(data: bytes, first_invalid: int, notes: list[str]) -> str:
    """The encoding of unmarked text that is not valid UTF-8."""
    start = max(0, first_invalid - _SAMPLE_BYTES // 2)
    sample = data[start : start + _SAMPLE_BYTES]
    as_utf8 = sample.decode(errors="replace")
    non_ascii_count = len(re.findall(r"[^\x00-\x7f]", as_utf8))
    if as_utf8.count(_LOST) < non_ascii_count / 4:
        return "utf-8"  # but damaged, or cut within a character
    if declared := _DECLARED.match(data):
        name = declared[1].decode().lower()
        if re.fullmatch(r"big5|shift_jis|euc-kr|windows-125[0-8]|iso-8859-[1-9]", name):
            return name
    # Chinese comes in runs of high bytes; accents come alone, or in pairs inside a Latin word.
    is_chinese = len(_CHINESE_RUN.findall(sample)) >= len(_HIGH_RUN.findall(sample)) / 3
    encoding, label = ("gb18030", "GB18030") if is_chinese else ("cp1252", "Windows-1252")
    notes.append(f"text read as {label}; if place names look wrong, give --encoding NAME")
    return encoding
