"""The settings that a release had, and that no longer have any effect. A file that gives them still loads."""

from copy import deepcopy
from typing import Any

_SUCCESSORS = {
    "methods.gain.recent.omori_c_days": "updates.generic.c_days",
    "methods.gain.recent.omori_p": "updates.generic.p",
    "methods.gain.recent.productivity": "updates.generic.alpha",
    "methods.gain.recent.widths_km": "updates.generic.width_km",
    "methods.gain.recent.max_width_km": "updates.generic.rupture_share",
    "updates.learn_from_year": "methods.gain.learn_from_year",
    "updates.carry_days": "methods.gain.recent.memory_years",
    "aftershocks.learn_from_year": "methods.gain.learn_from_year",
    "aftershocks.learn_days": "aftershocks.max_days",
    "aftershocks.prior_sequences": "updates.prior_spread",
}


def without_retired(values: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The values without the retired settings, and a note for each that was among them."""
    values, notes = deepcopy(values), []
    for name, successor in _SUCCESSORS.items():
        *path, key = name.split(".")
        block: Any = values
        for part in path:
            block = block.get(part) if isinstance(block, dict) else None
        if isinstance(block, dict) and key in block:
            del block[key]
            notes.append(f"{name} no longer has any effect, and can be removed. Its successor is {successor}.")
    return values, notes
