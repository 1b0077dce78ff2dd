"""Finds the stored report that each incoming row of the same source is a version of."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..domain.events import Mask
from ..domain.settings.catalog import MatchingSettings
from .incoming import IncomingReports, made_up_ids
from .matching import Pairs, fitting_pairs, of_any_size
from .precision import time_precision_s

_SPAN_MARGIN = 0.01  # an edition is taken to reach this share of its span past its first and last rows
_LEAST_SHARE_LISTED = 1 / 3  # of the stored reports that a file spans, if it is an edition of them
_SPANNED = ["time", "latitude", "longitude", "magnitude", "deleted"]


@dataclass(frozen=True)
class Identities:
    """Which of a source's reports its incoming rows belong to."""

    rows: pd.DataFrame  # the incoming rows with their report_id, which is a new one for a new report
    absorbed: list[str]  # the stored reports that the source has merged into others


def all_ids(rows: pd.DataFrame) -> pd.Series:
    """Each row's own id, and after those all the aliases, under the row's label."""
    listed = rows["aliases"][rows["aliases"] != ""]
    aliases = listed.str.split(",").explode().astype("str")
    return pd.concat([rows["source_id"], aliases[aliases != ""]])


def identify(
    incoming: IncomingReports, own: pd.DataFrame, aliases: pd.DataFrame, matching: MatchingSettings
) -> Identities:
    """Gives each row its report: by a shared id if there is one, and else by closeness.

    `own` are the source's stored reports, indexed by report_id. `aliases` has the columns alias and report_id.
    """
    rows = incoming.rows
    if own.empty:
        return Identities(rows.assign(report_id=rows["source_id"]), absorbed=[])
    links = _shared_ids(rows, own, aliases)
    if not incoming.is_feed and (reused := _reuses_an_id(rows, own, links)).any():
        new_ids = rows["source_id"].mask(reused, made_up_ids(rows[reused], incoming.source))
        rows = rows.assign(source_id=new_ids, aliases=rows["aliases"].mask(reused, ""))
        links = _shared_ids(rows, own, aliases)

    # A live row outranks a deleted one, and the deletion of an id that a report has outgrown leaves the report be.
    is_deletion = rows["deleted"].reindex(links["row"]).to_numpy(bool)
    live_links = links[~is_deletion]
    deletions = links[is_deletion & links["is_current"] & ~links["report_id"].isin(live_links["report_id"])]
    chosen = live_links.drop_duplicates("report_id").drop_duplicates("row")
    absorbed = own.index.isin(live_links["report_id"]) & ~own.index.isin(chosen["report_id"]) & ~own["deleted"]
    report_id = chosen.set_index("row")["report_id"].reindex(rows.index).astype("str")

    unnamed = rows[report_id.isna() & ~rows["deleted"]]
    if len(unnamed):
        is_listed = own.index.isin(live_links["report_id"]) | own.index.isin(incoming.claimed_ids)
        unlisted = own[~is_listed]
        is_withdrawn = unlisted.index.isin(deletions["report_id"])
        found = _by_closeness(incoming, unnamed, own[is_listed], unlisted, is_withdrawn, matching)
        report_id = report_id.fillna(found)
    # A report that goes on under a new id is not deleted with its old one.
    deletions = deletions[~deletions["report_id"].isin(report_id)].drop_duplicates("report_id").drop_duplicates("row")
    report_id = report_id.fillna(deletions.set_index("row")["report_id"])

    # A new report goes by its id, unless a report that it has split from holds that.
    is_taken = rows["source_id"].isin(own.index) & report_id.isna()
    first_id = rows["source_id"].mask(is_taken, made_up_ids(rows[is_taken], incoming.source))
    return Identities(rows.assign(report_id=report_id.fillna(first_id)), absorbed=own.index[absorbed].tolist())


def new_aliases(versions: pd.DataFrame, aliases: pd.DataFrame) -> pd.DataFrame:
    """The (alias, report_id) pairs of these versions that the stored aliases do not give yet."""
    ids = all_ids(versions)
    pairs = pd.DataFrame({"alias": ids, "report_id": versions["report_id"].reindex(ids.index)})
    stored_meaning = pairs["alias"].map(aliases.set_index("alias")["report_id"]).astype("str")
    meaning = stored_meaning.fillna(pairs["alias"])
    return pairs[meaning != pairs["report_id"]].drop_duplicates()


def _shared_ids(rows: pd.DataFrame, own: pd.DataFrame, aliases: pd.DataFrame) -> pd.DataFrame:
    """Every (row, report_id) that shares an id, the surest first.

    `is_current` marks a link through the id that the stored report goes by now.
    """
    first_ids = pd.DataFrame({"alias": own.index, "report_id": own.index})
    stored_ids = pd.concat([aliases, first_ids]).drop_duplicates("alias").astype("str")
    incoming_ids = all_ids(rows).rename("alias").rename_axis("row").reset_index()
    links = incoming_ids.merge(stored_ids, on="alias")
    links = links[links["report_id"].isin(own.index)]
    current_ids = own["source_id"].reindex(links["report_id"]).to_numpy()
    links = links.assign(is_current=links["alias"].to_numpy() == current_ids)
    return links.sort_values("is_current", ascending=False, kind="stable")


def _reuses_an_id(rows: pd.DataFrame, own: pd.DataFrame, links: pd.DataFrame) -> Mask:
    """Files may number their rows alike, so an id that comes back on another day is another earthquake."""
    row_times = rows["time"].reindex(links["row"]).to_numpy()
    stored_times = own["time"].reindex(links["report_id"]).to_numpy()
    on_another_day = np.abs(row_times - stored_times) > np.timedelta64(1, "D")
    return rows.index.isin(links["row"][on_another_day])


def _by_closeness(
    incoming: IncomingReports,
    unnamed: pd.DataFrame,
    listed: pd.DataFrame,
    unlisted: pd.DataFrame,
    is_withdrawn: Mask,
    matching: MatchingSettings,
) -> pd.Series:
    """The report_id for those rows with an unknown id that are close to a stored report whose id is not listed.

    A report that should have been listed has probably changed its id, so it may be as far off as another source's.
    """
    tolerances = matching.within_source
    has_lasting_ids = incoming.is_feed and not incoming.ids_change
    if has_lasting_ids:
        # A reply may list only what was revised, so a large new earthquake may come without its main shock.
        names_all_ids = (incoming.rows["aliases"] != "").any()
        tolerances = [] if names_all_ids else of_any_size(tolerances)
    close = fitting_pairs(unnamed, unlisted, tolerances)
    loose = fitting_pairs(unnamed, unlisted, matching.across_sources, matching.dates_only)
    is_missing = is_withdrawn | incoming.ids_change
    if not (incoming.is_feed or incoming.ids_change):
        has_counterpart = np.isin(np.arange(len(unlisted)), (close + loose).known_row)
        stored = pd.concat([unlisted[_SPANNED], listed[_SPANNED]]).assign(
            has_counterpart=np.concatenate([has_counterpart, np.ones(len(listed), bool)])
        )
        is_cut_off = _is_cut_off(stored, incoming.rows)[: len(unlisted)]
        is_missing |= _is_in_edition(stored, incoming.rows)[: len(unlisted)] & ~is_cut_off
        same = _same_origins(unnamed, unlisted, matching)
        close = close[~is_cut_off[close.known_row]] + same[is_cut_off[same.known_row]]
    pairs = close + loose[is_missing[loose.known_row]]
    found = pairs.best(len(unnamed), group=unlisted.index.to_series())
    return pd.Series(unlisted.index[found[found >= 0]], unnamed.index[found >= 0], "str")


def _is_in_edition(stored: pd.DataFrame, rows: pd.DataFrame) -> Mask:
    """Whether each stored report lies in the time of a file that lists the same earthquakes again.

    A file of other sizes, of another area or of additions lists few of the reports that it spans.
    """
    is_spanned = ~stored["deleted"]
    for name in ("time", "latitude", "longitude", "magnitude"):
        is_spanned &= stored[name].between(rows[name].min(), rows[name].max())
    is_edition = stored["has_counterpart"][is_spanned].mean() > _LEAST_SHARE_LISTED
    return _is_in_time(stored, rows) & is_edition


def _is_cut_off(stored: pd.DataFrame, rows: pd.DataFrame) -> Mask:
    """Whether each stored report is of a size that the file leaves out, as one of M<5 leaves out an M5.0.

    A report beyond the file's magnitudes may instead have been revised, but only if all those beyond that end were.
    """
    is_left_out = ~stored["has_counterpart"] & ~stored["deleted"] & _is_in_time(stored, rows)
    is_cut_off = np.zeros(len(stored), bool)
    for is_beyond in (stored["magnitude"] < rows["magnitude"].min(), stored["magnitude"] > rows["magnitude"].max()):
        if (is_beyond & is_left_out).any():
            is_cut_off |= is_beyond.to_numpy()
    return is_cut_off


def _is_in_time(stored: pd.DataFrame, rows: pd.DataFrame) -> Mask:
    first, last = rows["time"].min(), rows["time"].max()
    margin = (last - first) * _SPAN_MARGIN
    return stored["time"].between(first - margin, last + margin).to_numpy(bool)


def _same_origins(unnamed: pd.DataFrame, unlisted: pd.DataFrame, matching: MatchingSettings) -> Pairs:
    """The pairs that are too close to be two earthquakes, so that a row corrects a magnitude of any size."""
    tightest = [limit for limit in of_any_size(matching.within_source) if limit.before_year is None]
    pairs = fitting_pairs(unnamed, unlisted, tightest)
    return pairs[(time_precision_s(unnamed) == 0)[pairs.new_row] & (time_precision_s(unlisted) == 0)[pairs.known_row]]
