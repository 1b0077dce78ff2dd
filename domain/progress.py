"""How long work reports that it is alive."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


class Progress:
    """Reports nothing. The command line and the daemon override it."""

    def beat(self) -> None:
        """Called between small steps. It may raise, to end the work at a safe point."""

    def track(self, steps: Sequence[T], label: str) -> Iterator[T]:
        for step in steps:
            self.beat()
            yield step
