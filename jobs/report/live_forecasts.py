"""Gathers the situation at a moment: the standing update, the active sequences and their record. It writes nothing."""

from dataclasses import dataclass
from datetime import datetime

from ...domain.dekads import DAY, to_day
from ...domain.details.aftershock import AftershockDetail, Shock
from ...domain.details.update import UpdateDetail
from ...domain.forecast import Mode
from ...domain.geometry import zone_of
from ...domain.settings import Settings
from ...domain.situation import ActiveSequence, EndedSequence, Situation, Update
from ...methods.aftershock.forecaster import expected_counts, parameters_of
from ...methods.aftershock.sequences import Sequence
from ...methods.aftershock.timetable import Standing
from ...methods.update.changes import leading_change
from ...methods.update.expected import expected_targets
from ...methods.update.kernel import Triggers
from ...store import updates
from ...store.connection import Store
from ...store.entries import Entry
from ..ingest.coverage import Coverage
from ..issue.models import Models

_CURVE_DAYS = 7  # the expected counts reach this far past the standing forecast
_SAME_EARTHQUAKE_DAYS = 1 / 1440  # a main shock this near in time to a deleted one is that one, under another id


def present(store: Store, settings: Settings, moment: datetime, hindcast: bool = False) -> Situation:
    """The situation at `moment`, as the ledger holds it.

    With `hindcast` it is worked out afresh, from the earthquakes before `moment` as they are known today.
    """
    reader = _Reader(Models.of_store(store, settings), settings, moment)
    update, sequences, ended = None, [], []
    if settings.updates.enabled:
        update = reader.hindcast_update() if hindcast else reader.live_update()
    if settings.aftershocks.enabled and hindcast:
        sequences = reader.hindcast_sequences()
    elif settings.aftershocks.enabled:
        sequences, ended = reader.live_sequences()
    return Situation(
        moment=moment,
        is_hindcast=hindcast,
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

    def live_update(self) -> Update | None:
        entry = updates.latest_update(self.models.store, self.moment)
        if entry is None or entry["region"] != self.settings.study_area.name:
            return None
        detail = UpdateDetail.model_validate_json(entry["detail"])
        return self._update(_Name.of(entry), updates.live_entry(self.models.store, detail.dekad_forecast_id), detail)

    def hindcast_update(self) -> Update | None:
        models, moment = self.models, self.moment
        base = updates.latest_map(models.store, self.settings.study_area.name, moment)
        if base is None or base["window_end"] <= moment:
            return None
        triggers = models.triggers(base, moment)
        change = leading_change([], triggers.listed(), (), base["window_start"], moment, self.settings.updates)
        if change is None:
            return None
        dekad_map = models.dekad_map(base)
        forecast = models.updater(dekad_map.dekad.grid).forecast(dekad_map, triggers, moment, change.reason)
        name = self._hindcast_name(updates.UPDATE, change.event_id)
        return self._update(name, base, UpdateDetail.model_validate(forecast.detail))

    def live_sequences(self) -> tuple[list[ActiveSequence], list[EndedSequence]]:
        settings, moment = self.settings.aftershocks, self.moment
        still_open = {each.main_shock.event_id: each for each in self.models.aftershocks.open_sequences(moment)}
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

    def hindcast_sequences(self) -> list[ActiveSequence]:
        forecaster, moment = self.models.aftershocks, self.moment
        listed_to = forecaster.listed_to(moment, Coverage(self.models.store, self.settings).heard_until)
        active = []
        for sequence in forecaster.open_sequences(moment):
            standing = Standing(moment, forecaster.forecast(sequence, moment, listed_to))
            if standing.is_active(moment, self.settings.aftershocks):
                name = self._hindcast_name(updates.AFTERSHOCK, sequence.main_shock.event_id)
                active.append(self._active(name, sequence, standing))
        return active

    def _hindcast_name(self, kind: str, event_id: str) -> _Name:
        forecast_id = updates.hindcast_id(kind, self.settings.study_area.name, self.moment, event_id)
        return _Name(forecast_id, "hindcast", self.moment, event_id)

    def _update(self, name: _Name, base: Entry, detail: UpdateDetail) -> Update:
        dekad_map = self.models.dekad_map(base)
        dekad = dekad_map.dekad
        expected = expected_targets(dekad_map, detail.kernel, Triggers.of(detail.triggers), self.moment, dekad.end)
        return Update(
            forecast_id=name.forecast_id,
            mode=name.mode,
            as_of=name.as_of,
            window_start=self.moment,
            window_end=dekad.end,
            prompted_by=updates.earthquakes(self.models.store, [name.event_id])[name.event_id],
            reason=detail.reason,
            target_ms=detail.target_ms,
            expected=float(expected.updated.sum()),
            zones=expected.zone_probabilities(self.settings),
            grid=dekad.grid,
            rates=expected.updated,
            dekad_rates=expected.by_map,
            usual_rates=expected.usual,
            cell_probabilities=expected.cell_probabilities(detail.target_ms),
        )

    def _active(self, name: _Name, sequence: Sequence, standing: Standing) -> ActiveSequence:
        settings, detail, main = self.settings, standing.detail, sequence.main_shock
        aftershock_ids = sequence.aftershocks(self.models.aftershocks.events, to_day(self.moment)).event_id.tolist()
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
            count_ms=detail.model.count_ms,
            aftershocks=[known[event_id] for event_id in aftershock_ids],
            expected_counts=expected_counts(detail, max(name.as_of + _CURVE_DAYS * DAY, self.moment)),
            zone=zone_of(main, settings),
            parameters=parameters_of(detail),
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
