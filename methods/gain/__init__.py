"""Wang Xiaoqing and others' probability gain model, as the combined forecast."""

from .forecaster import Gain
from .lessons import Lessons

__all__ = ["Gain", "Lessons"]
