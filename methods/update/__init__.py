"""Updates of the combined forecast: the one rate (methods/rate/), with the earthquakes since the dekad began.

dekad.py       a stored combined forecast, which gives the background and the fitted values
changes.py     which earthquakes prompt an update
forecaster.py  the update, as the ledger takes it
present.py     the figures that pages and `chance` show
stretches.py   what the live updates said where earthquakes struck; earlier.py for those of version 1
hindcasts.py   the same for hindcasts
trials.py      both as rows of the score tables
circles.py     the record of the probabilities round places
"""
