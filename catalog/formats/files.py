"""From a file to a Reading: unpack it, decode it, hand it to its format's reader, and interpret the rows."""

from pathlib import Path

from ...domain.errors import QuakecastError
from .containers import archives, limits
from .containers.charsets import OTHER_ENCODINGS, clean_utf8, overruling_encoding
from .containers.markup import refuse_other_markup, without_isc_page
from .interpret import interpret
from .raw_rows import RawRows, quoted
from .readers.delimited import has_header
from .reading import Reading, ReadOptions
from .refusals import NoCatalogueError, nearest_miss
from .registry import BINARY_READERS, TEXT_READERS

_DEFAULTS = ReadOptions()
_BAD_ROWS_IN_A_REPLY = 10
_HEAD_BYTES = 2**16


def read_file(path: Path, options: ReadOptions = _DEFAULTS) -> Reading:
    """Read a catalogue file of any known format. Raises only QuakecastError, led by the file's name."""
    name = path.name or str(path)
    try:
        size = path.stat().st_size
        limits.check_bytes(size)
        with path.open("rb") as file:
            data = file.read() if size else file.read(limits.MAX_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise QuakecastError(f"{name}: cannot open {path} ({error.strerror}). Check the path.") from None
    except QuakecastError as error:
        raise QuakecastError(f"{name}: {error}") from None
    return read_bytes(data, name, options)


def read_bytes(data: bytes, name: str, options: ReadOptions = _DEFAULTS) -> Reading:
    """Read a file's content. Raises only QuakecastError, led by `name`."""
    return _read(data, name, options, tolerated_rows=0)


def read_reply(data: bytes, name: str, options: ReadOptions = _DEFAULTS) -> Reading:
    """Read a service's reply. A short one may hold nothing but a few bad rows, and is not refused for that."""
    return _read(data, name, options, tolerated_rows=_BAD_ROWS_IN_A_REPLY)


def _read(data: bytes, name: str, options: ReadOptions, tolerated_rows: int) -> Reading:
    try:
        options.check()
        limits.check_bytes(len(data))
        raw = _raw_rows(data, options, nesting=0)
        if options.columns and not raw.has_columns:
            raw.not_applied("--column", f"{raw.layout.format} has a fixed layout")
        if options.sheets and not raw.has_sheets:
            raw.not_applied("--sheet", "it is no workbook")
        return interpret(raw, options, tolerated_rows=tolerated_rows)
    except QuakecastError as error:
        raise QuakecastError(f"{name}: {error}") from None
    except Exception as error:  # no file may stop the daemon, even one that finds a defect in a reader
        raise QuakecastError(f"{name}: it could not be read ({error!r}). Save it again as CSV.") from error


def _raw_rows(data: bytes, options: ReadOptions, nesting: int) -> RawRows:
    """`nesting` is the number of archives that the data has been taken out of."""
    for reader in BINARY_READERS:
        if reader.recognises(data):
            raw = reader.read(data, options)
            if options.encoding:
                raw.not_applied("--encoding", "it is not a text file")
            return raw
    if archives.is_compressed(data):
        limits.check_nesting(nesting)
        return _raw_rows(archives.decompress(data), options, nesting + 1)
    if archives.is_zip(data):
        limits.check_nesting(nesting)
        return _raw_zip(data, options, nesting + 1)
    archives.refuse_other_archives(data)
    return _raw_text(data, options)


def _raw_zip(data: bytes, options: ReadOptions, nesting: int) -> RawRows:
    """The one catalogue in a zip file. Other files beside it, such as a licence, are passed over with a note."""
    parts: dict[str, RawRows] = {}
    refusals: dict[str, NoCatalogueError] = {}
    for name, content in archives.zip_members(data):
        try:
            parts[name] = _raw_rows(content, options, nesting)
        except NoCatalogueError as error:
            refusals[name] = NoCatalogueError(f"in its file {quoted(name)}, {error}", error.recognised)
        except QuakecastError as error:
            raise QuakecastError(f"in its file {quoted(name)}, {error}") from None
        if len(parts) > 1:  # they may be two editions, whose earthquakes would be doubled if read as one file
            names = " and ".join(map(quoted, parts))
            raise QuakecastError(f"it holds several catalogues, such as {names}. Unpack it, and import the files.")
    if refusals:
        nearest = nearest_miss(list(refusals.values()))
        if nearest.is_near_miss or not parts:
            raise nearest
    if not parts:
        raise NoCatalogueError("it is an empty archive. Download or export it again.")
    (raw,) = parts.values()
    if refusals:
        raw.notes.append(f"files in it that are no catalogue, and not read: {', '.join(map(quoted, refusals))}")
    return raw


def _raw_text(data: bytes, options: ReadOptions) -> RawRows:
    notes: list[str] = []
    text = without_isc_page(clean_utf8(data, options.encoding, notes))
    if not text or text.isspace():
        raise NoCatalogueError("it is empty. Download or export it again.")
    refuse_other_markup(text)
    reader = next(reader for reader in TEXT_READERS if reader.recognises(text))
    try:
        raw = reader.read(text, options)
    except NoCatalogueError as error:
        raise _with_encoding_advice(error, data, options, is_guessed=bool(notes)) from None
    raw.notes[:0] = notes
    if options.encoding and (marked := overruling_encoding(data, options.encoding)):
        raw.not_applied("--encoding", f"the text is marked as {marked.upper()}")
    return raw


def _with_encoding_advice(
    refusal: NoCatalogueError, data: bytes, options: ReadOptions, *, is_guessed: bool
) -> QuakecastError:
    """The refusal, or a better one if another encoding shows the header. Only one that does is advised."""
    head = data[:_HEAD_BYTES]
    if head.isascii():
        return refusal
    for encoding, label in OTHER_ENCODINGS.items():
        text = head.decode(encoding, errors="replace").replace("\r", "\n")
        if has_header(text.encode(), options):
            return QuakecastError(f"its text seems to be in {label}. Give --encoding {encoding}.")
    if is_guessed:
        hint = "Its text is not UTF-8, so if its headers are not in English, give its encoding with --encoding NAME."
        return NoCatalogueError(f"{refusal} {hint}", refusal.recognised)
    return refusal
