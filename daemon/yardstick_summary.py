"""What `yardstick` prints."""

from typing import TYPE_CHECKING

from .tables import write_records

if TYPE_CHECKING:
    from ..jobs.score.yardstick import Yardstick

_GAIN_COLUMNS = ("gain", "gain_low", "gain_high")


def show_yardstick(results: "Yardstick", target_ms: float) -> None:
    """Prints the scores on magnitudes as reported, then those on Ms."""
    for scale, tables in (("as reported", results.as_reported), ("Ms", results.on_ms)):
        print(f"== Targets of magnitude {target_ms:g} or more, {scale} ==\n")
        write_records(tables["information_gain"], "shocks", "reference", "targets", *_GAIN_COLUMNS)
        write_records(tables["scorecard"], "targets", "hits", "alarm_fraction", "r_score", "r_critical", "r_baseline")
        write_records(tables["layer_gains"], "shocks", "layer", "gain", "share", "gain_low", "gain_high")
    # The rates are of targets on the Ms scale, so only their number can be tested.
    write_records(results.on_ms["number_tests"], "expected", "observed", "count_low", "count_high", "consistent")
