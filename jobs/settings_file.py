"""A data folder remembers its settings file, so that a forgotten --config cannot publish under China's defaults."""

import json
from pathlib import Path

from ..domain.errors import QuakecastError
from ..domain.settings import Settings
from ..store.connection import Store
from ..store.folder import DataFolder, write_file
from ..store.ledger import latest_outline


def remember_file(folder: DataFolder, file: Path | None) -> None:
    """Note which settings file the folder is being changed with. Call it under the folder's lock."""
    name = f"{file.absolute()}\n" if file else ""
    write_file(folder.settings_note, name.encode("utf-8", "surrogateescape"))


def refuse_forgotten_file(folder: DataFolder, defaults: Settings) -> None:
    """For a command with no settings file: stop if the folder was last changed with one that cannot be used now."""
    if file := folder.remembered_settings_file():
        raise QuakecastError(
            f"{folder.root} was last run with the settings file {file}, which is gone or cannot be used. "
            "Give its new place with --config, or to use the default settings from now on, "
            f"empty the file {folder.settings_note}. Nothing was changed."
        )
    if not folder.settings_note.exists() and _forecasts_another_area(folder, defaults):
        raise QuakecastError(
            f"{folder.root} forecasts a study area of its own, so it was run with a settings file. "
            "Give that file with --config. Nothing was changed."
        )


def _forecasts_another_area(folder: DataFolder, defaults: Settings) -> bool:
    """An older quakecast noted no file, but it stored the study area with each forecast."""
    if not folder.history.exists():
        return False
    with Store(folder.history, read_only=True) as store:
        outline = latest_outline(store)
    default_outline = defaults.study_area.model_dump(mode="json")["outline"]
    return outline is not None and json.loads(outline) != default_outline
