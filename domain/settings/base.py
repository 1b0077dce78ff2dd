"""The kinds of value that settings are built from."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

NAME_PATTERN = r"\w[\w.-]{0,59}"


class Block(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def _ordered_box(box: tuple[float, float, float, float]) -> tuple[float, float, float, float]:
    south, north, west, east = box
    if not (-90 <= south < north <= 90 and -180 <= west < east <= min(west + 360, 360)):
        raise ValueError("a box is [south, north, west, east], with south below north and west below east")
    return box


def from_settings_folder(path: Path, info: ValidationInfo) -> Path:
    return (info.context or {}).get("folder", Path()) / path.expanduser()


def _both_languages(label: Any) -> Any:
    return {"en": label, "zh": label} if isinstance(label, str) else label


def unique_names(entries: Sequence[Any]) -> Sequence[Any]:
    for name, count in Counter(entry.name for entry in entries).items():
        if count > 1:
            raise ValueError(f"the name {name!r} is used {count} times")
    return entries


class Translations(Block):
    en: str
    zh: str


Box = Annotated[tuple[float, float, float, float], AfterValidator(_ordered_box)]
Boxes = Annotated[list[Box], Field(min_length=1)]
AreaSetting = Boxes | Literal["study_area"]
Count = Annotated[int, Field(ge=1, strict=True)]
FilePath = Annotated[Path, AfterValidator(from_settings_folder)]
Label = Annotated[Translations, BeforeValidator(_both_languages)]
Magnitude = Annotated[float, Field(ge=0, le=10)]
Name = Annotated[str, Field(pattern=f"^{NAME_PATTERN}$")]
NonNegative = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
Positives = Annotated[list[Positive], Field(min_length=1)]
Seed = Annotated[int, Field(ge=0)]
Share = Annotated[float, Field(gt=0, lt=1)]
CellDegrees = Annotated[float, Field(ge=0.1, le=30)]
Year = Annotated[int, Field(ge=1, le=2999)]


class Named(Block):
    name: Name
    label: Label | None = None

    def title(self, language: str) -> str:
        return getattr(self.label, language) if self.label else self.name


class Region(Named):
    area: AreaSetting
