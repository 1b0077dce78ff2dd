"""Values of parsed JSON, as the readers of its layouts need them."""

from collections.abc import Iterable
from typing import Any

from ....domain.errors import QuakecastError


def text_of(value: Any) -> str:
    """A value as a cell. JSON can spell half a character, which could not be stored, so that becomes `?`."""
    return "" if value is None else str(value).encode(errors="replace").decode()


def refuse_seconds(times: Iterable[Any]) -> None:
    """Refuse times that count seconds. As milliseconds, they would all fall within weeks of 1 January 1970."""
    counts = [abs(time) for time in times if isinstance(time, int | float)]
    if counts and 1e8 < max(counts) < 4e9:
        raise QuakecastError("its times seem to count seconds from 1970, not milliseconds. Export it as CSV.")
