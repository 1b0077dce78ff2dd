"""The settings of how reports become earthquakes: what is believed, what is matched, and Ms."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from .areas import AreaSetting
from .base import Block, Magnitude, Name, NonNegative, Positive, Year


class MagnitudeLimit(Block):
    """The largest magnitude that is believed in an area."""

    magnitude: Magnitude
    area: AreaSetting


class HoldAdditions(Block):
    """Which earthquakes are held when ComCat lacks them and only a lower-ranked source has them."""

    min_magnitude: Magnitude
    from_year: Year
    after_hours: NonNegative


ReportId = Annotated[str, Field(coerce_numbers_to_str=True)]


class CatalogSettings(Block):
    """What the catalogue starts from, and what it accepts."""

    bundled: bool
    max_gap_days: Positive
    folder_settle_seconds: NonNegative
    max_magnitude: list[MagnitudeLimit]
    hold_additions: HoldAdditions
    accept: list[ReportId]
    reject: list[ReportId]


class Tolerance(Block):
    """How far apart two reports of one earthquake may be."""

    before_year: int | None
    seconds: Positive
    km: Positive
    magnitude: Positive
    min_magnitude: Magnitude | None = None


class MatchingSettings(Block):
    """When two reports are of one earthquake."""

    across_sources: list[Tolerance]
    within_source: list[Tolerance]
    dates_only: list[Tolerance]


class ScaleConversion(Block):
    """How one type of magnitude converts to Chinese Ms: straight lines through points of (reported, Ms)."""

    type: str | None  # None stands for any
    before_year: Year | None = None
    points: Annotated[list[tuple[Magnitude, Magnitude]], Field(min_length=1)]

    @field_validator("points")
    @classmethod
    def _rising(cls, points: list[tuple[float, float]]) -> list[tuple[float, float]]:
        for (reported, ms), (next_reported, next_ms) in pairwise(points):
            if next_reported <= reported or next_ms < ms:
                raise ValueError("the points must rise, in the reported magnitude and in Ms")
        return points


class SourceConversion(ScaleConversion):
    """How one source's magnitudes of one type, or of any, convert to Chinese Ms."""

    source: Name
    type: str | None = None


class MagnitudeSettings(Block):
    """How Ms is derived, and which earthquakes are crustal. Loading replaces `auto` by the rule that it stands for."""

    conversion: Literal["china", "offset", "none"]
    mw_offset: Annotated[float, Field(ge=-2, le=2)] | None
    china: list[ScaleConversion]
    by_source: list[SourceConversion]
    crustal_depth_km: Positive

    @model_validator(mode="after")
    def _offset_goes_with_its_rule(self) -> Self:
        if self.conversion == "offset" and self.mw_offset is None:
            raise ValueError("conversion: offset needs an mw_offset")
        if self.conversion != "offset" and self.mw_offset is not None:
            raise ValueError(f"mw_offset has no effect with conversion: {self.conversion}; remove one of the two")
        return self
