"""How much one file may hold. Past these a file is refused before it can exhaust the machine."""

from ....domain.errors import QuakecastError

MIB = 2**20

MAX_BYTES = 1024 * MIB  # also once unpacked
MAX_ROWS = 3_000_000
MAX_ELEMENT_BYTES = 64 * MIB  # one event in XML, with its picks and amplitudes
MAX_TITLE_LINES = 500  # above a table's header
MAX_ARCHIVE_FILES = 100
MAX_NESTING = 2  # archives, one inside another
MAX_CONVERTER_MEMORY_BYTES = 3072 * MIB  # for the process that opens a workbook or Parquet
MAX_CONVERTER_SECONDS = 300


def check_bytes(count: int, subject: str = "it is") -> None:
    """Refuse a file of too many bytes. `subject` opens the message."""
    if count > MAX_BYTES:
        raise QuakecastError(f"{subject} over the limit of {MAX_BYTES // MIB:,} MiB. Split it into smaller files.")


def check_rows(count: int) -> None:
    """Refuse a file of too many rows."""
    if count > MAX_ROWS:
        raise QuakecastError(f"it is over the limit of {MAX_ROWS:,} rows. Split it into smaller files.")


def check_element_bytes(count: int) -> None:
    """Refuse XML in which one event or row has too many bytes."""
    if count > MAX_ELEMENT_BYTES:
        raise QuakecastError(
            f"one event or row of its XML is over the limit of {MAX_ELEMENT_BYTES // MIB} MiB. "
            "Export it without picks and arrivals."
        )


def check_archive_files(count: int) -> None:
    """Refuse an archive of too many files."""
    if count > MAX_ARCHIVE_FILES:
        raise QuakecastError(f"it is over the limit of {MAX_ARCHIVE_FILES} files in an archive. Unpack it first.")


def check_nesting(enclosing_archives: int) -> None:
    """Refuse an archive that lies inside too many others."""
    if enclosing_archives >= MAX_NESTING:
        raise QuakecastError(f"it is packed more than {MAX_NESTING} times over. Unpack it first.")
