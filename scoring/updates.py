"""Scores the updates of the combined forecast: their gain over a uniform rate, beside that of the dekads' maps."""

from typing import Any

import pandas as pd

from .information import information_gain

_KEY = ["mode", "latency_hours", "min_ms"]


def update_gains(targets: pd.DataFrame, totals: pd.DataFrame, fine: bool = False) -> list[dict[str, Any]]:
    """The rows of the view `update_gains`, or on the `fine` cells those of `fine_gains`.

    Each forecast meets a uniform rate that has its own total.
    """
    rate, area_share = ("fine_daily_rate", "fine_area_share") if fine else ("daily_rate", "area_share")
    sums = totals.groupby(_KEY, dropna=False)[["days", "expected", "dekad_expected"]].sum().reset_index()
    rows = []
    for _, of_key in targets.merge(sums, on=_KEY).groupby(_KEY, dropna=False):
        common = of_key[[*_KEY, "expected", "dekad_expected"]].iloc[0].to_dict()
        for shocks, chosen in (("first", of_key[of_key["first_shock"]]), ("all", of_key)):
            if chosen.empty:
                continue
            uniform = chosen["expected"] * chosen[area_share] / chosen["days"]
            dekad_uniform = chosen["dekad_expected"] * chosen["area_share"] / chosen["days"]
            updated = information_gain(chosen[rate].to_numpy(), uniform.to_numpy()).columns()
            by_map = information_gain(chosen["dekad_daily_rate"].to_numpy(), dekad_uniform.to_numpy()).columns()
            gains = {name: updated[name] for name in ("gain", "gain_low", "gain_high")}
            rows.append(common | gains | {"shocks": shocks, "targets": len(chosen), "dekad_gain": by_map["gain"]})
    return rows
