"""Wu Rong, "Continuous prediction of large earthquakes": the index H_t."""

from .forecaster import Continuous

__all__ = ["Continuous"]
