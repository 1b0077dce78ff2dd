"""The one rate behind every probability: a smoothed background, plus the triggering of the ETAS model.

Read the files in this order. docs/science/rate.md gives the same as formulas.

    kernel.py     what one earthquake triggers, in time, in space and by size
    triggers.py   the earthquakes that trigger, and each sequence's own productivity
    listing.py    how far the feeds are believed to have listed them
    lattice.py    their shares in cells, in circles and in finer cells
    counts.py     the one rule from expected numbers to probabilities and ranges
    rate.py       the background, and the sums of both terms over an area and a window
    fit.py        the yearly fit, on earlier years alone
"""
