"""Loopback stand-ins for ComCat, a plain FDSN event service and CENC's rapid list, with the failures that they show."""

import json
import threading
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

_STANDARD = {"starttime", "endtime", "minmagnitude", "format"}
_STANDARD |= {f"{end}{axis}" for end in ("min", "max") for axis in ("latitude", "longitude")}
_WEB_PAGE = b"<!DOCTYPE html><html><body>Under maintenance</body></html>"
_CANNED = {
    "html": (200, _WEB_PAGE),
    "empty": (200, b'{"type": "FeatureCollection", "features": []}'),
    "204": (204, b""),
}


class Service:
    """ComCat. A quake is listed from its `time` on, or from its `listed_at` if it has that attribute.

    `failures` are served to the next requests, one each, and `failure` to all after them. `overloaded(query)` says
    which queries get a 504. No quake later than `frozen_at` is listed. A deleted quake with the attribute `nameless`
    is listed with its time and place but no id, and one whose latitude is None has no geometry.
    """

    def __init__(self, quakes):
        self.quakes = {quake.id: quake for quake in quakes}
        self.clock = lambda: datetime.now(UTC).replace(tzinfo=None)
        self.formats = {"geojson"}
        self.parameters = _STANDARD | {"updatedafter", "includedeleted"}
        self.limit = 20_000
        self.failures, self.failure = [], None
        self.overloaded = lambda query: False
        self.frozen_at = datetime.max
        self.modified_at = None
        self.requests = []
        self.closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.service = self
        self.url = f"http://127.0.0.1:{self._server.server_port}/fdsnws/event/1"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()

    def as_plain_fdsn(self, *formats):
        self.formats, self.parameters = set(formats), _STANDARD

    def add(self, quake):
        self.quakes[quake.id] = quake

    def revise(self, quake_id, **changes):
        quake = self.quakes.pop(quake_id)
        vars(quake).update(changes, updated=self.clock())
        self.add(quake)

    def answer(self, query):
        form = query.get("format", "xml")
        if set(query) - self.parameters or form not in self.formats:
            return 400, b"Error 400: Bad Request\n\nUnknown parameter."
        if self.overloaded(query):
            return 504, _WEB_PAGE
        found = self._matching(query)
        if len(found) > self.limit:
            if form != "geojson":
                return 413, b"Error 413: Request Entity Too Large"
            return 400, f"Error 400: Bad Request\n\n{len(found)} matching events exceeds search limit".encode()
        if form == "geojson":
            return 200, json.dumps({"type": "FeatureCollection", "features": [_feature(q) for q in found]}).encode()
        return (200, (_text if form == "text" else quakeml)(found).encode()) if found else (204, b"")

    def _listed(self, start, end):
        """Newest first."""
        now = self.clock()
        end = min(end, now, self.frozen_at)
        found = [
            q for q in list(self.quakes.values()) if start <= q.time <= end and getattr(q, "listed_at", now) <= now
        ]
        return sorted(found, key=lambda quake: quake.time, reverse=True)

    def _matching(self, query):
        now = self.clock()
        start, end, since = (
            datetime.fromisoformat(query[name]) if name in query else default
            for name, default in (("starttime", now - timedelta(30)), ("endtime", now), ("updatedafter", datetime.min))
        )
        limits = [(name[:3], name[3:], float(limit)) for name, limit in query.items() if name[:3] in ("min", "max")]

        def matches(quake):
            values = [(side, getattr(quake, name), limit) for side, name, limit in limits]
            return all(
                value is None or (value >= limit if side == "min" else value <= limit) for side, value, limit in values
            )

        shows_deleted = query.get("includedeleted") == "true"
        listed = self._listed(start, end)
        return [q for q in listed if q.updated >= since and (shows_deleted or not q.deleted) and matches(q)]


class CencList(Service):
    """CENC's rapid list: the newest `limit` quakes, in Beijing time. `body` replaces the reply.

    It states `modified_at`, if that is set, as the time of its file.
    """

    def __init__(self, quakes):
        super().__init__(quakes)
        self.url = self.url.replace("/fdsnws/event/1", "/data/data.json")
        self.limit, self.body = 700, None

    def answer(self, query):
        if query:
            return 400, b"It takes no parameters."
        listed = [quake for quake in self._listed(datetime.min, datetime.max) if not quake.deleted]
        rows = [
            {
                "id": quake.id,
                "time": f"{quake.time + timedelta(hours=8):%Y-%m-%d %H:%M:%S}",
                "latitude": quake.latitude,
                "longitude": quake.longitude,
                "depth": quake.depth_km,
                "magnitude": quake.magnitude,
                "location": quake.place,
            }
            for quake in listed[: self.limit]
        ]
        return 200, self.body or json.dumps(rows, ensure_ascii=False).encode()


def span(query):
    """The width of a request's window."""
    return datetime.fromisoformat(query["endtime"]) - datetime.fromisoformat(query["starttime"])


def as_in_2026(query):
    """For `overloaded`: the real service fails every query for deletions, and every window of over twenty years."""
    return "includedeleted" in query or span(query) > timedelta(days=20 * 365.25)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        service, query = self.server.service, dict(parse_qsl(urlsplit(self.path).query))
        service.requests.append(query)
        failure = service.failures.pop(0) if service.failures else service.failure
        with suppress(OSError):
            self._serve(service, failure, *service.answer(query))

    def _serve(self, service, failure, status, body):
        if failure is None:
            self._send(status, body, {"Content-Length": len(body)})
        elif failure == "slow":
            service.closing.wait()
        elif failure == "dripping headers":
            self._drip(service, b"HTTP/1.0 200 OK\r\nX-Drip: ")
        elif failure == "dripping":
            self._drip(service, b"HTTP/1.0 200 OK\r\n\r\n{")
        elif failure == "cut":
            self._send(status, body[: len(body) // 2], {"Content-Length": len(body)})
        elif failure == "cut unmarked":
            self._send(status, body[:-9], {})
        elif failure != "down":
            code, _, pause = failure.partition(" ")  # such as "503", or "429 60" with a Retry-After
            status, body = _CANNED.get(failure) or (int(code), _WEB_PAGE)
            self._send(status, body, {"Content-Length": len(body)} | ({"Retry-After": pause} if pause else {}))

    def _drip(self, service, opening):
        self.wfile.write(opening)
        while not service.closing.wait(0.05):
            self.wfile.write(b" ")

    def _send(self, status, body, headers):
        self.send_response(status)
        if modified_at := self.server.service.modified_at:
            self.send_header("Last-Modified", format_datetime(modified_at.replace(tzinfo=UTC), usegmt=True))
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def date_time_string(self, timestamp=None):
        return format_datetime(self.server.service.clock().replace(tzinfo=UTC), usegmt=True)

    def log_message(self, *_):
        pass


def _feature(quake):
    def milliseconds(moment):
        return (moment - datetime(1970, 1, 1)) // timedelta(milliseconds=1)

    point = {"type": "Point", "coordinates": [quake.longitude, quake.latitude, quake.depth_km]}
    properties = {"ids": f",{','.join([*quake.aliases, quake.id])},", "updated": milliseconds(quake.updated)}
    values = {"time": milliseconds(quake.time), "mag": quake.magnitude, "type": quake.type}
    if quake.deleted and hasattr(quake, "nameless"):
        properties |= values | {"ids": None, "status": "deleted"}
        return {"type": "Feature", "id": "", "geometry": point, "properties": properties}
    if quake.deleted:
        return {"type": "Feature", "id": quake.id, "geometry": None, "properties": properties | {"status": "deleted"}}
    properties |= values | {"magType": quake.magnitude_type, "place": quake.place, "status": "reviewed"}
    geometry = None if quake.latitude is None else point
    return {"type": "Feature", "id": quake.id, "geometry": geometry, "properties": properties}


def _text(quakes):
    header = "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|Magnitude|"
    return f"{header}MagAuthor|EventLocationName\n" + "".join(
        f"{q.id}|{q.time.isoformat()}|{q.latitude}|{q.longitude}|{q.depth_km}|||||{q.magnitude_type}|{q.magnitude}||"
        f"{q.place}\n"
        for q in quakes
    )


def quakeml(quakes):
    events = "".join(
        f'<event publicID="smi:test/event/{q.id}"><type>{q.type}</type><origin publicID="smi:test/origin/{q.id}">'
        f"<time><value>{q.time.isoformat()}Z</value></time><latitude><value>{q.latitude}</value></latitude>"
        f"<longitude><value>{q.longitude}</value></longitude><depth><value>{q.depth_km * 1000}</value></depth></origin>"
        f'<magnitude publicID="smi:test/magnitude/{q.id}"><mag><value>{q.magnitude}</value></mag>'
        f"<type>{q.magnitude_type}</type></magnitude></event>"
        for q in quakes
    )
    spaces = 'xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2"'
    return f'<q:quakeml {spaces}><eventParameters publicID="smi:test">{events}</eventParameters></q:quakeml>'
