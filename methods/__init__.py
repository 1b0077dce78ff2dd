"""Events in, forecasts out. No database, clock, file or network."""
