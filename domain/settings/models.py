"""The settings as a whole. config.yaml explains every key."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from .areas import Place, Region, StudyArea
from .base import Block, Count, FilePath, Magnitude, NonNegative, Positive, Seed, Share, unique_names
from .bulletin import BulletinSettings, EmailSettings, NewsSettings
from .catalog import CatalogSettings, MagnitudeSettings, MatchingSettings
from .methods import MethodSettings
from .sources import FeedSettings, Source, WatchSettings
from .updates import AftershockSettings, UpdateSettings


class ReplaySettings(Block):
    """Where the first run's hindcasts start."""

    start: date


class ScheduleSettings(Block):
    """When forecasts are due."""

    every_days: Annotated[Count, Field(le=90)] | None
    anchor: date


class ServiceSettings(Block):
    """The daemon's pauses and limits."""

    tick_seconds: Positive
    retry_minutes: Positive
    max_retry_minutes: Positive
    grace_hours: NonNegative
    stuck_minutes: Positive
    lock_wait_seconds: NonNegative


class QuerySettings(Block):
    """The limits of `quakecast query`."""

    timeout_seconds: Positive
    memory_mb: Annotated[int, Field(ge=50)]


class Baseline(Block):
    """The plain smoothing that every score of a place stands beside."""

    min_ms: Magnitude
    width_km: Positive
    uniform_share: Share


class ScoringSettings(Block):
    """The test against chance, and the baseline."""

    level: Share
    min_targets: Count
    shifts: Annotated[int, Field(ge=99)]
    seed: Seed
    first_shock_days: Positive
    first_shock_km: Positive
    baseline: Baseline


class ModelSettings(Block):
    """The settings that a forecast depends on. They are stored with it."""

    magnitudes: MagnitudeSettings
    schedule: ScheduleSettings
    study_area: StudyArea
    zones: Annotated[list[Region], Field(min_length=1), AfterValidator(unique_names)]
    methods: MethodSettings
    updates: UpdateSettings
    aftershocks: AftershockSettings

    @model_validator(mode="after")
    def _no_zone_has_the_study_areas_name(self) -> Self:
        if any(zone.name == self.study_area.name for zone in self.zones):
            raise ValueError(f"zones: {self.study_area.name!r} is the study area's name")
        return self

    def stored_json(self) -> str:
        """These settings as JSON. Paths are left out: the maps that they lead to are stored themselves."""
        files = {"faults": {"file"}, "deformation": {"file"}}
        return self.model_dump_json(include=set(ModelSettings.model_fields), exclude={"methods": {"gain": files}})


class Settings(ModelSettings):
    """Every setting."""

    data_dir: FilePath
    language: Literal["en", "zh"]
    sources: Annotated[list[Source], AfterValidator(unique_names)]
    catalog: CatalogSettings
    feeds: FeedSettings
    watch: WatchSettings
    matching: MatchingSettings
    replay: ReplaySettings
    service: ServiceSettings
    query: QuerySettings
    bulletin: BulletinSettings
    news: NewsSettings
    email: EmailSettings
    scoring: ScoringSettings
    places: Annotated[list[Place], AfterValidator(unique_names)]
    _notes: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        """What loading left out or changed, because the defaults did not fit the study area."""
        return self._notes

    @property
    def comcat_name(self) -> str | None:
        """The name of the first ComCat source, if there is one."""
        return next((source.name for source in self.sources if source.kind == "comcat"), None)

    @property
    def rapid_source_names(self) -> list[str]:
        """The names of the sources that are CENC's rapid list."""
        return [source.name for source in self.sources if source.kind == "cenc"]

    @property
    def bundled_source_name(self) -> str:
        """The source that the bundled ComCat extract is loaded under: the ComCat source, or else `usgs`."""
        return self.comcat_name or "usgs"
