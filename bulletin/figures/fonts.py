"""Finds a Chinese font for the pictures that the server paints."""

import os
import re
from functools import cache
from pathlib import Path

# The files of WenQuanYi, Noto, Source Han, Windows, Kylin and UOS that have both Chinese and Latin letters.
_CHINESE = re.compile(
    r"(wqy-(microhei|zenhei)|NotoSans(CJK|CJKsc|SC)-(Regular|VF)|SourceHanSans(CN|SC)?-Regular|msyh|simhei|CESI_HT.*)"
    r"\.(ttc|ttf|otf)",
    re.IGNORECASE,
)


def chinese_font() -> Path | None:
    """A font file in the system's folders of fonts, if there is one."""
    return _first_in(os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share")


def drawn_language(language: str) -> str:
    """The language of a painted picture: English, unless the server can write the wanted one."""
    return language if language == "zh" and chinese_font() else "en"


@cache
def _first_in(data_folders: str) -> Path | None:
    for data_folder in data_folders.split(":"):
        for folder, _, names in os.walk(Path(data_folder, "fonts")):
            for name in sorted(filter(_CHINESE.fullmatch, names)):
                if os.access(Path(folder, name), os.R_OK):
                    return Path(folder, name)
    return None
