"""GeoJSON as ComCat writes it, and EMSC's variant."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....domain.errors import QuakecastError
from ..containers import limits
from ..raw_rows import RawRows, each_distinct, standard_layout
from ..values.numerals import NUMBER_FIELDS
from ..values.times import TIME_FIELDS
from .json_values import refuse_seconds, text_of

_COMCAT = standard_layout("ComCat GeoJSON", "usgs")
_EMSC = standard_layout("EMSC GeoJSON", "emsc")
_LARGEST_MILLISECONDS = 2.5e14  # about the year 9900


class Feature(NamedTuple):
    """What is needed of a GeoJSON feature. Its values are as parsed, and may be of any type."""

    source_id: Any = None
    aliases: Any = None
    time: Any = None
    updated: Any = None
    longitude: Any = None
    latitude: Any = None
    depth_km: Any = None
    magnitude: Any = None
    magnitude_type: Any = None
    place: Any = None
    event_type: Any = None
    status: Any = None
    from_emsc: bool = False


def condense(node: dict[str, Any]) -> Any:
    """A Feature in place of each feature as it is parsed, since all of it would take ten times the memory."""
    if "geometry" not in node and node.get("type") != "Feature":
        return node
    properties = _object_in(node, "properties")
    point = _object_in(node, "geometry").get("coordinates")
    coordinates = point if isinstance(point, list) else []
    longitude, latitude, depth_km = [*coordinates, None, None, None][:3]
    get = properties.get
    return Feature(
        source_id=get("unid") or node.get("id") or get("id"),
        aliases=get("ids"),
        time=get("time"),
        updated=get("updated", get("lastupdate")),
        longitude=longitude,
        latitude=latitude,
        depth_km=get("depth", depth_km),  # EMSC's third coordinate is a height
        magnitude=get("mag", get("magnitude")),
        magnitude_type=get("magType", get("magtype")),
        place=get("place", get("flynn_region")),
        event_type=get("type", get("evtype")),
        status=get("status"),
        from_emsc="unid" in properties,
    )


def features_in(document: Any) -> list[Feature] | None:
    """The features of a document that was parsed with `condense`, or None if it is not GeoJSON."""
    if isinstance(document, Feature):
        return [document]
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        return None
    status = str(_object_in(document, "metadata").get("status", 200))
    if not status.startswith("2"):
        raise QuakecastError(f"it is a service's error reply (status {status[:40]}). Download it again.")
    return [feature if isinstance(feature, Feature) else Feature() for feature in document["features"]]


def raw_features(features: list[Feature]) -> RawRows:
    """One raw row for each feature."""
    limits.check_rows(len(features))
    refuse_seconds(time for feature in features[:100] for time in (feature.time, feature.updated))
    cells = {}
    for position, name in enumerate(Feature._fields):
        values = [feature[position] for feature in features]
        if name in TIME_FIELDS:
            cells[name] = _times(values)
        elif name in NUMBER_FIELDS:
            cells[name] = _numbers(values)
        elif name != "from_emsc":
            cells[name] = _texts(values)
    layout = _EMSC if any(feature.from_emsc for feature in features) else _COMCAT
    return RawRows(layout, np.arange(1, len(features) + 1), cells, numbered_by_event=True)


def _object_in(node: dict[str, Any], key: str) -> dict[str, Any]:
    value = node.get(key)
    return value if isinstance(value, dict) else {}


def _texts(values: list[Any]) -> NDArray[Any]:
    return np.fromiter(map(text_of, values), dtype=object, count=len(values))


def _numbers(values: list[Any]) -> NDArray[Any]:
    """Numbers where all are such; else text, for the common rules to judge."""
    if set(map(type, values)) <= {int, float, type(None)}:
        try:
            return np.array(values, dtype=np.float64)
        except OverflowError:
            pass
    return _texts(values)


def _times(values: list[Any]) -> NDArray[Any]:
    """ComCat counts milliseconds from 1970; others write times out."""
    cells = _numbers(values)
    if cells.dtype == object:
        return each_distinct(cells, _written_time)
    milliseconds = np.where(np.abs(cells) < _LARGEST_MILLISECONDS, cells, np.nan)
    return milliseconds.astype("datetime64[ms]").astype("datetime64[us]")


def _written_time(cell: str) -> str:
    is_count = cell.removeprefix("-").isdecimal() and len(cell) < 15
    return str(np.datetime64(int(cell), "ms")) if is_count else cell
