"""A cluster as a forecast describes it: its place, its T, L and S, and the magnitudes that they give."""

from ...domain.dekads import YEAR_DAYS, from_day
from ...domain.details.cluster import ClusterDescription
from ...domain.events import Catalog, Ints
from ...domain.settings.methods import ClusterSettings, MagnitudeLine
from .network import Group
from .shape import Outline, estimate_ms


class Footprint:
    """What does not change while a group of two or more `events` keeps its members."""

    def __init__(self, group: Group, events: Catalog, settings: ClusterSettings) -> None:
        self.members: Ints = group.members
        self.outline = Outline.of(events.latitude[group.members], events.longitude[group.members])
        self._cut_off = group.cut_off
        self._settings = settings
        self._first_day = float(events.day[group.members[0]])

        # These are worked out once, since a replay describes the same cluster in many dekads.
        outline, lines = self.outline, settings.magnitude_lines
        self._since = from_day(self._first_day).date().isoformat()
        self._latitude = round(outline.latitude, 2)
        self._longitude = round((outline.longitude + 180) % 360 - 180, 2)
        self._length_km = round(outline.length_km, 1)
        self._area_km2 = round(outline.area_km2, 1)
        self._length_ms, self._length_outside = self._estimate(outline.length_km, lines.length_km)
        self._area_ms, self._area_outside = self._estimate(outline.area_km2, lines.area_km2)

    def describe(self, day: float) -> ClusterDescription:
        """The cluster on `day`. A duration that the look-back has cut off gives no magnitude."""
        duration_years = (day - self._first_day) / YEAR_DAYS
        if self._cut_off:
            duration_ms, duration_outside = None, True
        else:
            duration_ms, duration_outside = self._estimate(
                duration_years, self._settings.magnitude_lines.duration_years
            )
        return ClusterDescription(
            members=len(self.members),
            since=self._since,
            latitude=self._latitude,
            longitude=self._longitude,
            duration_years=round(duration_years, 1),
            length_km=self._length_km,
            area_km2=self._area_km2,
            ms=[duration_ms, self._length_ms, self._area_ms],
            outside_fitted_range=[duration_outside, self._length_outside, self._area_outside],
            duration_cut_off=self._cut_off,
        )

    def _estimate(self, size: float, line: MagnitudeLine) -> tuple[float | None, bool]:
        """The rounded Ms, and whether it is outside the range to which the paper fitted the line."""
        ms = estimate_ms(size, line)
        if ms is None:
            return None, True
        lowest_ms, highest_ms = self._settings.fitted_ms
        return round(ms, 2), not lowest_ms <= ms <= highest_ms
