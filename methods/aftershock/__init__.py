"""Aftershock forecasts: the one rate (methods/rate/), summed in a circle round a main shock.

sequences.py   which earthquakes are main shocks
timetable.py   when a sequence gets a new forecast
forecaster.py  the forecast
hindcasts.py   the same forecasts, by the same timetable, for past sequences
description.py the expected course of a sequence, and its values in USGS's form
usgs.py        USGS's model, as the rival
outcomes.py    a forecast beside what struck
"""
