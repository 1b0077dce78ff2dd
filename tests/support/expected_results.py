"""Each method's results on a fixed catalogue, kept in a file beside the version that gave them.

After raising a method's version, write its file again:

    PYTHONPATH=tests python -m support.expected_results METHOD
"""

import hashlib
import json
import math
import sys
from dataclasses import replace
from datetime import datetime
from functools import cache
from unittest.mock import patch

import numpy as np

from quakecast import methods
from quakecast.domain.configuration.load import stored_model_settings
from quakecast.jobs.issue.setup import Setup
from quakecast.methods.forecaster import LayerForecaster

from .worlds import ROOT, bundled_catalog, settings_with

FOLDER = ROOT / "tests" / "upgrade" / "expected"
COMMAND = "PYTHONPATH=tests python -m support.expected_results"

# A short walk forward, which still reaches the fault layer and the Wenchuan sequence.
_QUICK = {"methods": {"gain": {"learn_from_year": 2004, "faults": {"known_from": "2005-01-01"}}}}
_FIRST, _LAST = datetime(2004, 1, 1), datetime(2011, 1, 1)
_AFTER_WENCHUAN = datetime(2008, 5, 21)
_FORECASTS = 5
_LIST_ITEMS = 24


class RefusedError(Exception):
    pass


class _FixedLayer(LayerForecaster):
    """Stands in for the other methods, so that the combined forecast's results do not change with theirs."""

    method = "fixed"

    @classmethod
    def is_enabled(cls, model_settings):
        return True

    @classmethod
    def for_each_region(cls, catalog, model_settings):
        return [cls(catalog, model_settings, "study_area")]

    @property
    def area(self):
        return self._area("study_area")

    def _state(self, moment, grid):
        return np.where(grid.longitude > 100, moment.month % 3, moment.year % 2)

    forecast = _find_targets = _target_settings = None


@cache
def _catalog():
    """The bundled earthquakes with an Ms that no change of the conversion moves."""
    catalog = bundled_catalog().before(_LAST)
    return replace(catalog, ms=(catalog.magnitude + 0.1).round(2))


def method_names():
    return list(dict.fromkeys(each.method for each in methods.method_regions(settings_with())))


def path_of(method):
    return FOLDER / f"{method}.json"


def results_of(method, stored_settings):
    """What goes into a method's file, for settings as they are stored with a forecast."""
    settings = stored_model_settings(json.dumps(stored_settings))
    own_classes = [each for each in methods.METHODS if each.method == method]
    maps = [] if own_classes else Setup.read(settings).maps
    with patch.object(methods, "METHODS", [_FixedLayer, *own_classes]):
        forecasters = [each for each in methods.forecasters(_catalog(), settings, maps) if each.method == method]
    return {
        "version": forecasters[0].full_version,
        "catalogue": _catalog().digest_before(_LAST)[:16],
        "settings": stored_settings,
        "targets": {each.name: _digest(each.targets.event_id) for each in forecasters},
        "forecasts": {
            f"{each.name} {start:%Y-%m-%d}": summary_of(each.forecast(start))
            for each in forecasters
            for start in _chosen_starts(each)
        },
    }


def _chosen_starts(forecaster):
    starts = forecaster.starts(_FIRST, _LAST)
    return sorted({*_sample(starts, _FORECASTS), *forecaster.starts(_AFTER_WENCHUAN, _AFTER_WENCHUAN)})


def _sample(items, count):
    places = np.unique(np.linspace(0, len(items) - 1, min(count, len(items))).round().astype(int))
    return [items[place] for place in places]


def _digest(event_ids):
    return f"{len(event_ids)} {hashlib.sha256(' '.join(event_ids).encode()).hexdigest()[:16]}"


def summary_of(forecast):
    """A forecast in a few JSON values. Each grid of values becomes its total, largest value and centre."""
    summary = {
        "window": [forecast.window_start.isoformat(), forecast.window_end.isoformat()],
        "verdict": forecast.verdict,
        "probability": forecast.probability,
        "value": forecast.value,
        "detail": _shortened(json.loads(json.dumps(forecast.stored_detail))),
    }
    grids = {"alarm_cells": forecast.cells_under_alarm, "rates": forecast.rates, **forecast.layers}
    for name, values in grids.items():
        if values is not None:
            values = np.asarray(values, float)
            moments = [values.sum(), values.max(), values @ forecast.grid.latitude, values @ forecast.grid.longitude]
            summary[name] = [float(moment) for moment in moments]
    return json.loads(json.dumps(summary, default=float))


def _shortened(value):
    if isinstance(value, dict):
        return {key: _shortened(part) for key, part in value.items()}
    if isinstance(value, list) and len(value) > _LIST_ITEMS:
        return {"length": len(value), "sample": _shortened(_sample(value, _LIST_ITEMS))}
    return [_shortened(part) for part in value] if isinstance(value, list) else value


def differences(expected, found, path=""):
    """Where two JSON values differ by more than rounding."""
    if isinstance(expected, dict) and isinstance(found, dict):
        for key in {**expected, **found}:
            yield from differences(expected.get(key, "nothing"), found.get(key, "nothing"), f"{path}/{key}")
    elif isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        for place, pair in enumerate(zip(expected, found, strict=True)):
            yield from differences(*pair, f"{path}/{place}")
    elif not _is_same(expected, found):
        yield f"{path}: {expected!r:.80} became {found!r:.80}"


def _is_same(expected, found):
    """A float may differ in its sixth digit. One that a method has rounded may differ by one in its last place."""
    if not (isinstance(expected, float) and isinstance(found, float)):
        return expected == found
    decimals = next(
        (count for count in range(1, 7) if (round(expected, count), round(found, count)) == (expected, found)), 12
    )
    last_place = 10.0**-decimals if decimals >= 3 else 0
    return math.isclose(expected, found, rel_tol=1e-5, abs_tol=1.001 * last_place)


def check(method, expected):
    """Raises RefusedError if the code may not replace the expected results. Otherwise gives its results."""
    found = results_of(method, expected["settings"])
    if found["catalogue"] != expected["catalogue"]:
        return found
    if changed := list(differences(expected["targets"], found["targets"])):
        raise RefusedError(
            f"The same settings now give {method} other targets, so its live forecasts would be scored under "
            f"another rule. Put the new definition behind a new setting. {changed[0]}"
        )
    changed = list(differences(expected["forecasts"], found["forecasts"]))
    if changed and _number(found["version"]) <= _number(expected["version"]):
        raise RefusedError(
            f"The results of {method} have changed, and it is still at version {found['version']}. "
            f"If that is meant, raise its `version`, then run: {COMMAND} {method}\n" + "\n".join(changed[:10])
        )
    return found


def _number(version):
    """The numbers of a version such as `2 (gain 3)`, for comparing."""
    return [int(word.strip(",)")) for word in version.split() if word.strip(",)").isdigit()]


def regenerate(method, file):
    """Writes the method's results under today's defaults, unless its results have changed under the same version."""
    if file.exists():
        check(method, json.loads(file.read_text()))
    results = results_of(method, json.loads(settings_with(_QUICK).stored_json()))
    forecasts = results.pop("forecasts")
    head = [f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in results.items()]
    body = [f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in forecasts.items()]
    file.write_text("{\n" + ",\n".join(head) + ',\n"forecasts": {\n' + ",\n".join(body) + "\n}}\n")


if __name__ == "__main__":
    for name in sys.argv[1:] or method_names():
        if name not in method_names():
            sys.exit(f"There is no method {name}. Give one of: {', '.join(method_names())}.")
        try:
            regenerate(name, path_of(name))
        except RefusedError as error:
            sys.exit(str(error))
        print(f"Wrote {path_of(name).relative_to(ROOT)}")
