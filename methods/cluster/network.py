"""Links earthquakes into clusters, one event after another (the paper's section 2)."""

from typing import NamedTuple

import numpy as np
import scipy

from ...domain.dekads import YEAR_DAYS
from ...domain.events import Catalog, Floats, Ints
from ...domain.geometry import arc_km, unit_vectors
from ...domain.settings.methods import ClusterSettings

_LINKS_PER_EVENT = 4  # with more than this the links are thinned


def link_strength(days: Floats, km: Floats, settings: ClusterSettings) -> Floats:
    """The strength, from 0 to 1, of the link between earthquakes `days` and `km` apart (Feng, eq. 1)."""
    in_time = np.exp(-settings.decay_per_day * days)
    in_space = np.exp(-settings.decay_per_km * km)
    return settings.time_weight * in_time + (1 - settings.time_weight) * in_space


class Group(NamedTuple):
    """Earthquakes that are connected by links."""

    members: Ints  # rows of the network's events, in time order
    cut_off: bool  # whether a member is also linked to an earthquake that has left the look-back


class Network:
    """The links among the events of the look-back that no main shock has closed. Time only runs forward.

    Two events are linked when their strength reaches `threshold`, the paper's lambda.
    """

    def __init__(self, events: Catalog, threshold: float, settings: ClusterSettings) -> None:
        self._events = events
        self._threshold = threshold
        self._settings = settings
        self._places = unit_vectors(events.latitude, events.longitude)
        self._is_main_shock = events.reaches(settings.main_shock_ms)
        self._closes_cluster = events.reaches(settings.closing_ms or settings.main_shock_ms)
        self._unspent = np.ones(len(events), bool)  # False once a main shock has closed the event's cluster
        self._earliest_link = np.arange(len(events))  # of any age; an event with no earlier link has itself
        self._links = [np.empty((2, 0), int)]  # rows: the earlier event, and the later one, which is in rising order
        self._link_count = 0
        self._added = 0
        self._groups: dict[tuple[int, int], list[Group]] = {}
        self.day = -np.inf
        self.last_closed: Group | None = None  # the latest cluster that a main shock joined, which is its last member

    def open_clusters(self, day: float) -> list[Group]:
        """The open clusters just before `day`, the oldest first."""
        self.day = day
        while self._added < len(self._events) and self._events.day[self._added] < day:
            self._add(self._added)
        oldest = self._oldest(day)
        span = (oldest, self._added)
        if span not in self._groups:
            self._groups = {span: self._large_groups(oldest)}
        return self._groups[span]

    def group_joined_by(self, row: int) -> Group:
        """The group, of any size, that an event still to come will join. The event is its last member."""
        while self._added < row:
            self._add(self._added)
        self._link(row)
        group = self._group_of_latest()
        self._close_if_main_shock(row)
        return group

    def _large_groups(self, oldest: int) -> list[Group]:
        label = self._labels(oldest)
        large = np.flatnonzero(np.bincount(label) >= self._settings.min_members)
        return self._groups_labelled(large.tolist(), label, oldest)

    def _groups_labelled(self, wanted: list[int], label: Ints, oldest: int) -> list[Group]:
        has_lost_link = self._earliest_link[oldest : self._added] < oldest
        cut_off = set(label[has_lost_link].tolist())
        rows = np.arange(oldest, self._added)
        return [Group(members=rows[label == each], cut_off=each in cut_off) for each in wanted]

    def _group_of_latest(self) -> Group:
        oldest = self._oldest(self._events.day[self._added - 1])
        label = self._labels(oldest)
        (group,) = self._groups_labelled([int(label[-1])], label, oldest)
        return group

    def _add(self, new: int) -> None:
        self._link(new)
        self._close_if_main_shock(new)

    def _link(self, new: int) -> None:
        day = self._events.day
        km = arc_km(self._places[:new], self._places[new])
        strong = link_strength(day[new] - day[:new], km, self._settings) >= self._threshold
        linked = np.flatnonzero(strong & self._unspent[:new])
        self._earliest_link[new] = linked.min(initial=new)

        oldest = self._oldest(day[new])
        earlier = linked[linked >= oldest]
        self._links.append(np.array([earlier, np.full(len(earlier), new)]))
        self._link_count += len(earlier)
        self._added = new + 1
        if self._link_count > _LINKS_PER_EVENT * (self._added - oldest):
            self._thin(oldest)

    def _close_if_main_shock(self, new: int) -> None:
        if not self._is_main_shock[new]:
            return
        group = self._group_of_latest()
        if len(group.members) >= self._settings.min_members:
            self.last_closed = group
        if self._closes_cluster[new]:
            self._unspent[group.members] = False

    def _oldest(self, day: float) -> int:
        """The first event that is still in the look-back on `day`."""
        return int(self._events.day.searchsorted(day - self._settings.lookback_years * YEAR_DAYS))

    def _graph(self, oldest: int) -> "scipy.sparse.csr_array":
        """The live links. One costs the more, the sooner its earlier event will leave the look-back."""
        links = np.concatenate(self._links, axis=1)
        links = links[:, (links[0] >= oldest) & self._unspent[links[0]]]
        self._links, self._link_count = [links], links.shape[1]
        size = self._added - oldest
        cost = (self._added - links[0]).astype(float)
        earlier, later = np.ascontiguousarray(links - oldest, np.int32)
        # The links are in the order of their later event, which is therefore the row.
        row_starts = later.searchsorted(np.arange(size + 1)).astype(np.int32)
        return scipy.sparse.csr_array((cost, earlier, row_starts), shape=(size, size))

    def _labels(self, oldest: int) -> Ints:
        """For each event from `oldest` on, the number of its connected group."""
        if oldest >= self._added:
            return np.empty(0, int)
        return scipy.sparse.csgraph.connected_components(self._graph(oldest), directed=False)[1]

    def _thin(self, oldest: int) -> None:
        """Keeps memory linear. The forest of longest-lived links joins the same events at every later time."""
        ends = scipy.sparse.csgraph.minimum_spanning_tree(self._graph(oldest)).nonzero()
        forest = np.sort(ends, axis=0).astype(int)  # the earlier event first
        forest = forest[:, np.argsort(forest[1], kind="stable")]
        self._links, self._link_count = [forest + oldest], forest.shape[1]
