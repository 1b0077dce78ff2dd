"""Reads YAML mappings, and lays one over another: the settings, the wording and the views' comments."""

from pathlib import Path
from typing import Any

import yaml

from .errors import QuakecastError

# libyaml is ten times faster, where PyYAML was built with it.
_FAST_LOADER: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Loader(_FAST_LOADER):
    """Refuses a key given twice, of which YAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.YAMLError(f"line {key.start_mark.line + 1}: {key.value} is given twice")
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def read_yaml(file: Path) -> dict[str, Any]:
    try:
        values = yaml.load(file.read_bytes(), _Loader)
    except OSError as error:
        raise QuakecastError(f"{file}: cannot read it: {error.strerror}.") from None
    except (yaml.YAMLError, ValueError) as error:
        raise QuakecastError(f"{file}: not valid YAML in UTF-8: {' '.join(str(error).split())}") from None
    if not isinstance(values, dict | None):
        raise QuakecastError(f"{file}: it must hold lines of `key: value`.")
    return values or {}


def overlay(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    """Key by key; a list replaces a list."""
    merged = dict(under)
    for key, value in over.items():
        is_block = isinstance(under.get(key), dict)
        if is_block and value is None:  # a heading whose keys are all commented out
            continue
        merged[key] = overlay(under[key], value) if is_block and isinstance(value, dict) else value
    return merged
