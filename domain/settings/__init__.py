"""The models that check the settings. They hold no default: `configuration` reads those from config.yaml."""

from .models import ModelSettings, Settings

__all__ = ["ModelSettings", "Settings"]
