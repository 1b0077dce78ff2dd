"""`init`: the settings file and the systemd units for this installation."""

import json
import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from ..domain.settings import DEFAULTS_FILE, Settings, load_settings
from ..store.folder import write_file

UNITS = Path(__file__).parents[1] / "systemd"

# What the shipped units assume.
_PROGRAM = "/opt/quakecast/bin/quakecast --config /etc/quakecast/config.yaml --data-dir /var/lib/quakecast"
_STATE = Path("/var/lib/quakecast")
_HOMES = ("/home", "/root", "/run/user")


def install(folder: Path, config: Path | None, data_dir: Path | None) -> Iterator[str]:
    """Settings that exist are kept, and the units follow them. So it can be run again after any change."""
    folder.mkdir(parents=True, exist_ok=True)
    config = (config or folder / "config.yaml").absolute()
    if config.exists():
        yield f"Kept {config}"
    else:
        write_file(config, _commented_defaults((data_dir or _STATE).absolute()).encode())
        yield f"Wrote {config}"
    settings = load_settings(config, data_dir)
    for unit in sorted(UNITS.iterdir()):
        write_file(folder / unit.name, _fitted(unit.read_text("utf-8"), settings, config).encode())
        yield f"Wrote {folder / unit.name}"
    yield (
        "\nTo start the service, as root:\n"
        f"  systemd-sysusers {folder / 'quakecast.sysusers'}\n"
        f"  install -d -o quakecast -g quakecast -m 0750 {settings.data_dir}\n"
        f"  systemctl enable --now {folder / 'quakecast.service'}"
    )


def _commented_defaults(data_dir: Path) -> str:
    """Values are commented out, so that later defaults reach them. Headings stay, so that a line can be switched on."""
    lines = DEFAULTS_FILE.read_text("utf-8").splitlines()
    code = [number for number, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("#")]
    for number, following in pairwise([*code, code[-1]]):
        line = lines[number]
        if line.startswith("data_dir:"):
            lines[number] = f"data_dir: {json.dumps(str(data_dir), ensure_ascii=False)}"
        elif not (re.fullmatch(r"\s*\w+:\s*(#.*)?", line) and re.match(r"\s*\w+:", lines[following])):
            lines[number] = re.sub(r"^( *)", r"\1# ", line)
    return "\n".join(lines) + "\n"


def _fitted(unit: str, settings: Settings, config: Path) -> str:
    script = Path(sys.executable).with_name("quakecast")
    program = [script] if script.exists() else [sys.executable, "-m", "quakecast"]
    writable = [settings.data_dir, *(source.path for source in settings.sources if source.path)]
    command = [*program, "--config", config, "--data-dir", settings.data_dir]
    unit = unit.replace(_PROGRAM, " ".join(_quoted(word).replace("$", "$$") for word in command))
    unit = unit.replace(f"ReadWritePaths={_STATE}", f"ReadWritePaths={' '.join(map(_quoted, writable))}")
    used = [Path(sys.executable).resolve(), Path(sys.prefix), UNITS, config, *writable]
    if any(path.is_relative_to(home) for path in used for home in _HOMES):
        unit = unit.replace("ProtectHome=yes", "ProtectHome=read-only")
    credential = "LoadCredential=smtp-password:"
    active = f"{credential}{str(config.with_name('smtp-password')).replace('%', '%%')}"
    return unit.replace(
        f"#{credential}/etc/quakecast/smtp-password", active if settings.email.username else f"#{active}"
    )


def _quoted(word: object) -> str:
    text = str(word).replace("%", "%%")
    return text if re.fullmatch(r"[\w/.%@+-]+", text) else json.dumps(text, ensure_ascii=False)
