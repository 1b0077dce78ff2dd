"""Walks through a long span of time in windows that are narrow enough for the service."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import timedelta

from .feed import Listing, Query
from .http import FeedError, OverloadedError, Retry, TooManyEventsError

log = logging.getLogger(__name__)

_NARROWING = 4  # each failure may cost a full timeout, so the window shrinks fast
_SUCCESSES_BEFORE_WIDENING = 8
_NARROWEST_FOR_SWARMS = timedelta(hours=1)


class WindowWalk:
    """Asks for a query piece by piece, oldest first, and learns how wide a window may be.

    `width` is that width, or None while no window has been too wide. A 503, a 504 or a timeout narrows the window
    down to `narrowest`. There it counts as an outage, and `retry` says whether to try again.
    """

    def __init__(
        self, fetch: Callable[[Query, Retry], Listing], width: timedelta | None, narrowest: timedelta, retry: Retry
    ) -> None:
        self.width = width
        self._fetch = fetch
        self._narrowest = narrowest
        self._retry = retry

    def listings(self, query: Query) -> Iterator[Listing]:
        """The pieces. Both ends of a window are included, so neighbours share a boundary and leave no gap."""
        start, successes = query.start, 0
        while start < query.end:
            widening = successes == _SUCCESSES_BEFORE_WIDENING
            span = query.end - start
            if self.width:
                span = min(span, 2 * self.width if widening else self.width)
            listing = self._fetch_or_narrow(replace(query, start=start, end=start + span))
            if listing is None:
                successes = 0
                continue
            successes = 0 if widening else successes + 1
            self.width = self.width and max(self.width, span)
            start += span
            yield listing

    def _fetch_or_narrow(self, query: Query) -> Listing | None:
        span = query.end - query.start
        may_narrow = span > self._narrowest
        retry = Retry.UNLESS_OVERLOADED if may_narrow and self._retry is Retry.ALWAYS else self._retry
        narrower = timedelta(seconds=span.total_seconds() // _NARROWING)
        try:
            return self._fetch(query, retry)
        except TooManyEventsError as error:
            if span < _NARROWEST_FOR_SWARMS:
                raise FeedError(f"{error}, even for the hour from {query.start:%Y-%m-%d %H:%M}") from None
            self.width = narrower
        except OverloadedError as error:
            if not may_narrow:
                raise
            log.debug("%s; narrowing the window from %d days", error, span.days)
            self.width = max(narrower, self._narrowest)
        return None
