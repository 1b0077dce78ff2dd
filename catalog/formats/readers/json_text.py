"""JSON text: parsed once, and handed to the reader of its layout."""

import json
import re
from typing import Any

from ....domain.errors import QuakecastError
from ..raw_rows import RawRows
from ..reading import ReadOptions
from ..refusals import NoCatalogueError
from .geojson import condense, features_in, raw_features
from .json_records import raw_records, records_in

# CENC's former service put its JSON in parentheses, perhaps after the name of a callback.
_CALL = re.compile(rb"\s*[\w$.]{0,80}\((?=\s*[{\[])")
_START = re.compile(rb'\s*(?:\{|\[\s*[\[\]{"])')


def is_json(data: bytes) -> bool:
    """Whether the text opens as a JSON object or list does."""
    return bool(_START.match(data) or _CALL.match(data))


def read_json(data: bytes, options: ReadOptions) -> RawRows:
    """The raw rows of GeoJSON, or of a list of records such as CENC's."""
    document = _parse(data)
    features = features_in(document)
    if features is not None:
        return raw_features(features)
    records = records_in(document)
    if records is not None:
        return raw_records(records, options)
    raise NoCatalogueError("it is JSON, but not a GeoJSON collection or a list of events. Export GeoJSON or CSV.")


def _parse(data: bytes) -> Any:
    if call := _CALL.match(data):
        data = data[call.end() :].rstrip().removesuffix(b";").removesuffix(b")")
    try:
        return json.loads(data, object_hook=condense)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise QuakecastError(f"its JSON is damaged or cut short at {where}. Download it again.") from None
    except (ValueError, RecursionError):
        return None
