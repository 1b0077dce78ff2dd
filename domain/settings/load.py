"""Lays a user's settings over the defaults, and says what is wrong with them."""

import difflib
import json
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from ..errors import QuakecastError
from .models import Science, Settings

DEFAULTS_FILE = Path(__file__).parents[2] / "config.yaml"

# libyaml is ten times faster, where PyYAML was built with it.
YAML_LOADER: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Loader(YAML_LOADER):
    """Refuses a key given twice, of which YAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.YAMLError(f"line {key.start_mark.line + 1}: {key.value} is given twice")
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def load_settings(file: Path | None = None, data_dir: Path | None = None) -> Settings:
    defaults = _read(DEFAULTS_FILE)
    defaults["data_dir"] = Path(defaults["data_dir"]).absolute()
    values = _overlay(defaults, _read(file)) if file else defaults
    if data_dir:
        values["data_dir"] = data_dir.absolute()
    try:
        return Settings.model_validate(values, context={"folder": (file or DEFAULTS_FILE).absolute().parent})
    except ValidationError as error:
        # A value that fits neither side of a union fails twice; the first failure is the telling one.
        faults = [_describe(fault, defaults) for fault in error.errors() if "literal[" not in str(fault["loc"])]
        raise QuakecastError(f"{file or DEFAULTS_FILE}: " + "; ".join(faults)) from None


def stored_science(text: str) -> Science:
    """The settings stored with a forecast. Keys that were added since take their defaults."""
    defaults = {key: value for key, value in _read(DEFAULTS_FILE).items() if key in Science.model_fields}
    return Science.model_validate(_overlay(defaults, json.loads(text)))


def _read(file: Path) -> dict[str, Any]:
    try:
        values = yaml.load(file.read_bytes(), _Loader)
    except OSError as error:
        raise QuakecastError(f"{file}: cannot read the settings: {error.strerror}.") from None
    except (yaml.YAMLError, ValueError) as error:
        raise QuakecastError(f"{file}: not valid YAML in UTF-8: {' '.join(str(error).split())}") from None
    if not isinstance(values, dict | None):
        raise QuakecastError(f"{file}: settings are lines of `key: value`.")
    return values or {}


def _overlay(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    merged = dict(under)
    for key, value in over.items():
        is_block = isinstance(under.get(key), dict)
        if is_block and value is None:  # a heading whose keys are all commented out
            continue
        merged[key] = _overlay(under[key], value) if is_block and isinstance(value, dict) else value
    return merged


def _describe(fault: Any, defaults: dict[str, Any]) -> str:
    path = [part for part in fault["loc"] if "[" not in str(part)]
    name = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
    if fault["type"] != "extra_forbidden":
        message = fault["msg"].removeprefix("Value error, ")
        return f"{name}: {message}" if name else message
    if path[-1] == "password":
        return f"{name}: a password never goes in the settings; set QUAKECAST_SMTP_PASSWORD"
    block: Any = defaults
    for part in path[:-1]:
        block = block.get(part, {}) if isinstance(block, dict) else next(iter(block or ()), {})
    near = difflib.get_close_matches(str(path[-1]), list(block or ()), n=1)
    return f"{name}: unknown setting" + (f" (did you mean {near[0]}?)" if near else "")
