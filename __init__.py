"""Forecasts strong earthquakes every ten days, and keeps the score."""

__version__ = "0.3.0"
