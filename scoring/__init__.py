"""Forecasts and targets in, scores out. No database, clock, file or network."""
