"""QuakeML: each event's preferred origin and magnitude."""

import re
from xml.etree.ElementTree import Element

import numpy as np

from . import limits
from .draft import Draft, columns_of, standard_layout
from .markup import split_tag, stream

_LAYOUT = standard_layout("QuakeML", "quakeml")
_ANSS = "{http://anss.org/xmlns/catalog/0.1}"
_ID_IN_QUERY = re.compile(r"ev(?:ent)?_?id=([^&]+)", re.IGNORECASE)
_NOTHING = Element("nothing")


def read_quakeml(data: bytes) -> Draft:
    rows = []
    for _, event in stream(data, "event"):
        rows.append(_row(event))
        limits.check_rows(len(rows))
    names = list(_row(_NOTHING))
    cells = columns_of(names, [tuple(row.values()) for row in rows])
    return Draft(_LAYOUT, np.arange(1, len(rows) + 1), cells, depth_units_per_km=1000.0)


def _row(event: Element) -> dict[str, str]:
    namespace = split_tag(event.tag)[0]

    def text(parent: Element, name: str) -> str:
        return parent.findtext(namespace + name, "").strip()

    def inner(parent: Element, name: str, inner_name: str = "value") -> str:
        child = parent.find(namespace + name)
        return "" if child is None else text(child, inner_name)

    def preferred(name: str, public_id: str) -> Element:
        choices = event.findall(namespace + name) or [_NOTHING]
        return next((choice for choice in choices if choice.get("publicID") == public_id), choices[0])

    origin = preferred("origin", text(event, "preferredOriginID"))
    magnitude = preferred("magnitude", text(event, "preferredMagnitudeID"))
    return {
        "source_id": _event_id(event),
        "time": inner(origin, "time"),
        "latitude": inner(origin, "latitude"),
        "longitude": inner(origin, "longitude"),
        "depth_km": inner(origin, "depth"),
        "magnitude": inner(magnitude, "mag"),
        "magnitude_type": text(magnitude, "type"),
        "place": inner(event, "description", "text"),
        "event_type": text(event, "type"),
        "updated": inner(event, "creationInfo", "modificationTime")
        or inner(event, "creationInfo", "creationTime"),
    }


def _event_id(event: Element) -> str:
    """The id that the same centre gives in its other formats, so that their reports are known as one."""
    network, code = event.get(_ANSS + "eventsource"), event.get(_ANSS + "eventid")
    if network and code:
        return network.lower() + code
    public_id = event.get("publicID", "")
    if match := _ID_IN_QUERY.search(public_id):
        return match[1]
    last = public_id.rpartition("/")[2].removesuffix(".quakeml")
    return last if re.search(r"\d", last) else public_id
