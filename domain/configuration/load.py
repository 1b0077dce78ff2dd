"""Lays a user's settings over the defaults."""

import json
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..errors import QuakecastError
from ..settings.models import ModelSettings, Settings
from ..yaml_files import overlay, read_yaml
from .messages import describe_errors
from .retired import without_retired

DEFAULTS_FILE = Path(__file__).parents[2] / "config.yaml"
EARLIER_VALUES_FILE = Path(__file__).with_name("earlier_values.yaml")


def load_settings(file: Path | None = None, data_dir: Path | None = None) -> Settings:
    """The settings of a user's file, or the defaults. `data_dir` overrides the file's own."""
    defaults = read_yaml(DEFAULTS_FILE)
    defaults["data_dir"] = Path(defaults["data_dir"]).absolute()
    own_values, notes = without_retired(read_yaml(file) if file else {})
    values = overlay(defaults, _with_implied_keys(own_values))
    if data_dir:
        values["data_dir"] = data_dir.absolute()
    has_own_area = _value_at(values, "study_area", "outline") != defaults["study_area"]["outline"]
    asked_for_auto = _value_at(values, "magnitudes", "conversion") == "auto"
    if asked_for_auto:
        values = overlay(values, {"magnitudes": {"conversion": _automatic_conversion(values, has_own_area)}})
    settings = _validated(values, defaults, file or DEFAULTS_FILE)
    settings._notes = tuple(notes)
    if not has_own_area:
        return settings

    from .own_area import fitted_to_own_area  # it loads the geometry library, which `status` seldom needs

    default_values = overlay(defaults, {"magnitudes": {"conversion": "china"}})
    return fitted_to_own_area(settings, _validated(default_values, defaults, DEFAULTS_FILE), asked_for_auto)


def stored_model_settings(text: str) -> ModelSettings:
    """The settings that were stored with a forecast.

    A method that they do not know is switched off, and one that this program lacks is left out. A key that was
    added since takes the value that gives the earlier behaviour, or else its default.
    """
    defaults = read_yaml(DEFAULTS_FILE)
    values = {key: defaults[key] for key in ModelSettings.model_fields}
    stored, _ = without_retired(json.loads(text))
    switched_off = {method: {"enabled": False} for method in defaults["methods"]}
    for layer in ({"methods": switched_off}, read_yaml(EARLIER_VALUES_FILE), stored):
        values = overlay(values, layer)
    values["methods"] = {name: block for name, block in values["methods"].items() if name in defaults["methods"]}
    return ModelSettings.model_validate(values, context={"stored": True})


def _with_implied_keys(values: dict[str, Any]) -> dict[str, Any]:
    """In a file that gives `main_shock_ms` alone, that size also closes a cluster."""
    methods = values.get("methods")
    cluster = methods.get("cluster") if isinstance(methods, dict) else None
    if isinstance(cluster, dict) and "main_shock_ms" in cluster and "closing_ms" not in cluster:
        return overlay(values, {"methods": {"cluster": {"closing_ms": None}}})
    return values


def _automatic_conversion(values: dict[str, Any], has_own_area: bool) -> str:
    if _value_at(values, "magnitudes", "mw_offset") is not None:
        return "offset"
    return "none" if has_own_area else "china"


def _value_at(values: dict[str, Any], block: str, key: str) -> Any:
    """A value from before validation, when its block may be anything."""
    return values[block].get(key) if isinstance(values[block], dict) else None


def _validated(values: dict[str, Any], defaults: dict[str, Any], file: Path) -> Settings:
    try:
        return Settings.model_validate(values, context={"folder": file.absolute().parent})
    except ValidationError as error:
        raise QuakecastError(f"{file}: {describe_errors(error, defaults)}") from None
