"""Reads fault maps, as GeoJSON or GMT text, and grids of vertical deformation."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from ..domain.errors import QuakecastError
from ..domain.events import Floats
from .formats.containers.charsets import clean_utf8

# The words for each age of last movement, youngest first.
_AGES = {
    "Q4": r"Q[\d-]*4|Qh|holocene|historic|全新世",
    "Q3": r"Q[\d-]*3|Qp3|late pleistocene|late quaternary|晚更新世",
    "Q": r"(?<![a-z])Q|pleistocene|quaternary|更新世|第四纪",
}
_AGE_FIELD = re.compile(r"(?<![a-z])age(?![a-z])|last.?(movement|activ)|活动时代", re.IGNORECASE)
_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)
_OPENS_WITH_NUMBER = re.compile(r'[\s"]*[-+.\d]')
_DECIMAL_COMMAS = re.compile(r"[-+]?\d+,\d+[;\s]+[-+\d]")
_LEAST_FILLED_SHARE = 0.1  # of a grid's nodes; scattered points fill less


class Fault(NamedTuple):
    """One fault of a map."""

    trace: BaseGeometry  # in degrees of longitude and latitude
    age: str  # of its last movement: Q4, Q3, Q or undated


@dataclass
class _GmtSegment:
    attributes: dict[str, Any]
    points: list[Floats] = field(default_factory=list)


def read_faults(file: Path) -> list[Fault]:
    """The lines in a GeoJSON or GMT file. Points and polygons are left out."""
    text = _text(file)
    is_geojson = text.lstrip().startswith("{")
    try:
        faults = _geojson_faults(json.loads(text)) if is_geojson else _gmt_faults(text, file)
    except (ValueError, LookupError, TypeError, AttributeError, shapely.errors.ShapelyError) as error:
        raise QuakecastError(f"{file}: not a GeoJSON or GMT file of fault lines ({error}).") from None
    faults = [fault for fault in faults if shapely.get_type_id(fault.trace) in _LINE_TYPES and fault.trace.length > 0]
    if not faults:
        raise QuakecastError(f"{file}: it holds no fault line.")
    return faults


def read_vertical_rates(file: Path) -> pd.DataFrame:
    """The rates in rows of longitude, latitude and rate, as a table with latitudes down and longitudes across."""
    lines = {
        number: line
        for number, line in enumerate(_text(file).splitlines(), 1)
        if line.strip(" \t,;") and not line.startswith("#")
    }
    if lines and not _OPENS_WITH_NUMBER.match(lines[min(lines)]):
        _check_header(lines.pop(min(lines)), file)
    rows = [_numbers(line, count=3, file=file, line_number=number) for number, line in lines.items()]
    nodes = pd.DataFrame(rows, columns=["longitude", "latitude", "rate"])
    rates = nodes.groupby(["latitude", "longitude"])["rate"].mean().unstack()
    is_grid = min(rates.shape) >= 2 and len(nodes) / rates.size >= _LEAST_FILLED_SHARE
    if not is_grid or nodes["latitude"].abs().max() > 90:
        raise QuakecastError(f"{file}: its rows must be longitude, latitude and rate, at the nodes of a grid.")
    return pd.DataFrame(rates)


def _check_header(header: str, file: Path) -> None:
    """A header that names the coordinates must open with the longitude."""
    longitude = re.search("lon|经", header, re.IGNORECASE)
    latitude = re.search("lat|纬", header, re.IGNORECASE)
    if not longitude and not latitude:
        return
    is_in_order = longitude and latitude and longitude.start() < 3 and longitude.start() < latitude.start()
    if not is_in_order:
        raise QuakecastError(f"{file}: its columns must be longitude, latitude and rate, in that order.")


def _age(attributes: dict[str, Any]) -> str:
    text = " ".join(str(value) for name, value in attributes.items() if _AGE_FIELD.search(name) and value)
    for age, words in _AGES.items():
        if re.search(words, text, re.IGNORECASE):
            return age
    return "undated"


def _geojson_faults(document: dict[str, Any]) -> list[Fault]:
    """The document may be a collection, one feature, or a bare geometry."""
    faults = []
    for feature in document.get("features", [document]):
        if geometry := feature.get("geometry", feature):
            trace = shapely.force_2d(shapely.geometry.shape(geometry))
            faults.append(Fault(trace, _age(feature.get("properties") or {})))
    return faults


def _gmt_faults(text: str, file: Path) -> list[Fault]:
    """Segments open with `>`. `# @N` names the attributes, and `# @D` gives those of a segment."""
    names: list[str] = []
    segments = [_GmtSegment(attributes={})]
    for number, line in enumerate(text.splitlines(), start=1):
        if line.startswith(">"):
            # A segment with no attributes of its own is a further part of the fault before it.
            attributes = dict(segments[-1].attributes) if names else {"age": line.removeprefix(">")}
            segments.append(_GmtSegment(attributes))
        elif line.startswith("# @N"):
            names = line.removeprefix("# @N").split("|")
        elif line.startswith("# @D"):
            values = line.removeprefix("# @D").split("|")
            segments[-1].attributes.update(zip(names, values, strict=False))
        elif line.strip() and not line.startswith("#"):
            segments[-1].points.append(_numbers(line, count=2, file=file, line_number=number))
    return [
        Fault(shapely.LineString(segment.points), _age(segment.attributes))
        for segment in segments
        if len(segment.points) > 1
    ]


def _numbers(line: str, *, count: int, file: Path, line_number: int) -> Floats:
    """A line's first `count` numbers. The first two, its coordinates, must be finite."""
    text = line.replace('"', "").strip()
    if _DECIMAL_COMMAS.match(text):
        text = text.replace(",", ".")
    cells = re.split(r"[\s,;]+", text)[:count]
    with suppress(ValueError):
        values = np.array(cells, float)
        if len(values) == count and np.isfinite(values[:2]).all():
            return values
    raise QuakecastError(f"{file}, line {line_number}: expected {count} numbers, found {line[:40]!r}.")


def _text(file: Path) -> str:
    try:
        return clean_utf8(file.read_bytes(), encoding=None, notes=[]).decode()
    except OSError as error:
        raise QuakecastError(f"{file}: cannot read it: {error.strerror}.") from None
    except QuakecastError:
        raise QuakecastError(f"{file}: it is not a text file.") from None
