"""health.json: what `status` reads. It needs neither the store nor its lock."""

from pydantic import ValidationError

from ..domain.health import Health
from .folder import DataFolder, write_file


def read(folder: DataFolder) -> Health:
    try:
        return Health.model_validate_json(folder.health.read_bytes())
    except FileNotFoundError:
        return Health()
    except ValidationError:
        return Health(last_error=f"{folder.health} is damaged; the next cycle rewrites it")


def write(folder: DataFolder, health: Health) -> None:
    write_file(folder.health, health.model_dump_json(indent=1).encode())
