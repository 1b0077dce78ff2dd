"""The harm that a stored import may have done. Each check gives its warnings by subject."""

import json
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...catalog import magnitudes
from ...catalog.formats import Reading, Skipped
from ...domain.events import MAGNITUDE_TOLERANCE
from ...domain.geometry import Area
from ...domain.reports import EARTHQUAKE, is_other_than_earthquake
from ...domain.settings import Settings
from ...store import revisions
from ...store.connection import Store

Warnings = dict[str, str]

_LARGE_SHARE = 0.1  # of a file's rows
_EARTHQUAKES_NAMED = 5

# Single magnitudes of one earthquake scatter by 0.2, so that this many show a difference of that size.
_LEAST_PAIRS = 6
_LEAST_DIFFERENCE = 0.2
_LEAST_SHARE_OF_ONE_SIGN = 0.8


def lost_rows(name: str, reading: Reading, skipped: Sequence[Skipped], settings: Settings) -> Warnings:
    """A warning if a large share of the rows were skipped, or most of the large earthquakes."""
    lost = [row for row in skipped if row.is_loss and not row.deleted and row.event_type in ("", EARTHQUAKE)]
    large = settings.feeds.large_magnitude
    lost_large = sum(1 for row in lost if (row.magnitude or 0) >= large)
    is_large = (reading.reports["magnitude"] >= large) & ~is_other_than_earthquake(reading.reports)
    all_large = int(is_large.sum()) + lost_large
    if len(lost) <= _LARGE_SHARE * reading.rows and 2 * lost_large <= all_large:
        return {}
    ((reason, _),) = Counter(row.reason for row in lost).most_common(1)
    among_them = f", with {lost_large:,} of its {all_large:,} earthquakes of M≥{large:g}" if lost_large else ""
    return {
        f"rows of {name}": f"{len(lost):,} of its {reading.rows:,} rows were skipped{among_them} "
        f"(most often: {reason}). Forecasts will lack them. Correct the file, and import it again"
    }


def lowered_targets(store: Store, settings: Settings, name: str, batch_id: int) -> Warnings:
    """A warning if the batch has lowered or removed earthquakes in the study area that are large enough for targets."""
    methods = settings.methods
    min_ms = min(methods.risk_areas.target_ms, methods.gain.target_ms)
    lowered = revisions.lowered_by(store, batch_id, min_ms - MAGNITUDE_TOLERANCE)
    lowered = lowered[_in_study_area(lowered, settings)]
    if lowered.empty:
        return {}
    named = [
        f"{row['event_id']} of {row['day']} from Ms {row['ms_before']:g} to "
        + ("none" if row["deleted"] else f"{row['ms']:g}")
        for row in lowered.head(_EARTHQUAKES_NAMED).to_dict("records")
    ]
    more = f", and {len(lowered) - len(named):,} more" if len(lowered) > len(named) else ""
    return {
        f"targets of {name}": f"it lowers or removes {len(lowered):,} of the known earthquakes of Ms≥{min_ms:g}, "
        f"which forecasts are scored on: {'; '.join(named)}{more}. If they are no corrections, withdraw it"
    }


def steady_differences(store: Store, settings: Settings, source: str, batch_id: int) -> Warnings:
    """A warning for each scale whose Ms is steadily above or below that of the known earthquakes which it matched."""
    pairs = revisions.matched_by(store, batch_id)
    is_deep = pairs["depth_km"] > settings.magnitudes.crustal_depth_km  # the known Ms of these is not converted
    pairs = pairs[_in_study_area(pairs, settings) & ~is_deep.to_numpy()]
    pairs = pairs.assign(difference=np.round(magnitudes.to_ms(pairs, settings) - pairs["known_ms"], 2))
    warnings = {}
    for scale, group in pairs.groupby("magnitude_type"):
        difference = float(group["difference"].median())
        is_steady = np.mean(group["difference"] * difference > 0) >= _LEAST_SHARE_OF_ONE_SIGN
        if len(group) < _LEAST_PAIRS or abs(difference) < _LEAST_DIFFERENCE or not is_steady:
            continue
        reported = round(float(group["magnitude"].median()), 1)
        ms = round(reported + float((group["known_ms"] - group["magnitude"]).median()), 2)
        names = {"source": source, "type": scale}
        row = ", ".join(f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in names.items())
        warnings[f"magnitudes {scale}".strip()] = (
            f"its {scale or 'untyped'} magnitudes give an Ms that is {abs(difference):.2f} "
            f"{'above' if difference > 0 else 'below'} that of the {len(group):,} known earthquakes which they match. "
            "Unless they are Chinese Ms already, convert them with the setting  "
            f"magnitudes: {{by_source: [{{{row}, points: [[{reported:g}, {ms:g}]]}}]}}"
        )
    return warnings


def _in_study_area(rows: pd.DataFrame, settings: Settings) -> np.ndarray:
    return Area.of("study_area", settings).holds(rows["latitude"].to_numpy(), rows["longitude"].to_numpy())
