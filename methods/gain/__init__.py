"""Wang Xiaoqing and others' probability gain model, as the combined forecast.

The expected number of targets in a cell and dekad is the sum of the one rate (methods/rate/):

    long-term rate x smoothed seismicity x the gain of each indicator  +  what earlier earthquakes trigger

A target is a crustal earthquake of `target_ms` or more in a cell of the grid. Read the files in this order.
docs/science/combined.md gives the same as formulas.

    dekad.py            one dekad's layers, and its rate
    smoothed.py         where earthquakes happen: the candidate rate grids
    indicators.py       geological maps, episodes and the other methods, as states of cells
    gains.py            the paper's arithmetic for states
    model.py            the walk through the years, which fits the `Weights` on earlier years alone
    year_statistics.py  what is kept of each year, and the weights that follow from it
    training.py         the earthquakes that the rate is fitted to
    calibration.py      the corrections by the model's own earlier errors
    forecaster.py       puts a forecast together, with description.py's account of it
    stored.py           a stored forecast's probabilities in each cell and round each place
"""

from .forecaster import Gain
from .year_statistics import YearCache

__all__ = ["Gain", "YearCache"]
