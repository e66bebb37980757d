"""A function's answers, remembered. Most of a book's prices and quantities recur many times."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")


class Memo(dict[_Key, _Value]):
    """Unlike `functools.cache`, a hit costs one dictionary look-up and nothing more."""

    def __init__(self, function: Callable[[_Key], _Value]) -> None:
        self._function = function

    def __missing__(self, key: _Key) -> _Value:
        value = self[key] = self._function(key)
        return value


def map_recurring(function: Callable[[_Key], _Value], keys: Iterable[_Key]) -> Iterator[_Value]:
    """Like `map`, but calls `function` once for each distinct key."""
    return map(Memo(function).__getitem__, keys)
