"""How much one file may hold. Past these a file is refused before it can exhaust the machine."""

from ...domain.errors import QuakecastError

MIB = 2**20

MAX_BYTES = 1024 * MIB  # also for a workbook once unpacked
MAX_ROWS = 3_000_000
MAX_ELEMENT_BYTES = 64 * MIB  # one event in XML, with its picks and amplitudes
MAX_TITLE_LINES = 500  # above a table's header
MAX_WORKBOOK_MEMORY_BYTES = 3072 * MIB
MAX_WORKBOOK_SECONDS = 300


def check_bytes(count: int, what: str = "it is") -> None:
    if count > MAX_BYTES:
        raise QuakecastError(f"{what} over the limit of {MAX_BYTES // MIB:,} MiB. Split it into smaller files.")


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise QuakecastError(f"it is over the limit of {MAX_ROWS:,} rows. Split it into smaller files.")


def check_element_bytes(count: int) -> None:
    if count > MAX_ELEMENT_BYTES:
        raise QuakecastError(
            f"one event or row of its XML is over the limit of {MAX_ELEMENT_BYTES // MIB} MiB. "
            "Export it without picks and arrivals."
        )
