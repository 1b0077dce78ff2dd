"""The Jinja environments: one that escapes values for HTML, and one for plain text."""

import pickle
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

import jinja2
from jinja2 import ChoiceLoader, Environment, FileSystemLoader, FunctionLoader, StrictUndefined, TemplateSyntaxError
from jinja2.bccache import Bucket, BytecodeCache, FileSystemBytecodeCache

from ..domain.errors import QuakecastError, describe
from ..domain.issued import had_enough_data
from ..domain.settings import Settings
from .figures import colours
from .wording import BUILT_IN, Wording, as_probability, clock, fine_percent, fixed, one_line, percent, signed


class Templates:
    """The templates, with the wording and the number formats of one language."""

    def __init__(self, settings: Settings, language: str, own: bool = True, cache: Path | None = None) -> None:
        """With `own`, a template in the user's folder replaces the built-in one of its name.

        `cache` is a folder that keeps the compiled templates for the next process.
        """
        folder = settings.bulletin.templates if own else None
        if folder and not folder.is_dir():
            raise QuakecastError(f"bulletin.templates: {folder} is not a folder.")
        self.wording = Wording(language, folder)
        self._html = self._environment(folder, language)
        self._html.bytecode_cache = CompiledTemplates(f"html-{language}", cache)
        # A file of macros is compiled once more for text, since escaping is part of its code.
        self._text = self._html.overlay(autoescape=False, finalize=_without_controls)
        self._text.bytecode_cache = CompiledTemplates(f"text-{language}", cache)

    def render(self, name: str, **values: Any) -> str:
        """A template's output. In a `.txt` template, and in all that it imports, nothing is escaped."""
        try:
            if _is_text(name):
                return self._text.get_template(name).render(_on_single_lines(values))
            return self._html.get_template(name).render(values)
        except TemplateSyntaxError as error:
            raise QuakecastError(f"{error.filename}, line {error.lineno}: {error.message}") from None
        except Exception as error:
            frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(".j2")]
            where = f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else f"template {name}"
            raise QuakecastError(f"{where}: {describe(error)}") from error

    def _environment(self, folder: Path | None, language: str) -> Environment:
        files = FileSystemLoader([folder, BUILT_IN] if folder else BUILT_IN)
        environment = Environment(
            loader=ChoiceLoader([files, FunctionLoader(_generic_section)]),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        wording = self.wording
        environment.globals.update(t=wording.say, language=language, colours=colours.FOR_TEMPLATES)
        environment.tests.update(with_enough_data=had_enough_data, place_name=wording.is_place_name)
        environment.filters.update(
            date=wording.date,
            local_date=wording.local_date,
            local_clock=wording.local_clock,
            last_day=wording.last_day,
            span=wording.span,
            one_in=wording.one_in,
            reason=wording.reason,
            clock=clock,
            percent=percent,
            probability=as_probability,
            fine_percent=fine_percent,
            fixed=fixed,
            signed=signed,
            one_line=one_line,
        )
        return environment


def _is_text(name: str) -> bool:
    return ".txt" in name


def _generic_section(name: str) -> str | None:
    """The source of the section of a method that has no template of its own."""
    return '{% include "page/any_method.html.j2" %}' if name.startswith("methods/") else None


def _on_single_lines(value: Any) -> Any:
    """JSON values in which no text can start a line of its own, as a place name from a catalogue might."""
    if isinstance(value, str):
        return one_line(value)
    if isinstance(value, dict):
        return {key: _on_single_lines(part) for key, part in value.items()}
    if isinstance(value, list):
        return [_on_single_lines(part) for part in value]
    return value


def _without_controls(output: Any) -> Any:
    """Whatever a text template prints keeps its line breaks, which a macro needs, but no other control character."""
    return "\n".join(map(one_line, output.split("\n"))) if isinstance(output, str) else output


_in_memory: dict[tuple[str, str], bytes] = {}


def cache_folder(settings: Settings) -> Path:
    """Where the data folder keeps compiled templates. They may be deleted at any time."""
    return settings.data_dir / "private" / "compiled"


class CompiledTemplates(BytecodeCache):
    """A cache in memory, and in a folder if there is one. Jinja compiles a template again when its source changes.

    `variant` names all else that the compiled code depends on. A folder that fails only costs the time saved.
    """

    def __init__(self, variant: str, folder: Path | None) -> None:
        self._variant, self._folder = variant, folder
        self._files = FileSystemBytecodeCache(str(folder), f"{variant}-{jinja2.__version__}-%s") if folder else None

    def load_bytecode(self, bucket: Bucket) -> None:
        """Fills the bucket, if its template has been compiled from the same source."""
        if stored := _in_memory.get((self._variant, bucket.key)):
            bucket.bytecode_from_string(stored)
        elif self._files:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                self._files.load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        """Keeps a template that has just been compiled."""
        _in_memory[self._variant, bucket.key] = bucket.bytecode_to_string()
        if self._folder and self._files:
            with suppress(OSError):
                self._folder.mkdir(mode=0o700, exist_ok=True)
                self._files.dump_bytecode(bucket)
