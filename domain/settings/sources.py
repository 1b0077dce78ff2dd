"""The settings of where earthquakes come from, and of how feeds are asked."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from .addresses import WebAddress
from .areas import AreaSetting, Box
from .base import Block, FilePath, Magnitude, Name, NonNegative, Positive, Year


class Selection(Block):
    """The earthquakes that a feed is asked for."""

    min_magnitude: Magnitude
    box: Box

    @property
    def key(self) -> str:
        """Its name in the view `coverage`."""
        return "M{:g} {:g},{:g},{:g},{:g}".format(self.min_magnitude, *self.box)


class Completeness(Block):
    """Where, from what size and in which years a source leaves no earthquake out."""

    area: AreaSetting = "study_area"
    min_ms: Magnitude
    from_year: Year
    to_year: Year | None = None

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.to_year is not None and self.to_year < self.from_year:
            raise ValueError("to_year must not be before from_year")
        return self


_KEYS_OF_ANY_SOURCE = {"name", "kind", "only_study_area", "only_revises", "complete_for"}


_KEYS_OF_ANY_FEED = {"url", "optional", "selections", "timeout_seconds", "max_silence_days"}


_KEYS_BY_KIND = {
    "comcat": _KEYS_OF_ANY_FEED | {"parameters"},
    "fdsn": _KEYS_OF_ANY_FEED | {"parameters"},
    "cenc": _KEYS_OF_ANY_FEED,
    "folder": {"path", "complete", "utc_offset_hours"},
    "file": set(),
}


_RESERVED_PARAMETERS = {
    *("starttime", "endtime", "start", "end", "minmagnitude", "minmag"),
    *("minlatitude", "maxlatitude", "minlongitude", "maxlongitude"),
    *("format", "updatedafter", "includedeleted", "limit", "offset", "jsonerror", "nodata"),
}


class Source(Block):
    """One provider of earthquake reports: a feed, a folder or imported files."""

    name: Name
    kind: Literal["comcat", "fdsn", "cenc", "folder", "file"]
    only_study_area: bool = False
    only_revises: bool = False
    complete_for: list[Completeness] = Field(default_factory=list)

    url: WebAddress | None = None
    optional: bool = False
    selections: Annotated[list[Selection], Field(min_length=1)] | None = None
    parameters: dict[str, str | int | float | bool] = Field(default_factory=dict)
    timeout_seconds: Positive | None = None
    max_silence_days: Positive | None = None

    path: FilePath | None = None
    complete: bool = False
    utc_offset_hours: Annotated[float, Field(ge=-14, le=14)] | None = None

    @property
    def is_feed(self) -> bool:
        """Whether it is asked over the network."""
        return "url" in _KEYS_BY_KIND[self.kind]

    @model_validator(mode="before")
    @classmethod
    def _cenc_is_optional(cls, values: Any) -> Any:
        """CENC's list is undocumented and may change at any time, so by default no forecast waits for it."""
        is_cenc = isinstance(values, dict) and values.get("kind") == "cenc"
        return {"optional": True} | values if is_cenc else values

    @field_validator("parameters")
    @classmethod
    def _not_reserved(cls, parameters: dict[str, Any]) -> dict[str, Any]:
        for name in parameters:
            if name.casefold() in _RESERVED_PARAMETERS:
                raise ValueError(f"{name} cannot be given: quakecast sets it itself, or it would cut the reply short")
        return parameters

    @model_validator(mode="after")
    def _keys_fit_kind(self) -> Self:
        own_keys = _KEYS_BY_KIND[self.kind]
        for key in own_keys & {"url", "path"}:
            if getattr(self, key) is None:
                raise ValueError(f"a source of kind {self.kind} needs a {key}")
        for key in sorted(self.model_fields_set - own_keys - _KEYS_OF_ANY_SOURCE):
            raise ValueError(f"{key} does not apply to a source of kind {self.kind}")
        return self


class FeedSettings(Block):
    """How feeds are asked."""

    selections: Annotated[list[Selection], Field(min_length=1)]
    history_start: date
    magnitude_margin: NonNegative
    recheck_days: Positive
    update_overlap_days: NonNegative
    settle_minutes: NonNegative
    max_vanished_share: Annotated[float, Field(ge=0, le=1)]
    timeout_seconds: Positive
    deadline_seconds: Positive
    retries: Annotated[int, Field(ge=0)]
    retry_seconds: NonNegative
    max_retry_after_seconds: NonNegative
    max_behind_days: Positive
    large_magnitude: Magnitude


class WatchSettings(Block):
    """The polls between cycles."""

    enabled: bool
    every_minutes: Positive
    days: Positive
    margin_degrees: NonNegative
    max_pause_minutes: Positive
    alert_minutes: NonNegative
    cycle_hours: NonNegative
    patience_seconds: NonNegative
