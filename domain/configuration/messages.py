"""Says in plain sentences what is wrong with a settings file."""

import difflib
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

_BLOCK = "it must be a block of `key: value` lines"
_DATE = "it must be a date, such as 1977-01-01"
_LIST = "it must be a list, such as [a, b]"
_NUMBER = "it must be a number"
_SWITCH = "it must be true or false"
_WHOLE_NUMBER = "it must be a whole number"

# By pydantic's name for the kind of error. The fields are from the error's context.
_SENTENCES = {
    "missing": "it is missing",
    "greater_than": "it must be more than {gt:g}",
    "greater_than_equal": "it must be at least {ge:g}",
    "less_than": "it must be less than {lt:g}",
    "less_than_equal": "it must be at most {le:g}",
    "literal_error": "it must be {expected}",
    "too_short": "the list is too short; it needs at least {min_length}",
    "too_long": "the list is too long; it takes at most {max_length}",
    "string_type": "it must be text; put it in quotes",
    "string_pattern_mismatch": "it may hold only letters, digits, dots and dashes, and no spaces",
    "path_type": "it must be the path of a file or folder",
    **dict.fromkeys(("model_type", "dict_type"), _BLOCK),
    **dict.fromkeys(("date_type", "date_from_datetime_parsing", "date_from_datetime_inexact"), _DATE),
    **dict.fromkeys(("list_type", "tuple_type"), _LIST),
    **dict.fromkeys(("float_type", "float_parsing", "finite_number"), _NUMBER),
    **dict.fromkeys(("bool_type", "bool_parsing"), _SWITCH),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), _WHOLE_NUMBER),
}


def describe_errors(error: ValidationError, defaults: dict[str, Any]) -> str:
    """Each wrong setting by its name, with what it must be."""
    # A value that fits neither a fixed word nor a path fails twice, and the second failure says more.
    telling = [each for each in error.errors() if "literal[" not in str(each["loc"])]
    return "; ".join(_describe(each, defaults) for each in telling) + "."


def _describe(error: ErrorDetails, defaults: dict[str, Any]) -> str:
    path = [part for part in error["loc"] if "[" not in str(part)]  # without the names of a union's sides
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)
    name = "".join(parts).lstrip(".")
    if error["type"] == "extra_forbidden":
        reason = _unknown_key(path, defaults)
    elif error["type"] in _SENTENCES:
        reason = _SENTENCES[error["type"]].format(**error.get("ctx", {}))
    else:
        reason = error["msg"].removeprefix("Value error, ")
    return f"{name}: {reason}" if name else reason


def _unknown_key(path: list[int | str], defaults: dict[str, Any]) -> str:
    *parents, key = path
    if key == "password":
        return "a password never goes in the settings; set QUAKECAST_SMTP_PASSWORD"
    block: Any = defaults
    for parent in parents:
        first_entry = next(iter(block or ()), {})
        block = block.get(parent, {}) if isinstance(block, dict) else first_entry
    similar = difflib.get_close_matches(str(key), list(block or ()), n=1)
    return f"unknown setting (did you mean {similar[0]}?)" if similar else "unknown setting"
