"""Answers "how likely is an earthquake near here in the next days?", now or as of a past time."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ...domain.dekads import DAY
from ...domain.details.aftershock import Shock
from ...domain.errors import QuakecastError
from ...domain.events import Catalog
from ...domain.forecast import Mode
from ...domain.geometry import KM_PER_DEGREE, circle_km2, km_between
from ...domain.places import circle_shares
from ...domain.settings import Settings
from ...domain.situation import UpdateGain
from ...methods.gain.probability import per_target
from ...methods.update.expected import expected_targets
from ...methods.update.kernel import Triggers, generic_kernel
from ...store import updates
from ...store.connection import Store
from ...store.entries import Entry
from ...store.opening import open_history
from ..context import Context
from ..ingest.coverage import Coverage
from ..issue.models import Models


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
class Answer:
    """The probability of at least one crustal earthquake, with what it rests on."""

    probability: float
    usual_probability: float  # at the long-term rate
    dekad_probability: float  # by the dekad's map alone
    expected: float
    share_in_study_area: float  # of the circle; only that part counts
    dekad_forecast_id: str
    dekad_mode: Mode
    earthquakes_added: int  # to the dekad's map, anywhere in the study area
    heard_until: datetime  # the earthquakes after this time are unknown
    main_shocks: list[Shock]  # of the young sequences whose aftershock forecasts reach into the circle
    cell_km: float  # the side of a cell, within which rates are even
    scored_ms: list[float]  # the sizes that the combined forecast gives and is scored on
    record: list[UpdateGain]  # of the updates, on all targets of the nearest size that has one


def chance_near(context: Context, question: Question) -> Answer:
    """The combined forecast round a place, updated with the earthquakes before the question's time."""
    settings, at = context.settings, question.at
    with open_history(context.folder) as store:
        heard = Coverage(store, settings).heard_until
        base = _standing_map(store, settings, at, heard)
        models = Models.of_store(store, settings)
        dekad_map = models.dekad_map(base)
        dekad = dekad_map.dekad
        shares = circle_shares(dekad.grid, question.latitude, question.longitude, question.radius_km)
        if not shares.any():
            raise QuakecastError(
                f"No part of the study area lies within {question.radius_km:g} km of latitude {question.latitude:g}, "
                f"longitude {question.longitude:g}. Give the latitude first, or a larger --radius-km."
            )
        triggers = models.triggers(base, at) if settings.updates.enabled else _no_triggers(models.catalog)
        is_updated = len(triggers.events) > 0
        kernel = models.updater(dekad.grid).kernel(dekad.start.year) if is_updated else generic_kernel(settings)
        main_shocks = _main_shocks_near(models, question) if settings.aftershocks.enabled else []
        record = _record(store, question.min_ms)

    expected = expected_targets(dekad_map, kernel, triggers, at, at + question.days * DAY)
    found = expected.probabilities("", shares, question.min_ms)
    return Answer(
        probability=found.probability,
        usual_probability=found.usual_probability,
        dekad_probability=found.dekad_probability,
        expected=float(expected.updated @ shares) * per_target(dekad.detail, question.min_ms),
        share_in_study_area=min(round(float(shares @ dekad.grid.cell_km2 / circle_km2(question.radius_km)), 2), 1),
        dekad_forecast_id=dekad.forecast_id,
        dekad_mode=dekad.mode,
        earthquakes_added=len(triggers.events),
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
    for sequence in models.aftershocks.open_sequences(question.at):
        main = sequence.main_shock
        km = km_between(question, main)
        if km < question.radius_km + sequence.radius_km and sequence.strong_shocks[-1].time > young_since:
            found.append(main)
    return found


def _record(store: Store, min_ms: float) -> list[UpdateGain]:
    rows = [row for row in updates.update_gains(store) if row.shocks == "all"]
    nearest_ms = min((row.min_ms for row in rows), key=lambda ms: abs(ms - min_ms), default=None)
    return [row for row in rows if row.min_ms == nearest_ms]


def _standing_map(store: Store, settings: Settings, at: datetime, heard: datetime | None) -> Entry:
    """The combined forecast that stands at a time. It stays in use for a few hours while the next one is due."""
    grace = timedelta(hours=settings.service.grace_hours)
    base = updates.latest_map(store, settings.study_area.name, at)
    if base and at < base["window_end"] + grace:
        return base
    if heard and heard < at:
        raise QuakecastError(
            f"There is no combined forecast for {at:%Y-%m-%d %H:%M} UTC: the catalogue reaches only to "
            f"{heard:%Y-%m-%d %H:%M}. Run `quakecast run`, or give an earlier time with --at."
        )
    raise QuakecastError(
        f"There is no combined forecast for {at:%Y-%m-%d %H:%M} UTC. `quakecast replay` makes past ones, "
        "if the combined forecast is enabled and the catalogue has enough earlier earthquakes."
    )


def _no_triggers(catalog: Catalog) -> Triggers:
    return Triggers(catalog[:0], mapped_ms=catalog.ms[:0])
