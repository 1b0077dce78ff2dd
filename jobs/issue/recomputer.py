"""How `verify` makes an entry of the ledger again."""

from collections.abc import Callable
from dataclasses import dataclass

from ...domain.forecast import Forecast
from ...store.entries import Entry


@dataclass(frozen=True)
class Recomputer:
    """Makes the forecast of an entry again. Only entries of its own version must come out the same."""

    version: str
    forecast: Callable[[Entry], Forecast]
