"""One request to an event service, with timeouts, a deadline and bounded retries."""

import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TypeVar

import requests
import urllib3

from ... import __version__
from ...domain.errors import QuakecastError
from ...domain.progress import Progress
from ...domain.settings.models import FeedSettings

T = TypeVar("T")

_MAX_BYTES = 300_000_000
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)


class FeedError(QuakecastError):
    """A feed gave nothing that can be trusted."""


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Mapping[str, str]
    body: bytes

    @property
    def has_stated_end(self) -> bool:
        """Without a length or chunks, a cut body looks like a whole one."""
        return "content-length" in self.headers or "chunked" in self.headers.get("transfer-encoding", "")

    @property
    def date(self) -> datetime | None:
        return _http_date(self.headers.get("date", ""))

    @property
    def retry_after_seconds(self) -> float:
        text = self.headers.get("retry-after", "").strip()
        until = _http_date(text)
        return float(text) if text.isdecimal() else (until - self.date).total_seconds() if until and self.date else 0

    def __str__(self) -> str:
        words = " ".join(self.body[:300].decode("utf-8", "replace").split())
        return f"HTTP {self.status}" + ("" if words.startswith("<") or not words else f" ({words})")


def get(
    url: str, query: Mapping[str, str], read: Callable[[Reply], T], settings: FeedSettings, progress: Progress
) -> T:
    """Gives the reply to `read`. A lost connection, a passing status and a body that it cannot read are retried."""
    for attempt in range(settings.retries + 1):
        pause = settings.retry_seconds * 2**attempt
        try:
            reply = _within_deadline(url, query, settings, progress)
            if reply.status not in _PASSING_STATUSES:
                return read(reply)
            fault, pause = str(reply), max(pause, reply.retry_after_seconds)
            if reply.retry_after_seconds > settings.max_retry_after_seconds:
                raise FeedError(f"{url}: {fault}; it asks for a pause of {pause:g} s")
        except FeedError:
            raise
        except QuakecastError as error:
            fault = str(error).rstrip(".")
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            fault = _describe(error, settings)
        if attempt == settings.retries:
            raise FeedError(f"{url}: {fault}; tried {attempt + 1} time{'s' * bool(attempt)}")
        _pause(pause, progress)
    raise AssertionError("unreachable")


def _within_deadline(url: str, query: Mapping[str, str], settings: FeedSettings, progress: Progress) -> Reply:
    """A timeout bounds each wait, but a dripping server never trips it. So a thread reads while we watch the time."""
    reply: Future[Reply] = Future()
    abandoned = threading.Event()

    def download() -> None:
        try:
            agent = {"User-Agent": f"quakecast/{__version__}"}
            with requests.get(url, query, headers=agent, timeout=settings.timeout_seconds, stream=True) as response:
                body = bytearray()
                while not abandoned.is_set() and (part := response.raw.read1(1 << 20, decode_content=True)):
                    body += part
                    if len(body) > _MAX_BYTES:
                        raise FeedError(f"{url}: the reply is over {_MAX_BYTES // 10**6} MB")
                reply.set_result(Reply(response.status_code, response.headers, bytes(body)))
        except Exception as error:
            reply.set_exception(error)

    threading.Thread(target=download, daemon=True).start()
    deadline = time.monotonic() + settings.deadline_seconds
    try:
        while not wait([reply], timeout=0.2).done:
            progress.beat()
            if time.monotonic() > deadline:
                raise FeedError(f"{url}: no whole reply within {settings.deadline_seconds:g} s")
    finally:
        abandoned.set()
    return reply.result()


def _pause(seconds: float, progress: Progress) -> None:
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        progress.beat()
        time.sleep(min(left, 0.2))


def _describe(error: BaseException, settings: FeedSettings) -> str:
    if isinstance(error, requests.Timeout | urllib3.exceptions.ReadTimeoutError):
        return f"no answer for {settings.timeout_seconds:g} s"
    if isinstance(error, urllib3.exceptions.ProtocolError):
        return "the reply was cut short"
    while cause := error.__cause__ or error.__context__:
        error = cause
    return f"cannot connect: {getattr(error, 'strerror', None) or error}"


def _http_date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except ValueError:
        return None
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
