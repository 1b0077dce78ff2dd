"""A program that turns the workbook or Parquet file on its input into text on its output.

Their parsers are native code, which a damaged file can make abort or take all memory, so they run apart from
the daemon. This imports nothing of quakecast's, so that it starts at once.

    converter.py MOST_MEMORY_BYTES MOST_OUTPUT_BYTES workbook
    converter.py MOST_MEMORY_BYTES MOST_OUTPUT_BYTES parquet SCRATCH_FOLDER
"""

import io
import json
import resource
import shutil
import sys
from contextlib import suppress
from pathlib import Path

TOO_LARGE = 3  # the exit code for output over its limit


def main() -> None:
    """Convert the input, within the limits that the arguments give."""
    most_memory_bytes, most_output_bytes, kind, *folder = sys.argv[1:]
    _limit(resource.RLIMIT_CORE, 0)
    _limit(resource.RLIMIT_AS, int(most_memory_bytes))
    if kind == "workbook":
        _write_workbook(int(most_output_bytes))
    else:
        _write_parquet(int(most_output_bytes), Path(*folder))


def _limit(kind: int, most: int) -> None:
    with suppress(ValueError):  # a lower limit holds already, or the system has none
        resource.setrlimit(kind, (most, most))


def _write_workbook(most_bytes: int) -> None:
    """One line of JSON for each row: the sheet's number and name, the row's number, and its cells as text."""
    from python_calamine import CalamineWorkbook

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    written = 0
    for sheet, name in enumerate(workbook.sheet_names, 1):
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for number, row in enumerate(rows, 1):
            written += sys.stdout.write(json.dumps([sheet, name, number, [_text(cell) for cell in row]]) + "\n")
            if written > most_bytes:  # one long string, shared by many cells, packs very small
                sys.exit(TOO_LARGE)


def _text(cell: object) -> str:
    """A workbook has only floats, but an id or a year must not end in `.0`."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)


def _write_parquet(most_bytes: int, folder: Path) -> None:
    """The table as CSV, with zoned times in UTC."""
    import duckdb

    packed, unpacked = folder / "table.parquet", folder / "table.csv"
    packed.write_bytes(sys.stdin.buffer.read())
    _limit(resource.RLIMIT_FSIZE, most_bytes + 1)
    settings = {"threads": 1, "autoinstall_known_extensions": False, "temp_directory": str(folder)}
    connection = duckdb.connect(config=settings)
    connection.execute("SET TimeZone = 'UTC'")
    try:
        connection.read_parquet(str(packed)).write_csv(str(unpacked), header=True)
    except duckdb.Error as error:
        sys.exit(TOO_LARGE if "File too large" in str(error) else 1)
    with unpacked.open("rb") as file:
        shutil.copyfileobj(file, sys.stdout.buffer)


if __name__ == "__main__":
    main()
