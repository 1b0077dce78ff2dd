"""Feng Deyi and others: fuzzy recognition of the clusters that come before strong earthquakes."""

from .forecaster import Cluster

__all__ = ["Cluster"]
