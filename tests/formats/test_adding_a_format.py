"""The example reader in docs/developing/adding-a-format.md works as that page says."""

import gzip
import re
import textwrap
from datetime import datetime
from pathlib import Path

from quakecast.catalog.formats import files
from quakecast.catalog.formats.registry import TEXT_READERS, Reader
from support.forms import read

PAGE = Path(__file__).parents[2] / "docs" / "developing" / "adding-a-format.md"


def test_the_documented_reader_gets_unpacking_decoding_and_checks_for_nothing(monkeypatch):
    example = {}
    exec(textwrap.dedent(re.search(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL)[1]), example)
    monkeypatch.setattr(files, "TEXT_READERS", [Reader(example["is_example"], example["read_example"]), *TEXT_READERS])
    text = "EQ 2008-05-12T06:28:04 31°00′N 103.4 8\r\nEQ 2010-04-13T23:49:40 33.1 96.7 7.1\r\nnoise\r\n"

    reading = read(gzip.compress(text.encode("utf-16")))

    assert (reading.source, reading.reports.time[0]) == ("example", datetime(2008, 5, 12, 6, 28, 4))
    assert list(reading.reports.latitude) == [31, 33.1]
    assert [(skip.line, skip.reason) for skip in reading.skipped] == [(3, "not an EQ line")]
