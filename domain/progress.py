"""How long work shows that it is alive, and how it is stopped."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


class Stopped(BaseException):
    """Ends a job at a safe point. No handler of errors may swallow it."""


class Progress:
    """The progress of jobs. This one shows nothing; the command line and the daemon override it."""

    stopping = False  # once it is set, every job ends at its next beat

    def beat(self) -> None:
        """A sign of life, given between small steps. It may raise, to end the work at a safe point."""
        if self.stopping:
            raise Stopped

    @contextmanager
    def working(self) -> Iterator[None]:
        """A block in which this thread must keep beating."""
        yield

    def track(self, steps: Sequence[T], label: str) -> Iterator[T]:
        """The steps of a long job, with a beat before each."""
        for step in steps:
            self.beat()
            yield step
