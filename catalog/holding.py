"""The rules by which a report is held out of `events`: it is stored and shown, but no forecast uses it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

import numpy as np
import pandas as pd

from ..domain.events import MAGNITUDE_TOLERANCE, Floats, Mask
from ..domain.geometry import Area, first_holding
from ..domain.settings import Settings

_HOLD_COLUMNS = ["event_id", "source", "report_id", "reason", "needs_review", "complete_source"]
_FELT_DEGREES = 3  # a national network measures a great earthquake well this far beyond the study area


class Reason(StrEnum):
    """Why a report is held. These are the values of `held_reports.reason`."""

    IMPOSSIBLE = "impossible_magnitude"
    UNCONFIRMED = "unconfirmed"  # ComCat is complete there, ranks higher, and lacks it
    DECLARED_COMPLETE = "declared_complete"  # a source that is declared complete there lacks it
    ONLY_REVISES = "only_revises"  # only sources that are limited to revising report it
    REJECTED = "rejected"


@dataclass(frozen=True)
class CompleteSpan:
    """The area, sizes and time in which one source is taken to leave no earthquake out."""

    key: str  # names the span while its end moves
    source: str
    area: Area
    min_size: float  # Ms if the span is declared; else the reported magnitude
    start: datetime
    end: datetime
    is_declared: bool  # by the source's `complete_for`. Otherwise it is ComCat's coverage

    def holds_origin(self, reports: pd.DataFrame) -> Mask:
        """Whether each report's time and place lie in the span; shape (reports,)."""
        in_time = reports["time"].between(self.start, self.end, inclusive="left").to_numpy()
        return in_time & self.area.holds(reports["latitude"].to_numpy(), reports["longitude"].to_numpy())

    def holds(self, reports: pd.DataFrame) -> Mask:
        """Whether the source should list each of these earthquakes; shape (reports,)."""
        size = reports["ms" if self.is_declared else "magnitude"].to_numpy()
        return (size >= self.min_size - MAGNITUDE_TOLERANCE) & self.holds_origin(reports)


def is_named(reports: pd.DataFrame, ids: Collection[str]) -> Mask:
    """Whether each report's first or present id is among the ids, alone or as SOURCE:ID; shape (reports,)."""
    named = np.zeros(len(reports), bool)
    if ids:
        for column in ("report_id", "source_id"):
            named |= reports[column].isin(ids).to_numpy()
            named |= (reports["source"].astype("str") + ":" + reports[column].astype("str")).isin(ids).to_numpy()
    return named


def magnitude_limits(latitude: Floats, longitude: Floats, settings: Settings) -> Floats:
    """The largest magnitude that is believed at each place; shape (places,). Infinite where no limit is set."""
    limits = settings.catalog.max_magnitude
    areas = [Area.of(limit.area, settings) for limit in limits]
    magnitudes = np.array([*(limit.magnitude for limit in limits), np.inf])
    return magnitudes[first_holding(areas, latitude, longitude)]


def is_impossible(reports: pd.DataFrame, settings: Settings) -> Mask:
    """Whether each magnitude is above the limit for its place; shape (reports,)."""
    magnitude = reports["magnitude"].to_numpy(float) - MAGNITUDE_TOLERANCE
    impossible = magnitude > min((limit.magnitude for limit in settings.catalog.max_magnitude), default=np.inf)
    if impossible.any():
        great = reports[impossible]
        limits = magnitude_limits(great["latitude"].to_numpy(), great["longitude"].to_numpy(), settings)
        impossible[impossible] = magnitude[impossible] > limits
    return impossible


def holds_of(reports: pd.DataFrame, reason: Reason, needs_review: bool) -> pd.DataFrame:
    """The reports as rows of the table of holds."""
    return reports.assign(reason=str(reason), needs_review=needs_review, complete_source=None)[_HOLD_COLUMNS]


def held_additions(
    earthquakes: pd.DataFrame, witnesses: pd.DataFrame, spans: Sequence[CompleteSpan], settings: Settings
) -> pd.DataFrame:
    """The holds of those earthquakes that their sources may not add.

    `earthquakes` has the preferred report of each, with its `rank` and `ms`. `witnesses` are all the reports that
    show an earthquake to have happened, even with a wrong magnitude.
    """
    accepted = witnesses["event_id"][is_named(witnesses, settings.catalog.accept)]
    earthquakes = earthquakes[~earthquakes["event_id"].isin(accepted)]
    revisers = [source.name for source in settings.sources if source.only_revises]
    only_revised = np.zeros(len(earthquakes), bool)
    if revisers:
        only_revised = ~_has_report(earthquakes, witnesses[~witnesses["source"].isin(revisers)])

    declared = _lacking_source(earthquakes, witnesses, [span for span in spans if span.is_declared])
    comcat = _lacking_source(earthquakes, witnesses, [span for span in spans if not span.is_declared])
    ranks = source_ranks(settings)
    comcat_rank = comcat.map(ranks).astype(float).fillna(len(ranks))
    is_unconfirmed = (comcat.notna() & (earthquakes["rank"] >= comcat_rank)).to_numpy()
    national = witnesses[is_national(witnesses, settings, _FELT_DEGREES)]
    is_unconfirmed = is_unconfirmed & ~_has_report(earthquakes, national)
    is_lacked_by_declared = declared.notna().to_numpy()

    # Someone must hear of every large earthquake that is held. The one exception is a revising source's
    # earthquake that ComCat has ruled out, which is what the operator limited that source for.
    smallest = settings.catalog.hold_additions.min_magnitude - MAGNITUDE_TOLERANCE
    is_large = np.maximum(earthquakes["magnitude"].to_numpy(), earthquakes["ms"].to_numpy()) >= smallest
    needs_review = is_large & ~(only_revised & comcat.notna().to_numpy())

    earthquakes = earthquakes.assign(
        needs_review=needs_review, complete_source=declared.where(is_lacked_by_declared, comcat)
    )
    by_reason = {
        Reason.ONLY_REVISES: only_revised,
        Reason.DECLARED_COMPLETE: is_lacked_by_declared,
        Reason.UNCONFIRMED: is_unconfirmed,
    }
    holds = pd.concat([earthquakes[applies].assign(reason=str(reason)) for reason, applies in by_reason.items()])
    return holds.drop_duplicates("event_id")[_HOLD_COLUMNS]


def is_national(reports: pd.DataFrame, settings: Settings, margin_degrees: float) -> Mask:
    """Whether each report is from a rapid national list, and lies in or near the study area; shape (reports,).

    Such a list is faster there than ComCat, whose silence is therefore no evidence against it.
    """
    national = reports["source"].isin(settings.rapid_source_names).to_numpy(bool, copy=True)
    if national.any():
        area = Area.of("study_area", settings).widened(margin_degrees)
        national &= area.holds(reports["latitude"].to_numpy(), reports["longitude"].to_numpy())
    return national


def source_ranks(settings: Settings) -> dict[str, int]:
    """The place of each listed source in `sources`, from 0. A source that is not listed comes after them all."""
    return {source.name: rank for rank, source in enumerate(settings.sources)}


def _lacking_source(earthquakes: pd.DataFrame, witnesses: pd.DataFrame, spans: Sequence[CompleteSpan]) -> pd.Series:
    """For each earthquake, a source whose span holds it, unless one of those sources lists it; else missing."""
    lacking = np.full(len(earthquakes), None, object)
    is_listed = np.zeros(len(earthquakes), bool)
    for span in spans:
        in_span = span.holds(earthquakes)
        if in_span.any():
            lacking[in_span] = span.source
            is_listed[in_span] |= _has_report(earthquakes[in_span], witnesses[witnesses["source"] == span.source])
    lacking[is_listed] = None
    return pd.Series(lacking, earthquakes.index, dtype=object)


def _has_report(earthquakes: pd.DataFrame, reports: pd.DataFrame) -> Mask:
    return earthquakes["event_id"].isin(reports["event_id"]).to_numpy()
