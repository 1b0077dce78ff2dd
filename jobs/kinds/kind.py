"""What a kind of forecast must offer. The ledger, the skipping of unchanged scores and `verify` then work for it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import ClassVar

from ...domain.forecast import Forecast
from ...store import scores
from ...store.entries import Entries, Entry
from ...store.records import RecordKey
from ...store.scores import Part, Rows, Scored
from ..context import Context, Errors
from ..issue.models import Models


@dataclass(frozen=True)
class Issue:
    """The forecasts of one kind that go into the ledger together."""

    entries: Entries | None = None
    marks: dict[str, datetime] = field(default_factory=dict)  # by forecaster: nothing is due up to this time
    next_due: datetime | None = None  # when another is due even if no earthquake is reported


@dataclass(frozen=True)
class Scoring:
    """Some scores that are worked out together, and only when their inputs have changed."""

    name: str  # a failure is reported as "method NAME"
    part: Part
    key: RecordKey
    inputs: Callable[[datetime], object]  # all that they depend on, if they count the earthquakes up to that time
    work: Callable[[], tuple[Mapping[str, Rows], datetime]]  # the rows by table, and from when they are final


class ForecastKind(ABC):
    """One kind of forecast, at work with one catalogue and one setup.

    Attributes:
        names: Its values in the ledger's column `kind`.
        error_name: The public name of a failure to issue it.
        follows_polls: Whether it is issued and scored after a poll too, and not only in a cycle.
        parts: The tables of its scores.
    """

    names: ClassVar[tuple[str, ...]]
    error_name: ClassVar[str]
    follows_polls: ClassVar[bool]
    parts: ClassVar[tuple[Part, ...]]

    def __init__(self, models: Models) -> None:
        self.models = models
        self.store = models.store
        self.errors: Errors = {}  # of parts of it, such as one method, that stopped no other part

    @abstractmethod
    def issue(self, context: Context, now: datetime) -> Issue:
        """The forecasts that are due and are not yet in the ledger."""

    def hindcast(self, context: Context) -> None:  # noqa: B027
        """Sees that its stored hindcasts are those of the present model. Most kinds store only their scores."""

    @abstractmethod
    def version(self, entry: Entry) -> str | None:
        """The version that would make this entry today, or None if this program has nothing that makes it."""

    @abstractmethod
    def recompute(self, entry: Entry) -> Forecast | None:
        """An entry of today's version, made again. None if a person made it, so that only its hash can be checked."""

    @abstractmethod
    def scorings(self, context: Context, covered_to: datetime) -> Iterator[Scoring]:
        """The scores of its live forecasts and of its hindcasts. Hindcast scores that are not given are removed."""

    def store_scores(self, context: Context, scored: Sequence[Scored]) -> None:
        """Stores the new scores of each part, inside a transaction. A kind may add what follows from all of them."""
        for each in scored:
            scores.replace(self.store, each)
