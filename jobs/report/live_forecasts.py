"""Gathers the situation at a moment: the standing update, the active sequences and their record. It writes nothing."""

from dataclasses import dataclass, replace
from datetime import datetime

from ...domain.dekads import DAY, to_day
from ...domain.details.aftershock import AftershockDetail, Shock
from ...domain.details.rate import Listing
from ...domain.details.update import UpdateDetail
from ...domain.forecast import Mode
from ...domain.geometry import zone_of
from ...domain.places import places_inside
from ...domain.settings import Settings
from ...domain.situation import ActiveSequence, EndedSequence, Situation, Update, UpdateReason
from ...methods.aftershock.description import expected_counts, parameters_of
from ...methods.aftershock.forecaster import AftershockForecaster
from ...methods.aftershock.sequences import Sequence
from ...methods.aftershock.timetable import Standing
from ...methods.update.changes import Change, leading_change
from ...methods.update.dekad import DekadMap
from ...methods.update.present import Present
from ...store import updates
from ...store.connection import Store
from ...store.entries import Entry
from ..context import Context
from ..ingest.coverage import Coverage
from ..issue import base_maps
from ..issue.models import Models

_CURVE_DAYS = 7  # the expected counts reach this far past the standing forecast
_SAME_EARTHQUAKE_DAYS = 1 / 1440  # a main shock this near in time to a deleted one is that one, under another id


def present(store: Store, settings: Settings, moment: datetime) -> Situation:
    """The situation at `moment`, as the ledger holds it."""
    reader = _Reader(Models.of_store(store, settings), settings, moment)
    sequences, ended = reader.live_sequences() if settings.aftershocks.enabled else ([], [])
    update = reader.live_update(with_sequences=bool(sequences)) if settings.updates.enabled else None
    return _situation(store, moment, update, sequences, ended, is_hindcast=False)


def hindcast(store: Store, context: Context, moment: datetime) -> Situation:
    """The situation worked out afresh, from the earthquakes before `moment` as they are known today."""
    settings = context.settings
    models = Models.of_store(store, settings)
    reader, base = _Reader(models, settings, moment), base_maps.latest(models, moment)
    dekad_map = base_maps.read(models, context, base) if base and settings.methods.gain.enabled else None
    listing = listing_at(models, settings, base, moment)
    sequences = reader.hindcast_sequences(dekad_map, listing) if settings.aftershocks.enabled else []
    update = None
    if base and dekad_map and settings.updates.enabled and moment < base["window_end"]:
        update = reader.hindcast_update(base, dekad_map, listing, sequences)
    return _situation(store, moment, update, sequences, [], is_hindcast=True)


def listing_at(models: Models, settings: Settings, base: Entry | None, moment: datetime) -> Listing:
    """In a dekad that was only hindcast, what the scored hindcasts knew. Otherwise, what the feeds have listed."""
    coverage = Coverage(models.store, settings)
    is_past = base is not None and coverage.heard_until is not None and base["window_end"] <= coverage.heard_until
    if base and is_past and base["mode"] == "hindcast":
        return models.sequences.hindcast_listing(moment)
    return coverage.listing(moment)


def _situation(
    store: Store,
    moment: datetime,
    update: Update | None,
    sequences: list[ActiveSequence],
    ended: list[EndedSequence],
    is_hindcast: bool,
) -> Situation:
    return Situation(
        moment=moment,
        is_hindcast=is_hindcast,
        update=update,
        sequences=sorted(sequences, key=lambda each: (each.main_shock.ms, each.main_shock.time), reverse=True),
        ended=ended,
        update_gains=updates.update_gains(store),
        aftershock_scores=updates.aftershock_scores(store),
    )


@dataclass(frozen=True)
class _Name:
    """Which forecast it is."""

    forecast_id: str
    mode: Mode
    as_of: datetime
    event_id: str

    @classmethod
    def of(cls, entry: Entry) -> "_Name":
        return cls(entry["forecast_id"], entry["mode"], entry["as_of"], entry["subject"] or "")


@dataclass(frozen=True)
class _Reader:
    """Finds what stood at `moment`."""

    models: Models
    settings: Settings
    moment: datetime

    def live_update(self, with_sequences: bool) -> Update | None:
        """Beside sequences the outlook is that of the update's own time, when their forecasts were issued too."""
        models, moment = self.models, self.moment
        entry = updates.latest_update(models.store, moment)
        if entry is None or entry["region"] != self.settings.study_area.name:
            return None
        detail = UpdateDetail.model_validate_json(entry["detail"])
        if detail.listing is None:
            return None  # it is of version 1, and the next round replaces it
        dekad_map = models.dekad_map(updates.live_entry(models.store, detail.dekad_forecast_id))
        now = ahead = models.present(dekad_map, moment, Coverage(models.store, self.settings).listing(moment))
        if with_sequences:
            rate = models.behind(entry).rate(dekad_map.background, entry["as_of"], detail.listing)
            ahead = replace(now, moment=entry["as_of"], rate=rate)
        return self._update(_Name.of(entry), detail.reason, entry["window_end"], now, ahead)

    def hindcast_update(
        self, base: Entry, dekad_map: DekadMap, listing: Listing, sequences: list[ActiveSequence]
    ) -> Update | None:
        models, moment = self.models, self.moment
        change = leading_change([], models.watched(base, listing.known_to), (), moment, self.settings.updates)
        if change is None and sequences:
            main_shock = max((each.main_shock for each in sequences), key=lambda each: each.ms)
            change = Change(main_shock.event_id, "carried", main_shock.ms, due_at=None)
        if change is None:
            return None
        name, now = self._hindcast_name(updates.UPDATE, change.event_id), models.present(dekad_map, moment, listing)
        return self._update(name, change.reason, base["window_end"], now, now)

    def live_sequences(self) -> tuple[list[ActiveSequence], list[EndedSequence]]:
        settings, moment = self.settings.aftershocks, self.moment
        still_open = {each.main_shock.event_id: each for each in self.models.sequences.open_at(moment)}
        closed_before = moment - settings.max_days * DAY
        active, ended = [], []
        for event_id, entry in updates.latest_aftershock_forecasts(self.models.store, closed_before, moment).items():
            standing = Standing(entry["as_of"], AftershockDetail.model_validate_json(entry["detail"]))
            if event_id in still_open:
                if standing.is_active(moment, settings):
                    active.append(self._active(_Name.of(entry), still_open[event_id], standing))
            elif standing.detail.strong_shocks[-1].time > closed_before:
                ended.append(self._ended(standing.detail.main_shock, list(still_open.values())))
        return active, ended

    def hindcast_sequences(self, dekad_map: DekadMap | None, listing: Listing) -> list[ActiveSequence]:
        models, moment = self.models, self.moment
        rate = models.rate(dekad_map.background if dekad_map else models.generic_background(moment), moment, listing)
        active = []
        for sequence in models.sequences.open_at(listing.known_to):
            forecaster = AftershockForecaster(sequence, models.sequences.events, self.settings)
            standing = Standing(moment, forecaster.forecast(sequence, moment, rate, listing, None))
            if standing.is_active(moment, self.settings.aftershocks):
                name = self._hindcast_name(updates.AFTERSHOCK, sequence.main_shock.event_id)
                active.append(self._active(name, sequence, standing))
        return active

    def _hindcast_name(self, kind: str, event_id: str) -> _Name:
        forecast_id = updates.hindcast_id(kind, self.settings.study_area.name, self.moment, event_id)
        return _Name(forecast_id, "hindcast", self.moment, event_id)

    def _update(self, name: _Name, reason: UpdateReason, end: datetime, now: Present, ahead: Present) -> Update:
        """`now` gives the rest of the dekad, and `ahead` the coming week."""
        dekad, days, settings = now.dekad_map.dekad, (end - self.moment) / DAY, self.settings
        expected, zones, outlook = now.expected_targets(days), now.zone_probabilities(days), ahead.outlook()
        cause_ids = {zone.cause for zone in (*zones, *outlook.zones) if zone.cause}
        known = updates.earthquakes(self.models.store, [name.event_id, *cause_ids])
        return Update(
            forecast_id=name.forecast_id,
            mode=name.mode,
            as_of=name.as_of,
            window_start=self.moment,
            window_end=end,
            prompted_by=known[name.event_id],
            reason=reason,
            target_ms=dekad.target_ms,
            expected=float(expected.updated.sum()),
            zones=zones,
            grid=dekad.grid,
            rates=expected.updated,
            dekad_rates=expected.by_map,
            outlook=outlook,
            near_places=lambda: ahead.near_places(places_inside(settings), settings.bulletin.place_radius_km),
            fine_cells=ahead.fine_cells,
            causes={event_id: known[event_id] for event_id in sorted(cause_ids)},
        )

    def _active(self, name: _Name, sequence: Sequence, standing: Standing) -> ActiveSequence:
        settings, detail, main = self.settings, standing.detail, sequence.main_shock
        known_to = detail.listing.known_to if detail.listing and name.mode == "hindcast" else self.moment
        aftershock_ids = sequence.aftershocks(self.models.sequences.events, to_day(known_to)).event_id.tolist()
        strong_ids = [each.event_id for each in sequence.strong_shocks]
        known = updates.earthquakes(self.models.store, [*strong_ids, *aftershock_ids])
        main_row = strong_ids.index(main.event_id)
        return ActiveSequence(
            sequence_id=sequence.sequence_id,
            forecast_id=name.forecast_id,
            mode=name.mode,
            as_of=name.as_of,
            next_due=standing.next_due(settings.aftershocks),
            main_shock=known[main.event_id],
            radius_km=detail.radius_km,
            windows=detail.windows,
            foreshocks=[known[event_id] for event_id in strong_ids[:main_row]],
            strong_aftershocks=[known[event_id] for event_id in strong_ids[main_row + 1 :]],
            count_ms=settings.aftershocks.count_ms,
            aftershocks=[known[event_id] for event_id in aftershock_ids],
            expected_counts=expected_counts(
                detail, settings.aftershocks.count_ms, max(name.as_of + _CURVE_DAYS * DAY, self.moment)
            ),
            zone=zone_of(main, settings),
            parameters=parameters_of(detail, name.as_of, settings.aftershocks),
        )

    def _ended(self, shock: Shock, still_open: list[Sequence]) -> EndedSequence:
        """What became of an earthquake that was forecast as a main shock, and is none now."""
        successor = next((each.main_shock for each in still_open if _continues(each, shock)), None)
        is_listed = shock.event_id in self.models.catalog.event_id
        if successor and is_listed and successor.day > shock.day:
            reason = "overtaken"
        else:
            reason = "revised" if successor or is_listed else "withdrawn"
        known = updates.earthquakes(self.models.store, [each.event_id for each in (shock, successor) if each])
        return EndedSequence(
            main_shock=known[shock.event_id],
            forecast_ms=shock.ms,
            reason=reason,
            successor=known[successor.event_id] if successor else None,
        )


def _continues(sequence: Sequence, shock: Shock) -> bool:
    """Whether an earthquake is now part of this sequence, under its own id or another."""
    if any(each.event_id == shock.event_id for each in sequence.strong_shocks):
        return True
    return abs(sequence.main_shock.day - shock.day) < _SAME_EARTHQUAKE_DAYS and sequence.holds(shock)
