"""The earthquakes that trigger others, and what each sequence's own aftershocks say of its productivity."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...domain.dekads import to_day
from ...domain.details.rate import Listing, RateModel
from ...domain.events import Catalog, Floats, Ints, Mask
from ...domain.geometry import Area
from ...domain.neighbours import near_pairs
from ...domain.settings import ModelSettings
from ...domain.settings.updates import AftershockSettings
from .kernel import generations, omori_between, rupture_km, share_above, strength

# The productivity of sequences has a gamma distribution of this shape, round a mean of 1.
SEQUENCE_SHAPE = 1.5
_LEAST_LEADER_MS = 5.0
# Earthquakes trigger from this far outside the study area, and large ones from farther.
_NEAR_DEGREES = 2.5
FAR_DEGREES = 7.0
_LARGE_MS = 6.0
_CUTS_DAYS = np.concatenate([[0], np.geomspace(0.04, 100, 15), [np.inf]])  # a leader's time is cut at these ages
_KEY_DAYS = 10_000  # more than any age that is counted


@dataclass(frozen=True)
class Knowledge:
    """A `Listing` in days since 1970. Each may be a column, for many forecasts at once."""

    known_to: Floats | float
    listed_to: Floats | float
    small_listed_to: Floats | float

    @classmethod
    def of(cls, listing: Listing) -> "Knowledge":
        """The same times in days."""
        return cls(to_day(listing.known_to), to_day(listing.listed_to), to_day(listing.small_listed_to))

    @classmethod
    def at(cls, day: Floats | float, settings: AftershockSettings, delay_days: float = 0) -> "Knowledge":
        """What is known at a time, if the feeds list earthquakes as the settings say, and none before `delay_days`."""
        listed_to = day - max(settings.listing_hours / 24, delay_days)
        small_listed_to = np.minimum(listed_to, day - settings.slow_listing_hours / 24)
        return cls(known_to=day - delay_days, listed_to=listed_to, small_listed_to=small_listed_to)


class Segments(NamedTuple):
    """Pieces of the triggers' lives, in each of which the productivity is taken as constant. Shapes: (pieces,)."""

    rows: Ints
    first_age: Floats
    last_age: Floats
    productivity: Floats  # u


def surroundings(settings: ModelSettings) -> Area:
    """The box that holds every earthquake which can trigger in the study area."""
    west, south, east, north = Area.of("study_area", settings).bounds
    return Area.of_boxes([(south - FAR_DEGREES, north + FAR_DEGREES, west - FAR_DEGREES, east + FAR_DEGREES)])


class Triggers:
    """The crustal earthquakes in and near the study area.

    It may hold a whole catalogue: under a `Knowledge` it gives what it would give if the catalogue ended there.
    The largest shock of a sequence is its leader, and has a productivity u of its own. Every other has u = 1.
    """

    def __init__(self, events: Catalog, settings: AftershockSettings) -> None:
        self.events = events
        self.settings = settings

    @classmethod
    def of(cls, catalog: Catalog, settings: ModelSettings, since: datetime | None = None) -> "Triggers":
        """The triggers in a catalogue. With `since`, only those that matter from that time on."""
        recent = settings.methods.gain.recent
        if since is not None:
            first_day = to_day(since) - recent.memory_days - settings.aftershocks.max_days
            catalog = catalog[int(catalog.day.searchsorted(first_day)) :]
        crustal = catalog.at_least(recent.min_ms).crustal(settings.magnitudes.crustal_depth_km)
        events = surroundings(settings).select(crustal)
        is_near = Area.of("study_area", settings).widened(_NEAR_DEGREES).holds(events.latitude, events.longitude)
        return cls(events[is_near | events.reaches(_LARGE_MS)], settings.aftershocks)

    def acting(self, model: RateModel, first_day: float, known_to: float) -> Ints:
        """The rows of the earthquakes before `known_to` that still trigger at `first_day`."""
        return np.arange(*self.events.day.searchsorted([first_day - model.memory_days, known_to]))

    def decay(self, model: RateModel, rows: Ints, start_day: float, end_day: Floats | float) -> Floats:
        """The integral of each one's Omori decay from start to end. The last axis runs over the rows."""
        day = self.events.day[rows]
        last_age = np.clip(end_day - day, 0, model.memory_days)
        first_age = np.clip(start_day - day, 0, last_age)
        return omori_between(first_age, last_age, model.c_days, model.p)

    def strengths(self, model: RateModel, rows: Ints, knowledge: Knowledge) -> Floats:
        """Each one's productivity with that of its sequence, or 0 if it is not yet known."""
        own = self.productivity(model, rows, knowledge) ** model.sequence_weight
        return strength(model, self.events.ms[rows]) * own * (self.events.day[rows] < knowledge.known_to)

    def productivity(self, model: RateModel, rows: Ints, knowledge: Knowledge) -> Floats:
        """u = (shape + the aftershocks listed) / (shape + the number that is usual by then)."""
        shape = np.broadcast_shapes(np.shape(knowledge.listed_to), rows.shape)
        productivity = np.ones(shape)
        is_leader = np.broadcast_to(self._is_leader[rows], shape)
        leaders = np.broadcast_to(rows, shape)[is_leader]
        listed_to = np.broadcast_to(knowledge.listed_to, shape)[is_leader]
        small_listed_to = np.broadcast_to(knowledge.small_listed_to, shape)[is_leader]
        seen, usual = self.counts_so_far(model, leaders, listed_to, small_listed_to)
        productivity[is_leader] = (SEQUENCE_SHAPE + seen) / (SEQUENCE_SHAPE + usual)
        return productivity

    def counts_so_far(
        self, model: RateModel, leaders: Ints, listed_to: Floats, small_listed_to: Floats
    ) -> tuple[Floats, Floats]:
        """For each leader, its aftershocks of `count_ms` or more that are listed, and the number that is usual."""
        settings = self.settings
        sizes = np.array([settings.count_ms, max(settings.count_ms, settings.slow_listing_ms)])
        of_all, of_large = share_above(sizes, model.b_triggered, model.taper)
        own_strength = strength(model, self.events.ms[leaders])
        seen, usual = np.zeros(len(leaders)), np.zeros(len(leaders))
        shares = (of_large, of_all - of_large)
        for keys, until, share in zip(self._aftershock_keys, (listed_to, small_listed_to), shares, strict=True):
            age = np.clip(until - self.events.day[leaders], 0, min(settings.max_days, _KEY_DAYS - 1))
            seen += keys.searchsorted(leaders * _KEY_DAYS + age) - keys.searchsorted(leaders * _KEY_DAYS)
            usual += own_strength * share * omori_between(0, age, model.c_days, model.p) * generations(model, age)
        return seen, usual

    def segments(self, model: RateModel, first_day: float, last_day: float, delay_days: float = 0) -> Segments:
        """The time between two days in which each earthquake triggers, if it is known only after `delay_days`."""
        rows = self.acting(model, first_day, last_day)
        day = self.events.day[rows]
        last_age = np.minimum(last_day - day, model.memory_days)
        first_age = np.minimum(np.maximum(first_day - day, delay_days), last_age)
        is_leader = self._is_leader[rows]
        cuts = np.clip(_CUTS_DAYS, first_age[is_leader, None], last_age[is_leader, None])
        leader, piece = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
        leader_rows, begins, ends = rows[is_leader][leader], cuts[leader, piece], cuts[leader, piece + 1]
        middles = np.sqrt((begins + model.c_days) * (ends + model.c_days)) - model.c_days
        knowledge = Knowledge.at(self.events.day[leader_rows] + middles, self.settings, delay_days)
        return Segments(
            rows=np.concatenate([rows[~is_leader], leader_rows]),
            first_age=np.concatenate([first_age[~is_leader], begins]),
            last_age=np.concatenate([last_age[~is_leader], ends]),
            productivity=np.concatenate(
                [np.ones((~is_leader).sum()), self.productivity(model, leader_rows, knowledge)]
            ),
        )

    @cached_property
    def _is_leader(self) -> Mask:
        """Whether each earthquake is strong, and lies in the sequence of no earlier one that is as large."""
        is_leader = self.events.reaches(_LEAST_LEADER_MS)
        rows = np.flatnonzero(is_leader)
        earlier, later = (rows[each] for each in self._followers(self.events[rows], self.events[rows]))
        is_leader[later[(earlier < later) & (self.events.ms[earlier] >= self.events.ms[later])]] = False
        return is_leader

    @cached_property
    def _aftershock_keys(self) -> tuple[Floats, Floats]:
        """A sorted key for each leader and aftershock, made of its row and the age: of the large, then the small."""
        events, settings = self.events, self.settings
        leaders, counted = np.flatnonzero(self._is_leader), np.flatnonzero(events.reaches(settings.count_ms))
        leader, follower = self._followers(events[leaders], events[counted])
        leader, follower = leaders[leader], counted[follower]
        keys = leader * _KEY_DAYS + (events.day[follower] - events.day[leader])
        is_later, is_large = follower > leader, events.reaches(settings.slow_listing_ms)[follower]
        return np.sort(keys[is_later & is_large]), np.sort(keys[is_later & ~is_large])

    def _followers(self, shocks: Catalog, others: Catalog) -> tuple[Ints, Ints]:
        days = min(self.settings.max_days, _KEY_DAYS - 1)
        return near_pairs(shocks, others, (0, days), sequence_radius_km(shocks.ms, self.settings))


def sequence_radius_km(ms: Floats, settings: AftershockSettings) -> Floats:
    """The distance from a main shock within which its aftershocks count."""
    return np.clip(settings.radius_ruptures * rupture_km(ms), *settings.radius_km)
