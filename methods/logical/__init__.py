"""Liu Dingwen's echo relations, combined by logical algebra into a yearly forecast."""

from .forecaster import Logical, LogicalOutlook

__all__ = ["Logical", "LogicalOutlook"]
