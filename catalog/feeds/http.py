"""One request to an event service, with timeouts, a deadline and bounded retries."""

import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from enum import Enum, auto
from itertools import count
from typing import TypeVar

import requests
import urllib3

from ... import __version__
from ...domain.errors import QuakecastError
from ...domain.progress import Progress
from ...domain.settings.sources import FeedSettings

T = TypeVar("T")

_MAX_BYTES = 300_000_000
_TEMPORARY_STATUSES = (408, 429, 500, 502, 503, 504)
_OVERLOAD_STATUSES = (503, 504)
_BEAT_SECONDS = 0.2


class FeedError(QuakecastError):
    """A feed gave nothing that can be trusted."""


class TooManyEventsError(FeedError):
    """The window holds more events than the service will list at once."""


class OverloadedError(FeedError):
    """A 503, a 504 or a timeout. The service may be down, or the query too heavy for it."""


class Retry(Enum):
    """When a request that failed for a temporary cause is sent again."""

    ALWAYS = auto()
    UNLESS_OVERLOADED = auto()  # the caller will narrow the query; ComCat's gateway caches a 504
    NEVER = auto()


@dataclass(frozen=True)
class Reply:
    """An HTTP reply that was read to its end."""

    status: int
    headers: Mapping[str, str]
    body: bytes

    @property
    def has_stated_end(self) -> bool:
        """Whether it has a length or chunks. Without them, a cut body looks like a complete one."""
        return "content-length" in self.headers or "chunked" in self.headers.get("transfer-encoding", "")

    @property
    def date(self) -> datetime | None:
        """The time by the server's clock, if it gives one."""
        return _http_date(self.headers.get("date", ""))

    @property
    def last_modified(self) -> datetime | None:
        """When the file was last written, if the server says."""
        return _http_date(self.headers.get("last-modified", ""))

    @property
    def retry_after_seconds(self) -> float:
        """The pause that the server asks for, or 0."""
        text = self.headers.get("retry-after", "").strip()
        if text.isdecimal():
            return float(text)
        until = _http_date(text)
        return (until - self.date).total_seconds() if until and self.date else 0

    def __str__(self) -> str:
        words = " ".join(self.body[:300].decode("utf-8", "replace").split())
        is_plain_text = bool(words) and not words.startswith("<")
        return f"HTTP {self.status} ({words})" if is_plain_text else f"HTTP {self.status}"


class _TemporaryError(Exception):
    """One attempt failed, and another may succeed."""

    def __init__(self, cause: str, *, overloaded: bool = False, pause_seconds: float = 0) -> None:
        super().__init__(cause)
        self.overloaded = overloaded
        self.pause_seconds = pause_seconds


@dataclass(frozen=True)
class Endpoint:
    """A service's address, and how long to wait for it."""

    url: str
    timeout_seconds: float
    settings: FeedSettings
    progress: Progress

    def get(self, parameters: Mapping[str, str], read: Callable[[Reply], T], retry: Retry) -> T:
        """What `read` makes of the reply.

        A lost connection, a temporary status and a body for which `read` raises QuakecastError may be retried.
        A FeedError from `read` is final.
        """
        retries = 0 if retry is Retry.NEVER else self.settings.retries
        for attempt in count():
            try:
                return self._attempt(parameters, read)
            except _TemporaryError as error:
                if attempt == retries or (error.overloaded and retry is Retry.UNLESS_OVERLOADED):
                    kind = OverloadedError if error.overloaded else FeedError
                    tries = f"; tried {attempt + 1} times" if attempt else ""
                    raise kind(f"{self.url}: {error}{tries}") from None
                self._pause(max(self.settings.retry_seconds * 2**attempt, error.pause_seconds))
        raise AssertionError("unreachable")

    def _attempt(self, parameters: Mapping[str, str], read: Callable[[Reply], T]) -> T:
        try:
            reply = self._download_within_deadline(parameters)
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            raise _network_error(error, self.timeout_seconds) from None
        if reply.status in _TEMPORARY_STATUSES:
            pause_seconds = reply.retry_after_seconds
            if pause_seconds > self.settings.max_retry_after_seconds:
                raise FeedError(f"{self.url}: {reply}; it asks for a pause of {pause_seconds:g} s")
            # A server that names a pause wants fewer requests, not smaller ones.
            overloaded = reply.status in _OVERLOAD_STATUSES and not pause_seconds
            raise _TemporaryError(str(reply), overloaded=overloaded, pause_seconds=pause_seconds)
        try:
            return read(reply)
        except FeedError:
            raise
        except QuakecastError as error:
            raise _TemporaryError(str(error).rstrip(".")) from None

    def _download_within_deadline(self, parameters: Mapping[str, str]) -> Reply:
        """A timeout bounds each wait, but a dripping server never trips it. So a thread reads while we keep time."""
        reply: Future[Reply] = Future()
        abandoned = threading.Event()

        def download() -> None:
            try:
                reply.set_result(self._download(parameters, abandoned))
            except Exception as error:
                reply.set_exception(error)

        threading.Thread(target=download, daemon=True).start()
        # A feed that was given more time for each wait needs it for the reply too.
        extra_seconds = max(self.timeout_seconds - self.settings.timeout_seconds, 0)
        deadline_seconds = self.settings.deadline_seconds + extra_seconds
        deadline = time.monotonic() + deadline_seconds
        try:
            while not wait([reply], timeout=_BEAT_SECONDS).done:
                self.progress.beat()
                if time.monotonic() > deadline:
                    raise OverloadedError(f"{self.url}: no complete reply within {deadline_seconds:g} s")
        finally:
            abandoned.set()
        return reply.result()

    def _download(self, parameters: Mapping[str, str], abandoned: threading.Event) -> Reply:
        headers = {"User-Agent": f"quakecast/{__version__}", "Cache-Control": "no-cache"}
        with requests.get(self.url, parameters, headers=headers, timeout=self.timeout_seconds, stream=True) as response:
            body = bytearray()
            while not abandoned.is_set() and (part := response.raw.read1(1 << 20, decode_content=True)):
                body += part
                if len(body) > _MAX_BYTES:
                    raise TooManyEventsError(f"{self.url}: the reply is over {_MAX_BYTES // 10**6} MB")
            return Reply(response.status_code, response.headers, bytes(body))

    def _pause(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self.progress.beat()
            time.sleep(min(left, _BEAT_SECONDS))


def _network_error(error: BaseException, timeout_seconds: float) -> _TemporaryError:
    if isinstance(error, requests.ConnectTimeout):
        return _TemporaryError(f"cannot connect: no answer for {timeout_seconds:g} s")
    if isinstance(error, requests.Timeout | urllib3.exceptions.ReadTimeoutError):
        return _TemporaryError(f"no answer for {timeout_seconds:g} s", overloaded=True)
    if isinstance(error, urllib3.exceptions.ProtocolError):
        return _TemporaryError("the reply was cut short")
    through_proxy = " to the proxy" if isinstance(error, requests.exceptions.ProxyError) else ""
    while cause := error.__cause__ or error.__context__:
        error = cause
    return _TemporaryError(f"cannot connect{through_proxy}: {getattr(error, 'strerror', None) or error}")


def _http_date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except ValueError:
        return None
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
