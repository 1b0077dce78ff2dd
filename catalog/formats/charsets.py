"""Text in any encoding that people save, turned into the one form that the readers take."""

import codecs
import re

from ...domain.errors import QuakecastError

_MARKS = [  # UTF-32's begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_LOST = "\N{REPLACEMENT CHARACTER}"
_PIECE_BYTES = 2**14
_SAMPLE_BYTES = 2**18


def clean_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """The text as valid UTF-8, with no byte-order mark, and with every line ended by a line feed."""
    marked = _marked_encoding(data)
    if encoding and not marked:
        data = _decode_as_told(data, encoding).encode(errors="replace")
    elif marked or not data.isascii():
        data = _transcode(data, marked, notes)
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")  # padding, and DOS's end-of-file mark
    if data.count(b"\x00", 0, 1024) > 2:
        raise QuakecastError("it is neither text nor a workbook. Save the catalogue as CSV.")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.replace(b"\x00", _LOST.encode())


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits dominate a catalogue, and in UTF-16 each has a zero byte on the same side.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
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
        if (fault := _first_fault_as_utf8(data)) is None:
            return data
        encoding = encoding or _guess(data, fault, notes)
    text = data.decode(encoding, errors="replace")
    if lost := text.count(_LOST):
        notes.append(f"characters that are not {encoding} text, shown as {_LOST}: {lost:,}")
    return text.encode()


def _first_fault_as_utf8(data: bytes) -> int | None:
    """About where the text stops being UTF-8. In pieces, since one wide character widens a whole string."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    for start in range(0, len(data), _PIECE_BYTES):
        try:
            decoder.decode(data[start : start + _PIECE_BYTES], final=start + _PIECE_BYTES >= len(data))
        except UnicodeDecodeError:
            return start
    return None


def _guess(data: bytes, first_fault: int, notes: list[str]) -> str:
    """The encoding of unmarked text that is not valid UTF-8."""
    start = max(0, first_fault - _SAMPLE_BYTES // 2)
    sample = data[start : start + _SAMPLE_BYTES]
    as_utf8 = sample.decode(errors="replace")
    if 4 * as_utf8.count(_LOST) < len(re.findall(r"[^\x00-\x7f]", as_utf8)):
        return "utf-8"  # but damaged, or cut within a character
    if declared := _DECLARED.match(data):
        name = declared[1].decode().lower()
        if re.fullmatch(r"big5|shift_jis|euc-kr|windows-125[0-8]|iso-8859-[1-9]", name):
            return name
    # Chinese comes in runs of high bytes; accents come alone, or in pairs inside a Latin word.
    runs = len(re.findall(rb"[\x80-\xff]+", sample))
    chinese = len(re.findall(rb"[\x80-\xff]{4,}|(?<![A-Za-z\x80-\xff])[\xb0-\xf7][\xa1-\xfe](?![A-Za-z])", sample))
    encoding, label = ("gb18030", "GB18030") if 3 * chinese >= runs else ("cp1252", "Windows-1252")
    notes.append(f"text read as {label}; if place names look wrong, give --encoding NAME")
    return encoding
