"""Asks ComCat, or any FDSN event service, for the events of a selection."""

from datetime import datetime, timedelta

from ...domain.errors import QuakecastError
from ...domain.progress import Progress
from ...domain.settings.models import FeedSettings, Selection, Source
from ..formats import Reading, read_bytes
from . import http
from .http import FeedError, Reply

_ROW_LIMIT = 20_000  # ComCat refuses more; some other centres cut a reply there without a word


class _RefusedError(FeedError):
    """HTTP 400: the service does not take this query."""


class Client:
    def __init__(self, source: Source, settings: FeedSettings, progress: Progress) -> None:
        self._url = f"{(source.url or '').removesuffix('/query')}/query"
        self.is_comcat, self._settings, self._progress = source.kind == "comcat", settings, progress
        # Only GeoJSON lists all of an event's ids. Elsewhere QuakeML has types and an end mark, which text lacks.
        self._formats = (
            [{"format": "geojson", "includedeleted": "true"}] if self.is_comcat else [{}, {"format": "text"}]
        )
        self.server_time: datetime | None = None  # of its first reply

    def events(self, selection: Selection, start: datetime, end: datetime) -> list[Reading]:
        while True:
            try:
                return self._fetch(selection, start, end, {})
            except _RefusedError:
                if len(self._formats) == 1:
                    raise
                self._formats.pop(0)

    def revisions(self, selection: Selection, start: datetime, end: datetime, since: datetime) -> list[Reading]:
        """The events touched since a time. A standard service need not offer that."""
        try:
            return self._fetch(selection, start, end, {"updatedafter": _stamp(since)})
        except _RefusedError:
            if self.is_comcat:
                raise
            return []

    def _fetch(self, selection: Selection, start: datetime, end: datetime, more: dict[str, str]) -> list[Reading]:
        query = {"starttime": _stamp(start), "endtime": _stamp(end), "minmagnitude": f"{selection.min_magnitude:g}"}
        readings = []
        for box in _box_queries(selection):
            found = http.get(
                self._url, self._formats[0] | query | box | more, self._read, self._settings, self._progress
            )
            if found is None:
                return self._fetch_halves(selection, start, end, more)
            readings += found
        return readings

    def _fetch_halves(
        self, selection: Selection, start: datetime, end: datetime, more: dict[str, str]
    ) -> list[Reading]:
        """Both ends of a window are included, so the halves share their boundary and leave no gap."""
        if end - start < timedelta(hours=1):
            raise FeedError(f"{self._url}: it finds too many events even in the hour from {_stamp(start)}")
        middle = (start + (end - start) / 2).replace(microsecond=0)
        return self._fetch(selection, start, middle, more) + self._fetch(selection, middle, end, more)

    def _read(self, reply: Reply) -> list[Reading] | None:
        """None when the window holds too many events."""
        self.server_time = self.server_time or reply.date
        if reply.status == 413 or (reply.status == 400 and b"exceeds search limit" in reply.body):
            return None
        if reply.status == 204:
            return []
        if reply.status != 200:
            raise (_RefusedError if reply.status == 400 else FeedError)(f"{self._url}: {reply}")
        if reply.body.lstrip().startswith(b"#") and not (reply.has_stated_end or reply.body.endswith(b"\n")):
            raise QuakecastError("the reply was cut short")
        reading = read_bytes(reply.body, "the reply")
        return None if not self.is_comcat and reading.rows >= _ROW_LIMIT else [reading]


def _box_queries(selection: Selection) -> list[dict[str, str]]:
    """The standard stops at 180 degrees, so a box across the date line is asked for in two."""
    south, north, west, east = selection.box
    if north - south == 180 and east - west == 360:
        return [{}]
    spans = [(west, min(east, 180)), (max(west, 180) - 360, east - 360)]
    names = ("minlatitude", "maxlatitude", "minlongitude", "maxlongitude")
    return [
        {name: f"{edge:g}" for name, edge in zip(names, (south, north, *span), strict=True)}
        for span in spans
        if span[0] < span[1]
    ]


def _stamp(moment: datetime) -> str:
    return moment.isoformat(timespec="seconds")
