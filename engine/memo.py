"""Remembers the last few results of a costly step, by keys that can be compared but not hashed."""

from collections.abc import Callable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Memo(Generic[Value]):
    def __init__(self, size: int = 2) -> None:
        self._size = size
        self._entries: tuple[tuple[object, Value], ...] = ()  # replaced whole, so threads need no lock

    def get(self, key: object, make: Callable[[], Value]) -> Value:
        for known, value in self._entries:
            if known is key or known == key:
                return value
        value = make()
        self._entries = ((key, value), *self._entries)[: self._size]
        return value
