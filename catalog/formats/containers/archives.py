"""Compressed files and zip archives, unpacked in memory and never past the size limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import IO

from ....domain.errors import QuakecastError
from . import limits

_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ"
_BZIP2 = re.compile(rb"BZh[1-9]")
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")  # the second is an archive with no file in it
_OTHER_MARKS = {b"7z\xbc\xaf": "7z", b"Rar!": "RAR", b"\x28\xb5\x2f\xfd": "Zstandard"}
_TAR_MARK, _TAR_MARK_OFFSET = b"ustar", 257
_ERRORS = (OSError, EOFError, ValueError, NotImplementedError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_ENCRYPTED_FLAG = 0x1
_CHUNK_BYTES = 2**20
_DAMAGED = "it is compressed, but damaged or cut short. Download it again."


def is_compressed(data: bytes) -> bool:
    """Whether the data is one file compressed by gzip, bzip2 or xz."""
    return data.startswith((_GZIP, _XZ)) or bool(_BZIP2.match(data))


def decompress(data: bytes) -> bytes:
    """The content of data that `is_compressed`."""
    packed = io.BytesIO(data)
    if data.startswith(_GZIP):
        open_packed = gzip.open
    elif data.startswith(_XZ):
        open_packed = lzma.open
    else:
        open_packed = bz2.open
    try:
        with open_packed(packed, "rb") as file:
            return _read_within_limit(file)  # pyright: ignore[reportArgumentType]
    except _ERRORS:
        raise QuakecastError(_DAMAGED) from None


def is_zip(data: bytes) -> bool:
    """Whether the data is a zip archive, as an .xlsx or .ods workbook also is."""
    return data.startswith(_ZIP_MARKS)


def open_zip(data: bytes) -> zipfile.ZipFile:
    """A zip archive whose files together are within the size limit."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _ERRORS:
        raise QuakecastError("it is a zip archive or a workbook, but damaged or cut short. Get it again.") from None
    limits.check_bytes(sum(member.file_size for member in archive.infolist()), "unpacked, it is")
    return archive


def zip_members(data: bytes) -> Iterator[tuple[str, bytes]]:
    """The name and content of each file in a zip archive, but for the hidden ones that macOS adds."""
    archive = open_zip(data)
    members = [member for member in archive.infolist() if member.filename and not _is_hidden_or_folder(member)]
    limits.check_archive_files(len(members))
    for member in members:
        if member.flag_bits & _ENCRYPTED_FLAG:
            raise QuakecastError("it is locked by a password. Unpack it first.")
        try:
            with archive.open(member) as file:
                content = _read_within_limit(file)
        except NotImplementedError:
            raise QuakecastError("it is packed by a method that is not read. Unpack it first.") from None
        except _ERRORS:
            raise QuakecastError(_DAMAGED) from None
        yield member.filename, content


def refuse_other_archives(data: bytes) -> None:
    """Refuse the kinds of archive that are not unpacked, by name."""
    kind = next((kind for mark, kind in _OTHER_MARKS.items() if data.startswith(mark)), None)
    if data.startswith(_TAR_MARK, _TAR_MARK_OFFSET):
        kind = "tar"
    if kind:
        raise QuakecastError(f"it is a {kind} archive. Unpack it first.")


def _is_hidden_or_folder(member: zipfile.ZipInfo) -> bool:
    return member.is_dir() or PurePosixPath(member.filename).name.startswith(".")


def _read_within_limit(file: IO[bytes]) -> bytes:
    """In pieces, since the size that a packed file states may be false."""
    content = io.BytesIO()
    while chunk := file.read(_CHUNK_BYTES):
        content.write(chunk)
        limits.check_bytes(content.tell(), "unpacked, it is")
    return content.getvalue()
