"""What a feed is asked for. A selection is a box and the smallest magnitude wanted in it."""

import math

import numpy as np
import pandas as pd

from ...domain.events import Mask
from ...domain.geometry import KM_PER_DEGREE, Area
from ...domain.settings import Settings
from ...domain.settings.sources import Selection, Source

EVERYTHING = Selection(min_magnitude=0, box=(-90, 90, -180, 180))

_SEISMIC_LATITUDE = 60  # nearly all great earthquakes lie within this many degrees of the equator


def selections_of(source: Source, settings: Settings) -> list[Selection]:
    """A feed's own selections, or else the common ones. All of CENC's short list is taken."""
    if source.selections:
        return source.selections
    return [EVERYTHING] if source.kind == "cenc" else settings.feeds.selections


def with_margin(selection: Selection, settings: Settings) -> Selection:
    """The same box from a lower magnitude, which shows a known earthquake that was revised out of the selection."""
    lowered = max(selection.min_magnitude - settings.feeds.magnitude_margin, 0)
    return selection.model_copy(update={"min_magnitude": lowered})


def in_box(reports: pd.DataFrame, selection: Selection) -> Mask:
    """For each report, whether it lies in the selection's box."""
    return Area.of_boxes([selection.box]).holds(reports["latitude"].to_numpy(), reports["longitude"].to_numpy())


def selected(reports: pd.DataFrame, selections: list[Selection]) -> Mask:
    """For each report, whether any of the selections holds it."""
    chosen = np.zeros(len(reports), bool)
    for selection in selections:
        chosen |= in_box(reports, selection) & (reports["magnitude"] >= selection.min_magnitude).to_numpy()
    return chosen


def world_selections(source: Source, settings: Settings) -> list[Selection]:
    """Those of a feed's selections that go round the globe. CENC's list promises nothing outside China."""
    if source.kind == "cenc" or source.only_study_area:
        return []

    def spans_the_world(selection: Selection) -> bool:
        south, north, west, east = selection.box
        return east - west == 360 and south <= -_SEISMIC_LATITUDE and north >= _SEISMIC_LATITUDE

    return [selection for selection in selections_of(source, settings) if spans_the_world(selection)]


def local_selections(source: Source, settings: Settings) -> list[Selection]:
    """Those of a feed's selections whose box overlaps the bounds of the study area."""
    area_west, area_south, area_east, area_north = Area.of("study_area", settings).bounds

    def overlaps(selection: Selection) -> bool:
        south, north, west, east = selection.box
        in_longitude = any(west + shift < area_east and east + shift > area_west for shift in (-360, 0, 360))
        return in_longitude and south < area_north and north > area_south

    return [selection for selection in selections_of(source, settings) if overlaps(selection)]


def watch_selection(source: Source, settings: Settings) -> Selection | None:
    """What the watch asks a feed for: a box round the study area. None if the feed has no selection there."""
    local = local_selections(source, settings)
    if not local:
        return None
    west, south, east, north = Area.of("study_area", settings).bounds
    felt_degrees = settings.news.felt_km / KM_PER_DEGREE
    margin = max(settings.watch.margin_degrees, math.ceil(felt_degrees))
    south, north = max(south - margin, -90), min(north + margin, 90)
    margin = max(margin, math.ceil(felt_degrees / math.cos(math.radians(max(-south, north)))))
    west, east = west - margin, east + margin
    if west < -180:
        west, east = west + 360, east + 360
    if east - west >= 360 or east > 360:
        west, east = -180, 180
    return Selection(min_magnitude=min(each.min_magnitude for each in local), box=(south, north, west, east))


def distant_selections(source: Source, settings: Settings) -> list[Selection]:
    """What the watch asks a feed for beside the study area: its selections of the world, and of other places."""
    local, world = local_selections(source, settings), world_selections(source, settings)
    return [selection for selection in selections_of(source, settings) if selection in world or selection not in local]
