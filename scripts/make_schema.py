"""Writes docs/bulletin.schema.json from the types in bulletin/data/bulletin_json.py and domain/details/.

python scripts/make_schema.py
"""

import json
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from quakecast.bulletin.data.bulletin_json import BulletinJson
from quakecast.domain.details.cluster import ClusterDetail
from quakecast.domain.details.continuous import ContinuousDetail
from quakecast.domain.details.cycle import EnergyCycleDetail
from quakecast.domain.details.gain import GainDetail
from quakecast.domain.details.logical import LogicalDetail, OutlookDetail
from quakecast.domain.details.risk_areas import RiskAreasDetail
from quakecast.domain.details.scored import TooLittleData

FILE = Path(__file__).parents[1] / "docs" / "bulletin.schema.json"

# The `detail` of a method that is not listed here may be any object.
DETAILS: dict[str, Any] = {
    "gain": GainDetail,
    "risk_areas": RiskAreasDetail,
    "continuous": ContinuousDetail,
    "logical": LogicalDetail | OutlookDetail,
    "cycle": EnergyCycleDetail,
    "cluster": ClusterDetail,
}


def schema() -> dict[str, Any]:
    """The JSON Schema of the bulletin's JSON."""
    types = {"bulletin": BulletinJson} | {method: detail | TooLittleData for method, detail in DETAILS.items()}
    inputs: Any = [(name, "serialization", TypeAdapter(each)) for name, each in types.items()]
    references, shared = TypeAdapter.json_schemas(inputs)
    definitions = shared["$defs"]
    definitions["ShownForecast"]["allOf"] = [
        {
            "if": {"properties": {"method": {"const": method}}},
            "then": {"properties": {"detail": references[method, "serialization"]}},
        }
        for method in DETAILS
    ]
    for definition in definitions.values():
        for field in definition.get("properties", {}).values():
            field.pop("title", None)  # it only repeats the key
            field.pop("format", None)  # "date-time" would demand a time zone, and these times are plain UTC
    root = definitions.pop("BulletinJson")
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **root, "$defs": definitions}


def schema_text() -> str:
    """The schema as it stands in its file."""
    return json.dumps(schema(), indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    FILE.write_text(schema_text())
