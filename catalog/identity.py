"""Finds the stored report that each incoming row of the same source is a version of."""

import numpy as np
import pandas as pd

from ..domain.settings.models import Tolerance
from .matching import match


def made_up_ids(rows: pd.DataFrame, source: str) -> pd.Series:
    """Ids for rows that have none. The same row always gets the same one."""
    stamps = np.datetime_as_string(rows["time"].to_numpy("datetime64[s]"))
    marks = pd.util.hash_pandas_object(rows[["time", "latitude", "longitude", "magnitude"]], index=False) % 16**6
    plain = str.maketrans("", "", "-:T")
    ids = [
        f"{source}-{stamp.translate(plain)}-{mark:06x}"
        for stamp, mark in zip(stamps.tolist(), marks.tolist(), strict=True)
    ]
    return pd.Series(ids, rows.index, "str")


def all_ids(rows: pd.DataFrame) -> pd.Series:
    """Each row's own id, and after those all the aliases, under the row's label."""
    aliases = rows["aliases"][rows["aliases"] != ""].str.split(",").explode().astype("str")
    return pd.concat([rows["source_id"], aliases[aliases != ""]])


def by_id(rows: pd.DataFrame, own: pd.DataFrame, aliases: pd.DataFrame) -> pd.DataFrame:
    """Every (row, report_id) that shares an id, the surest first. `own` is indexed by report_id.

    `current` marks a link through the id that the stored report goes by now.
    """
    known = pd.concat([aliases, pd.DataFrame({"alias": own.index, "report_id": own.index})]).drop_duplicates("alias")
    ids = all_ids(rows).rename("alias").rename_axis("row").reset_index()
    links = ids.merge(known.astype("str"), on="alias")
    links = links[links["report_id"].isin(own.index)]
    links = links.assign(current=links["alias"].to_numpy() == own["source_id"].reindex(links["report_id"]).to_numpy())
    return links.sort_values("current", ascending=False, kind="stable")


def by_closeness(rows: pd.DataFrame, unclaimed: pd.DataFrame, tolerances: list[Tolerance]) -> pd.Series:
    """The report_id for those rows that are all but the same as a stored report which the file lacks."""
    found = match(rows, unclaimed, unclaimed.index.to_series(), tolerances)
    return pd.Series(unclaimed.index[found[found >= 0]], rows.index[found >= 0], "str")
