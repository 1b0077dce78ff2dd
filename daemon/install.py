"""`init`: the settings file and the systemd units for this installation."""

import json
import os
import re
import shlex
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from ..domain.configuration.load import DEFAULTS_FILE, load_settings
from ..domain.settings import Settings
from ..store.folder import write_file

UNITS = Path(__file__).parents[1] / "systemd"

# What the shipped units assume.
_PROGRAM = "/opt/quakecast/bin/quakecast --config /etc/quakecast/config.yaml --data-dir /var/lib/quakecast"
_STATE = Path("/var/lib/quakecast")
_ENVIRONMENT = "EnvironmentFile=-/etc/quakecast/environment"
_CREDENTIAL = "#LoadCredential=smtp-password:/etc/quakecast/smtp-password"
_HOMES = ("/home", "/root", "/run/user")

_CHINESE_HEADER = """\
# 已设为中文，并优先采用中国地震台网中心的速报目录。还需填写 email 一节，见 README.zh.md。
# 以 # 开头的设置为默认值；要改动，去掉 # 即可。修改后须重启服务。

"""
_CENC = '{name: cenc, kind: cenc, url: "https://www.ceic.ac.cn/data/data.json", only_study_area: true}'


def install(folder: Path, config: Path | None, data_dir: Path | None, language: str) -> Iterator[str]:
    """Writes the settings and the units into `folder`, and gives the lines to show.

    Settings that exist are kept, and the units follow them. So it can be run again after any change.
    """
    folder = _normalised(folder)
    folder.mkdir(parents=True, exist_ok=True)
    config = _normalised(config or folder / "config.yaml")
    if config.exists():
        yield f"Kept {config}"
    else:
        defaults = _commented_defaults(_normalised(data_dir or _STATE))
        write_file(config, (_for_china(defaults) if language == "zh" else defaults).encode())
        yield f"Wrote {config}"
    settings = load_settings(config, data_dir)
    settings = settings.model_copy(update={"data_dir": _normalised(settings.data_dir)})
    for unit in sorted(UNITS.iterdir()):
        write_file(folder / unit.name, _fitted(unit.read_text("utf-8"), settings, config).encode())
        yield f"Wrote {folder / unit.name}"
    if settings.language != "zh" or not settings.rapid_source_names:
        yield f"\n要用中文并优先采用台网中心速报：移走 {config} 后执行 init --language zh，或参见 README.zh.md。"
    yield "\nTo start the service, or to make a running one use these units, as root:"
    for command in _next_steps(folder, settings):
        yield f"  {shlex.join(map(str, command))}"


def _next_steps(folder: Path, settings: Settings) -> Iterator[list[str | Path]]:
    yield ["systemd-sysusers", folder / "quakecast.sysusers"]
    make_folder = ["install", "-d", "-o", "quakecast", "-g", "quakecast", "-m"]
    if settings.data_dir != _STATE:  # systemd creates that one itself
        yield [*make_folder, "0750", settings.data_dir]
    for path in _source_folders(settings):
        if not path.exists():
            yield [*make_folder, "0770", path]
    yield ["systemctl", "enable", folder / "quakecast.service"]
    yield ["systemctl", "daemon-reload"]
    yield ["systemctl", "restart", "quakecast"]


def _source_folders(settings: Settings) -> list[Path]:
    return [_normalised(source.path) for source in settings.sources if source.path]


def _normalised(path: Path) -> Path:
    """The absolute path without "..", since systemd ignores a path that has one."""
    return Path(os.path.normpath(path.absolute()))


def _commented_defaults(data_dir: Path) -> str:
    """The default settings with their values commented out, so that later defaults reach them.

    Headings stay, so that a single line can be switched on.
    """
    lines = DEFAULTS_FILE.read_text("utf-8").splitlines()
    setting_lines = [number for number, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("#")]
    for number, following in pairwise([*setting_lines, setting_lines[-1]]):
        line = lines[number]
        is_heading = re.fullmatch(r"\s*\w+:\s*(#.*)?", line) and re.match(r"\s*\w+:", lines[following])
        if line.startswith("data_dir:"):
            lines[number] = f"data_dir: {json.dumps(str(data_dir), ensure_ascii=False)}"
        elif not is_heading:
            lines[number] = re.sub(r"^( *)", r"\1# ", line)
    return "\n".join(lines) + "\n"


def _for_china(defaults: str) -> str:
    """The commented defaults in Chinese, with CENC's rapid list ranked above ComCat."""
    settings = defaults.replace("# language: en  ", "language: zh    ")
    settings = settings.replace("# sources:\n  # - ", f"sources:\n  - {_CENC}\n  - ")
    return _CHINESE_HEADER + settings


def _fitted(unit: str, settings: Settings, config: Path) -> str:
    """A shipped unit with the paths of this installation."""
    script = Path(sys.executable).with_name("quakecast")
    program = [script] if script.exists() else [sys.executable, "-m", "quakecast"]
    command = [*program, "--config", config, "--data-dir", settings.data_dir]
    unit = unit.replace(_PROGRAM, " ".join(_quoted(word).replace("$", "$$") for word in command))

    # Without the leading "-", a source's folder that is missing would keep the whole service from starting.
    source_folders = _source_folders(settings)
    writable = [settings.data_dir, *(f"-{path}" for path in source_folders)]
    unit = unit.replace(f"ReadWritePaths={_STATE}", f"ReadWritePaths={' '.join(map(_quoted, writable))}")

    used = [Path(sys.executable).resolve(), Path(sys.prefix), UNITS, config, settings.data_dir, *source_folders]
    if any(path.is_relative_to(home) for path in used for home in _HOMES):
        unit = unit.replace("ProtectHome=yes", "ProtectHome=read-only")

    if not settings.watch.enabled:  # each run then asks the sources all that a cycle would
        unit = unit.replace("OnCalendar=*-*-* *:01/10:00", "OnCalendar=*-*-* 00/6:40:00")
        unit = unit.replace("every ten minutes", "every six hours")

    unit = unit.replace(_ENVIRONMENT, f"EnvironmentFile=-{_escaped(config.with_name('environment'))}")
    credential = f"LoadCredential=smtp-password:{_escaped(config.with_name('smtp-password'))}"
    return unit.replace(_CREDENTIAL, credential if _needs_credential(settings, config) else f"#{credential}")


def _needs_credential(settings: Settings, config: Path) -> bool:
    """Whether the password has no other way in. A credential whose file is missing stops the service from starting."""
    if not settings.email.username or settings.email.password_file:
        return False
    try:
        variables = config.with_name("environment").read_text("utf-8", "replace")
    except OSError:
        return True
    is_in_environment = re.search(r"^\s*QUAKECAST_SMTP_PASSWORD=", variables, re.MULTILINE)
    return config.with_name("smtp-password").exists() or not is_in_environment


def _escaped(word: object) -> str:
    """The word with "%" doubled, since systemd would expand it."""
    return str(word).replace("%", "%%")


def _quoted(word: object) -> str:
    text = _escaped(word)
    return text if re.fullmatch(r"[\w/.%@+-]+", text) else json.dumps(text, ensure_ascii=False)
