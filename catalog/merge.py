"""Works out what a file or a feed's reply changes, given the reports already stored.

The steps are: `incoming.screen` the rows, find their `identity` among the source's own reports, tell which are
`revisions`, and do the `linking` to other sources' earthquakes.
"""

from dataclasses import dataclass, replace

import pandas as pd

from ..domain.settings import Settings
from . import identity, linking, revisions
from .formats import Skipped
from .holding import is_impossible
from .incoming import IncomingReports, as_skipped
from .linking import Links
from .matching import COMPARED_COLUMNS
from .revisions import RowChange


@dataclass(frozen=True)
class Plan:
    """What merging one source's rows will store. Nothing is written until it is applied."""

    versions: pd.DataFrame  # new versions of reports, deletions included
    aliases: pd.DataFrame  # new pairs of alias and report_id
    event_ids: set[str]  # the earthquakes to be worked out anew
    counts: dict[str, int]  # rows added, matched, revised, deleted and unchanged
    skipped: list[Skipped]
    rows: pd.DataFrame  # the live rows, indexed by report_id; `is_added` marks a new earthquake
    unclaimed: pd.DataFrame  # the stored live reports of the earthquakes that no row belongs to


def plan(incoming: IncomingReports, stored: pd.DataFrame, aliases: pd.DataFrame, settings: Settings) -> Plan:
    """The plan for screened rows.

    `stored` needs to hold only the reports that share an id with a row or lie near one in time, with all the other
    reports of their earthquakes. `aliases` are those of the incoming source.
    """
    stored = stored.assign(is_impossible=is_impossible(stored, settings))
    incoming = replace(incoming, rows=incoming.rows.assign(is_impossible=is_impossible(incoming.rows, settings)))
    is_own = stored["source"] == incoming.source
    own = stored[is_own].set_index("report_id", drop=False).rename_axis(None)

    identities = identity.identify(incoming, own, aliases, settings.matching)
    rows = identities.rows.set_index("report_id", drop=False).rename_axis(None)
    is_known = rows.index.isin(own.index)
    new = rows[~is_known & ~rows["deleted"]].assign(event_id=None, is_pinned=False)
    known = revisions.compare(incoming, rows[is_known], own)
    known = known.assign(is_pinned=own["is_pinned"].reindex(known.index))
    change = known["change"]

    deletions = _deletions(own, known[change == RowChange.DELETED], identities.absorbed, incoming)
    restated = known[change.isin([RowChange.REVISED, RowChange.CONFIRMED])]
    # An unchanged report is matched again too: a deletion may have freed the earthquake that it belongs to.
    unchanged = known[(change == RowChange.SAME) & ~known["deleted"]]
    offered = pd.concat([restated, unchanged, new])
    unoffered = own[~own["deleted"] & ~own.index.isin(offered.index) & ~own.index.isin(deletions.index)]
    foreign = stored[~is_own & ~stored["deleted"]]
    links = linking.link(incoming.source, offered, unoffered, foreign, stored["event_id"], settings.matching)

    versions = pd.concat([_linked_versions(offered, unoffered, unchanged.index, links), deletions])
    rows = rows[~rows["deleted"]]
    rows = rows.assign(is_added=rows.index.isin(new.index) & ~rows.index.isin(links.matched.index))
    events_before = own["event_id"][own.index.isin(versions.index)]
    claimed_events = pd.concat([known["event_id"], links.matched])
    return Plan(
        versions=_without_pins(versions, own),
        aliases=identity.new_aliases(rows[rows.index.isin(versions.index)], aliases),
        event_ids={*versions["event_id"].tolist(), *events_before.tolist()},
        counts=_counts(incoming, rows, change, links, deletions),
        skipped=as_skipped(known[change == RowChange.OLDER], "the stored version is newer"),
        rows=rows[[*COMPARED_COLUMNS, "report_id", "source_id", "line", "is_added"]],
        unclaimed=stored.loc[~stored["deleted"] & ~stored["event_id"].isin(claimed_events), COMPARED_COLUMNS],
    )


def _deletions(
    own: pd.DataFrame, deleting_rows: pd.DataFrame, absorbed: list[str], incoming: IncomingReports
) -> pd.DataFrame:
    """A last version for each report that the source has deleted, or has merged into another."""
    deleted = own.loc[sorted({*absorbed, *deleting_rows.index})]
    updated = deleting_rows["updated"].reindex(deleted.index).fillna(incoming.rows["updated"].max())
    return deleted.assign(deleted=True, updated=updated)


def _linked_versions(offered: pd.DataFrame, unoffered: pd.DataFrame, unchanged: pd.Index, links: Links) -> pd.DataFrame:
    """A version for each live report that is new, is restated or has moved to another earthquake."""
    new_event_ids = pd.concat([links.matched, links.founded])
    stays_as_it_is = offered.index.isin(unchanged) & ~offered.index.isin(new_event_ids.index)
    versions = pd.concat([offered[~stays_as_it_is], unoffered[unoffered.index.isin(new_event_ids.index)]])
    event_ids = new_event_ids.reindex(versions.index).fillna(versions["event_id"])
    return versions.assign(event_id=event_ids.astype("str"))


def _without_pins(versions: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """The versions under the event ids that matching gave them, so that a `join` or a `part` can be withdrawn."""
    moved_from = own["moved_from"].dropna()
    if moved_from.empty:
        return versions
    return versions.assign(event_id=moved_from.reindex(versions.index).fillna(versions["event_id"]))


def _counts(
    incoming: IncomingReports, rows: pd.DataFrame, change: pd.Series, links: Links, deletions: pd.DataFrame
) -> dict[str, int]:
    """A row that was stored alone and has now found its earthquake counts as matched, unless it is revised too."""
    revised = change.index[change == RowChange.REVISED]
    added = int(rows["is_added"].sum())
    matched = int((rows.index.isin(links.matched.index) & ~rows.index.isin(revised)).sum())
    deleting_or_skipped = int(change.isin([RowChange.DELETED, RowChange.OLDER]).sum())
    return {
        "added": added,
        "matched": matched,
        "revised": len(revised),
        "deleted": len(deletions),
        "unchanged": len(incoming.rows) - added - matched - len(revised) - deleting_or_skipped,
    }
