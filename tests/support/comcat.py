"""A loopback stand-in for ComCat, or for a plain FDSN event service, with the faults that they show."""

import json
import threading
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

_STANDARD = {"starttime", "endtime", "minmagnitude", "format"}
_STANDARD |= {f"{end}{axis}" for end in ("min", "max") for axis in ("latitude", "longitude")}


class Service:
    """`faults` are served to the next requests, one each; `fault` to all after them."""

    def __init__(self, quakes):
        self.quakes = {quake.id: quake for quake in quakes}
        self.clock = lambda: datetime.now(UTC).replace(tzinfo=None)
        self.formats, self.parameters = {"geojson"}, _STANDARD | {"updatedafter", "includedeleted"}
        self.limit, self.faults, self.fault, self.requests = 20_000, [], None, []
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
        found = sorted(self._matching(query), key=lambda quake: quake.time, reverse=True)
        if len(found) > self.limit:
            if form != "geojson":
                return 413, b"Error 413: Request Entity Too Large"
            return 400, f"Error 400: Bad Request\n\n{len(found)} matching events exceeds search limit".encode()
        if form == "geojson":
            return 200, json.dumps({"type": "FeatureCollection", "features": [_feature(q) for q in found]}).encode()
        return (200, (_text if form == "text" else quakeml)(found).encode()) if found else (204, b"")

    def _matching(self, query):
        now = self.clock()
        start, end, since = (
            datetime.fromisoformat(query[name]) if name in query else default
            for name, default in (("starttime", now - timedelta(30)), ("endtime", now), ("updatedafter", datetime.min))
        )
        limits = {name: float(value) for name, value in query.items() if name.startswith(("min", "max"))}
        for quake in list(self.quakes.values()):
            shown = not quake.deleted or query.get("includedeleted") == "true"
            if shown and start <= quake.time <= min(end, now) and quake.updated >= since:
                values = ((name[:3], getattr(quake, name[3:]), limit) for name, limit in limits.items())
                if all(value >= limit if side == "min" else value <= limit for side, value, limit in values):
                    yield quake


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        service, query = self.server.service, dict(parse_qsl(urlsplit(self.path).query))
        service.requests.append(query)
        fault = service.faults.pop(0) if service.faults else service.fault
        with suppress(OSError):
            self._serve(service, fault, *service.answer(query))

    def _serve(self, service, fault, status, body):
        if fault == "slow":
            service.closing.wait()
        elif fault == "dripping headers":
            self._drip(service, b"HTTP/1.0 200 OK\r\nX-Drip: ")
        elif fault == "dripping":
            self._drip(service, b"HTTP/1.0 200 OK\r\n\r\n{")
        elif fault == "cut":
            self._send(status, body[: len(body) // 2], {"Content-Length": len(body)})
        elif fault == "cut unmarked":
            self._send(status, body[:-9], {})
        elif fault != "down":
            empty = b'{"type": "FeatureCollection", "features": []}'
            page = b"<!DOCTYPE html><html><body>Under maintenance</body></html>"
            canned = {"html": (200, page), "empty": (200, empty), "204": (204, b""), None: (status, body)}
            status, body = canned.get(fault) or (int(fault[:3]), page)
            wait = {"Retry-After": fault[4:]} if fault and fault.startswith("429") else {}
            self._send(status, body, {"Content-Length": len(body)} | wait)

    def _drip(self, service, opening):
        self.wfile.write(opening)
        while not service.closing.wait(0.05):
            self.wfile.write(b" ")

    def _send(self, status, body, headers):
        self.send_response(status)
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

    properties = {"ids": f",{','.join([*quake.aliases, quake.id])},", "updated": milliseconds(quake.updated)}
    if quake.deleted:
        return {"type": "Feature", "id": quake.id, "geometry": None, "properties": properties | {"status": "deleted"}}
    properties |= {"time": milliseconds(quake.time), "mag": quake.magnitude, "magType": quake.magnitude_type}
    properties |= {"place": quake.place, "type": quake.type, "status": "reviewed"}
    point = {"type": "Point", "coordinates": [quake.longitude, quake.latitude, quake.depth_km]}
    return {"type": "Feature", "id": quake.id, "geometry": point, "properties": properties}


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
