"""Lets today's mail show a bulletin that an earlier release stored and queued."""

from collections import Counter
from copy import deepcopy
from typing import Any

from .bulletin_json import Twin
from .earthquakes import is_converted, may_be_larger


def completed(stored: Any) -> Twin:
    """A stored twin, with the keys that the mail needs and that its release did not write."""
    if "places" in stored:
        return stored
    twin = deepcopy(stored)
    twin["places"] = {"radius_km": 0, "listed": []}
    twin["closed"]["earthquakes"] = _earthquakes(twin)
    for event in twin["events"]["listed"]:
        event |= _magnitude_marks(event) | {"near": None, "forecasts": []}

    region_counts = Counter(forecast["method"] for forecast in twin["forecasts"])
    for row in (*twin["forecasts"], *twin["failed"], *twin["changes"]):
        row["shows_region"] = row["region_label"] != twin["area"] or region_counts[row["method"]] > 1
    for forecast in twin["forecasts"]:
        forecast["area_names"] = []
        if forecast["record"]:
            forecast["record"]["is_present_rule"] = True
    if twin["map"]:
        twin["map"] |= {"faults": [], "schematic_faults": [], "fault_names": [], "places": []}
    return twin


def _earthquakes(twin: Any) -> list[dict[str, Any]]:
    """The targets, each once. One that the list of earthquakes lacks has only its time, size and place."""
    listed = {event["event_id"]: event for event in twin["events"]["listed"]}
    found = {}
    for target in twin["closed"]["targets"]:
        event = listed.get(target["event_id"], target | {"magnitude": target["ms"], "magnitude_type": None})
        found[target["event_id"]] = event | _magnitude_marks(event) | {"near": None, "forecasts": []}
    return list(found.values())


def _magnitude_marks(event: Any) -> dict[str, bool]:
    return {
        "converted": is_converted(event["magnitude"], event["ms"]),
        "may_be_larger": may_be_larger(event["magnitude_type"], event["magnitude"], event["ms"]),
    }
