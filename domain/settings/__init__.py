"""Validated settings. config.yaml holds every default; the models here hold none."""

from .load import DEFAULTS_FILE, load_settings, stored_science
from .models import Science, Settings

__all__ = ["DEFAULTS_FILE", "Science", "Settings", "load_settings", "stored_science"]
