"""Wang Xiaoqing and others' probability gain model, as the combined forecast.

The expected number of targets in a cell and dekad is

    long-term rate x smoothed seismicity x recent earthquakes x the gain of each indicator

A target is a crustal earthquake of `target_ms` or more in a cell of the grid. Read the files in this order.
docs/science/combined.md gives the same as formulas, and names the code behind each symbol.

    dekad.py            the product above, and the expected numbers beyond the dekad
    sizes.py            the long-term rate, and the numbers of smaller and larger earthquakes
    smoothed.py         where earthquakes happen: the candidate rate grids
    recent.py           what earthquakes trigger: the candidate kernels, which triggered.py mixes
    indicators.py       geological maps, episodes and the other methods, as states of cells
    gains.py            the paper's arithmetic for states
    model.py            the walk through the years, which fits the `Weights` on earlier years alone
    weights.py          all that is fitted on 1 January
    year_statistics.py  what is kept of each year, and the weights of the layers that follow from it
    calibration.py      the rule from expected numbers to probabilities, fitted to those in past_forecasts.py
    forecaster.py       puts a forecast together, with the probabilities of zones.py and description.py's account
    probability.py      applies a stored forecast's rule to any place, size and horizon
"""

from .forecaster import Gain
from .year_statistics import YearCache

__all__ = ["Gain", "YearCache"]
