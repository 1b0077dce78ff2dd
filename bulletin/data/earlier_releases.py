"""Lets today's mail show a bulletin that an earlier release stored and queued."""

from collections import Counter
from copy import deepcopy
from typing import Any

from .bulletin_json import BulletinJson
from .earthquakes import is_converted, may_be_larger


def completed(stored: Any) -> BulletinJson:
    """A stored bulletin's JSON, with the keys that the mail needs and that its release did not write."""
    if "places" in stored:
        return stored
    bulletin_json = deepcopy(stored)
    bulletin_json["places"] = {"radius_km": 0, "listed": []}
    bulletin_json["closed"]["earthquakes"] = _earthquakes(bulletin_json)
    for event in bulletin_json["events"]["listed"]:
        event |= _magnitude_marks(event) | {"near": None, "forecasts": []}

    region_counts = Counter(forecast["method"] for forecast in bulletin_json["forecasts"])
    for row in (*bulletin_json["forecasts"], *bulletin_json["failed"], *bulletin_json["changes"]):
        row["shows_region"] = row["region_label"] != bulletin_json["area"] or region_counts[row["method"]] > 1
    for forecast in bulletin_json["forecasts"]:
        forecast["area_names"] = []
        if forecast["record"]:
            forecast["record"]["is_present_rule"] = True
    if bulletin_json["map"]:
        bulletin_json["map"] |= {"faults": [], "schematic_faults": [], "fault_names": [], "places": []}
    return bulletin_json


def _earthquakes(bulletin_json: Any) -> list[dict[str, Any]]:
    """The targets, each once. One that the list of earthquakes lacks has only its time, size and place."""
    listed = {event["event_id"]: event for event in bulletin_json["events"]["listed"]}
    found = {}
    for target in bulletin_json["closed"]["targets"]:
        event = listed.get(target["event_id"], target | {"magnitude": target["ms"], "magnitude_type": None})
        found[target["event_id"]] = event | _magnitude_marks(event) | {"near": None, "forecasts": []}
    return list(found.values())


def _magnitude_marks(event: Any) -> dict[str, bool]:
    return {
        "converted": is_converted(event["magnitude"], event["ms"]),
        "may_be_larger": may_be_larger(event["magnitude_type"], event["magnitude"], event["ms"]),
    }
