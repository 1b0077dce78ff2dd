"""A mapping whose values are made only when they are asked for."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import TypeVar

_Value = TypeVar("_Value")


class LazyMapping(Mapping[str, _Value]):
    """Pictures by name. A picture that no template uses is never drawn, and none is drawn twice."""

    def __init__(self, makers: Mapping[str, Callable[[], _Value]]) -> None:
        self._makers = {name: cache(maker) for name, maker in makers.items()}

    def __getitem__(self, name: str) -> _Value:
        return self._makers[name]()

    def __contains__(self, name: object) -> bool:
        return name in self._makers

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)
