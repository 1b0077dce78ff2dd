"""Answers "how likely is an earthquake near here in the next days?", now or as of a past time."""

from dataclasses import asdict, dataclass
from datetime import datetime

from ...domain.dekads import DAY
from ...domain.details.aftershock import Shock
from ...domain.errors import QuakecastError
from ...domain.forecast import Mode
from ...domain.geometry import KM_PER_DEGREE, km_between
from ...domain.situation import UpdateGain
from ...methods.update.changes import is_unmapped
from ...methods.update.present import InCircle
from ...store import updates
from ...store.connection import Store
from ...store.opening import open_history
from ..context import Context
from ..ingest.coverage import Coverage
from ..issue import base_maps
from ..issue.models import Models
from .live_forecasts import listing_at


@dataclass(frozen=True)
class Question:
    """A circle, a window that opens `at`, and the smallest Ms that counts."""

    latitude: float
    longitude: float
    radius_km: float
    days: float
    min_ms: float
    at: datetime


@dataclass(frozen=True)
class Answer(InCircle):
    """The probability of at least one crustal earthquake, with what it rests on."""

    dekad_forecast_id: str
    dekad_mode: Mode
    earthquakes_added: int  # to the dekad's map, anywhere in the study area
    heard_until: datetime  # the earthquakes after this time are unknown
    main_shocks: list[Shock]  # of the young sequences whose aftershock forecasts reach into the circle
    cell_km: float  # the side of a cell, within which the background is even
    scored_ms: list[float]  # the sizes that the combined forecast gives and is scored on
    record: list[UpdateGain]  # of the updates, on all targets of the nearest size that has one


def chance_near(context: Context, question: Question) -> Answer:
    """The combined forecast round a place, updated with the earthquakes before the question's time."""
    settings, at = context.settings, question.at
    with open_history(context.folder) as store:
        heard = Coverage(store, settings).heard_until
        models = Models.of_store(store, settings)
        base = base_maps.latest(models, at)
        is_standing = base is not None and base_maps.is_standing(base, at, settings)
        dekad_map = base_maps.read(models, context, base) if base and is_standing else None
        if base is None or dekad_map is None:
            raise _no_forecast(at, heard)
        dekad, listing = dekad_map.dekad, listing_at(models, settings, base, at)
        watched = models.watched(base, listing.known_to) if settings.updates.enabled else []
        main_shocks = _main_shocks_near(models, question) if settings.aftershocks.enabled else []
        record = _record(store, question.min_ms)

    present = models.present(dekad_map, at, listing)
    if not settings.updates.enabled:
        present = present.by_map_alone()
    found = present.in_circle(question.latitude, question.longitude, question.radius_km, question.days, question.min_ms)
    if found is None:
        raise QuakecastError(
            f"No part of the study area lies within {question.radius_km:g} km of latitude {question.latitude:g}, "
            f"longitude {question.longitude:g}. Give the latitude first, or a larger --radius-km."
        )
    return Answer(
        **asdict(found),
        dekad_forecast_id=dekad.forecast_id,
        dekad_mode=dekad.mode,
        earthquakes_added=sum(is_unmapped(each, settings.updates) for each in watched),
        heard_until=min(heard or dekad.start, at),
        main_shocks=main_shocks,
        cell_km=round(dekad.grid.degrees * KM_PER_DEGREE),
        scored_ms=dekad.magnitudes,
        record=record,
    )


def _main_shocks_near(models: Models, question: Question) -> list[Shock]:
    """The main shocks whose circles meet the question's, while their sequences are young."""
    young_since = question.at - models.settings.aftershocks.min_days * DAY
    found = []
    for sequence in models.sequences.open_at(question.at):
        main = sequence.main_shock
        km = km_between(question, main)
        if km < question.radius_km + sequence.radius_km and sequence.strong_shocks[-1].time > young_since:
            found.append(main)
    return found


def _record(store: Store, min_ms: float) -> list[UpdateGain]:
    rows = [row for row in updates.update_gains(store) if row.shocks == "all"]
    nearest_ms = min((row.min_ms for row in rows), key=lambda ms: abs(ms - min_ms), default=None)
    return [row for row in rows if row.min_ms == nearest_ms]


def _no_forecast(at: datetime, heard: datetime | None) -> QuakecastError:
    if heard and heard < at:
        return QuakecastError(
            f"There is no combined forecast for {at:%Y-%m-%d %H:%M} UTC: the catalogue reaches only to "
            f"{heard:%Y-%m-%d %H:%M}. Run `quakecast run`, or give an earlier time with --at."
        )
    return QuakecastError(
        f"There is no combined forecast for {at:%Y-%m-%d %H:%M} UTC. `quakecast replay` makes past ones, "
        "if the combined forecast is enabled and the catalogue has enough earlier earthquakes."
    )
