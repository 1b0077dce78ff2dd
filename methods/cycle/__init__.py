"""Song Liangyu and others, "Stochastic models for earthquake occurrence": hidden periods of energy release."""

from .forecaster import Cycle

__all__ = ["Cycle"]
