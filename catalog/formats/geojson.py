"""GeoJSON as ComCat writes it, and EMSC's variant."""

import json
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.errors import QuakecastError
from . import limits
from .draft import Draft, each_distinct, standard_layout
from .numerals import NUMBER_FIELDS
from .times import TIME_FIELDS

_COMCAT = standard_layout("ComCat GeoJSON", "usgs")
_EMSC = standard_layout("EMSC GeoJSON", "emsc")
_LARGEST_MILLISECONDS = 2.5e14  # about the year 9900


class _Feature(NamedTuple):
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


def read_geojson(data: bytes) -> Draft:
    features = _features(data)
    limits.check_rows(len(features))
    cells = {}
    for position, name in enumerate(_Feature._fields[:-1]):
        convert = _times if name in TIME_FIELDS else _numbers if name in NUMBER_FIELDS else _texts
        cells[name] = convert([feature[position] for feature in features])
    _refuse_seconds([value for feature in features[:100] for value in (feature.time, feature.updated)])
    layout = _EMSC if any(feature.from_emsc for feature in features) else _COMCAT
    return Draft(layout, np.arange(1, len(features) + 1), cells, numbered_by_event=True)


def _features(data: bytes) -> list[_Feature]:
    try:
        document = json.loads(data, object_hook=_condense)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise QuakecastError(f"its JSON is damaged or cut short at {where}. Download it again.") from None
    except (ValueError, RecursionError):
        document = None
    if isinstance(document, _Feature):
        return [document]
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        raise QuakecastError("it is JSON, but not a GeoJSON collection of events. Export GeoJSON or CSV.")
    metadata = document.get("metadata")
    status = str(metadata.get("status", 200) if isinstance(metadata, dict) else 200)
    if not status.startswith("2"):
        raise QuakecastError(f"it is a service's error reply (status {status[:40]}). Download it again.")
    return [feature if isinstance(feature, _Feature) else _Feature() for feature in document["features"]]


def _refuse_seconds(times: list[Any]) -> None:
    """Seconds taken for milliseconds would put a whole catalogue within weeks of 1 January 1970."""
    counts = [abs(time) for time in times if isinstance(time, int | float)]
    if counts and 1e8 < max(counts) < 4e9:
        raise QuakecastError("its times seem to count seconds from 1970, not milliseconds. Export it as CSV.")


def _condense(node: dict[str, Any]) -> Any:
    """Keep only what is needed of each feature as it is parsed: the whole would take ten times the memory."""
    if "geometry" not in node and node.get("type") != "Feature":
        return node
    properties, geometry = (
        part if isinstance(part, dict) else {} for part in map(node.get, ("properties", "geometry"))
    )
    point = geometry.get("coordinates")
    longitude, latitude, depth_km = [*(point if isinstance(point, list) else []), None, None, None][:3]
    get = properties.get
    return _Feature(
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


def _texts(values: list[Any]) -> NDArray[Any]:
    """JSON can spell half a character, which nothing downstream could store."""
    texts = ("" if value is None else str(value).encode(errors="replace").decode() for value in values)
    return np.fromiter(texts, dtype=object, count=len(values))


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
    return np.where(np.abs(cells) < _LARGEST_MILLISECONDS, cells, np.nan).astype("M8[ms]").astype("M8[us]")


def _written_time(cell: str) -> str:
    counted = cell.removeprefix("-").isdecimal() and len(cell) < 15
    return str(np.datetime64(int(cell), "ms")) if counted else cell
