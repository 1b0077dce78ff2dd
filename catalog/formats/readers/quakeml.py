"""QuakeML: each event's preferred origin and magnitude."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ..containers.markup import root_name, split_tag, stream
from ..raw_rows import RawRows, RawRowsBuilder, standard_layout
from ..reading import ReadOptions
from ..values.scales import Magnitude, best_magnitude

_LAYOUT = standard_layout("QuakeML", "quakeml")
_ANSS = "{http://anss.org/xmlns/catalog/0.1}"
_ID_IN_QUERY = re.compile(r"ev(?:ent)?_?id=([^&]+)", re.IGNORECASE)
_NOTHING = Element("nothing")


class _Row(NamedTuple):
    source_id: str
    time: str
    latitude: str
    longitude: str
    depth_km: str  # in metres, as yet
    magnitude: str
    magnitude_type: str
    place: str
    event_type: str
    updated: str


def is_quakeml(data: bytes) -> bool:
    """Whether the text is XML with QuakeML's root element."""
    return root_name(data).lower() == "quakeml"


def read_quakeml(data: bytes, options: ReadOptions) -> RawRows:
    """One raw row for each event."""
    builder = RawRowsBuilder(_LAYOUT, _Row._fields)
    for number, (_, event) in enumerate(stream(data, "event"), 1):
        builder.add(number, _row(event))
    raw = builder.build()
    raw.depth_unit = "m"
    raw.numbered_by_event = True
    return raw


def _row(event: Element) -> _Row:
    namespace = split_tag(event.tag)[0]
    value, creation = namespace + "value", namespace + "creationInfo"
    origins = event.findall(namespace + "origin") or [_NOTHING]
    origin = _preferred(origins, event.findtext(namespace + "preferredOriginID", ""))
    if origin is None:
        origin = origins[0]
    magnitude, scale = _magnitude(event, origin, namespace)
    modified = _inner(event, creation, namespace + "modificationTime")
    return _Row(
        source_id=_event_id(event),
        time=_inner(origin, namespace + "time", value),
        latitude=_inner(origin, namespace + "latitude", value),
        longitude=_inner(origin, namespace + "longitude", value),
        depth_km=_inner(origin, namespace + "depth", value),
        magnitude=magnitude,
        magnitude_type=scale,
        place=_inner(event, namespace + "description", namespace + "text"),
        event_type=event.findtext(namespace + "type", ""),
        updated=modified or _inner(event, creation, namespace + "creationTime"),
    )


def _magnitude(event: Element, origin: Element, namespace: str) -> tuple[str, str]:
    """The value and scale of the preferred magnitude. Where none is named, the first may be a saturated mb."""

    def value_and_scale(element: Element) -> tuple[str, str]:
        return _inner(element, namespace + "mag", namespace + "value"), element.findtext(namespace + "type", "")

    elements = event.findall(namespace + "magnitude")
    preferred = _preferred(elements, event.findtext(namespace + "preferredMagnitudeID", ""))
    if preferred is not None:
        return value_and_scale(preferred)
    magnitudes = [
        Magnitude(*value_and_scale(element), author=element.findtext(namespace + "originID", "").strip())
        for element in elements
    ]
    best = best_magnitude(magnitudes, authors=[origin.get("publicID", "")])
    return best.value, best.scale


def _preferred(choices: list[Element], wanted_id: str) -> Element | None:
    """The only origin or magnitude, or the one that the event names."""
    if len(choices) == 1:
        return choices[0]
    return next((choice for choice in choices if choice.get("publicID") == wanted_id.strip()), None)


def _inner(parent: Element, tag: str, inner_tag: str) -> str:
    """Two plain look-ups stay in C, where a path would not."""
    child = parent.find(tag)
    return "" if child is None else child.findtext(inner_tag, "").strip()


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
