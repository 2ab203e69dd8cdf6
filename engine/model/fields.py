"""Descriptions of single values. The loader, the forms, the importer and the reference page all read them.

A record annotates each attribute with one: `lanes: Annotated[int, Integer("Lanes", "차로 수", low=1, high=24)] = 1`.
"""

import difflib
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

from engine.errors import InputError, refuse
from engine.language import Phrase
from engine.words import few

_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Field(ABC):
    en: str = ""
    ko: str = ""
    _: KW_ONLY
    unit: str = ""
    help: Phrase | None = None
    methods: tuple[str, ...] = ()  # the only ones that read it, unless all do
    warn_if_unread: bool = True  # false where it only tells one method how to take inputs that all of them read

    @property
    def label(self) -> Phrase:
        return Phrase(self.en, self.ko)

    @abstractmethod
    def read(self, raw: object) -> Any:
        """Check a value as TOML gives it, and return it as the model holds it. Raises InputError."""

    def write(self, value: Any) -> object:
        """The inverse of `read`."""
        return value


@dataclass(frozen=True, kw_only=True)
class Number(Field):
    low: float = -1e9
    high: float = 1e9  # inf also admits inf itself

    def read(self, raw: object) -> float:
        if type(raw) not in (float, int) and (isinstance(raw, bool) or not isinstance(raw, Real)):
            raise expected(Phrase("a number", "숫자"), raw)
        number: Any = raw
        if not self.low <= number <= min(self.high, 1e300) and not number == self.high == math.inf:
            span = Phrase(
                "{low:.10g} to {high:.10g}{unit}",
                "{low:.10g} ~ {high:.10g}{unit}",
                low=self.low,
                high=self.high,
                unit=f" {self.unit}".rstrip(),
            )
            raise expected(span, raw)
        return float(number)

    def write(self, value: Any) -> object:
        return plain_number(value)


def metres(en: str, ko: str, low: float, high: float, advice: Phrase) -> Number:
    """The description of a length."""
    return Number(en, ko, unit="m", low=low, high=high, help=advice)


@dataclass(frozen=True, kw_only=True)
class Integer(Number):
    def read(self, raw: object) -> int:
        number = super().read(raw)
        if not number.is_integer():
            raise expected(Phrase("a whole number", "정수"), raw)
        return int(number)


@dataclass(frozen=True)
class Flag(Field):
    def read(self, raw: object) -> bool:
        if not isinstance(raw, bool):
            raise expected(Phrase("true or false", "true 또는 false"), raw)
        return raw


@dataclass(frozen=True, kw_only=True)
class Text(Field):
    longest: int = 200

    def read(self, raw: object) -> str:
        if not isinstance(raw, str) or _SURROGATE.search(raw):
            raise expected(Phrase("text in quotes", "따옴표로 묶은 문자열"), raw)
        if len(raw) > self.longest:
            raise expected(Phrase("at most {count} characters", "{count}자 이하", count=self.longest), raw)
        return raw


@dataclass(frozen=True, kw_only=True)
class Choice(Field):
    options: Mapping[str, Phrase]

    def read(self, raw: object) -> str:
        if not isinstance(raw, str) or raw not in self.options:
            raise expected(Phrase("one of {names}", "{names} 중 하나", names=", ".join(self.options)), raw)
        return raw


def plain_number(value: object) -> object:
    """A whole number without its `.0`, as people type it."""
    if not isinstance(value, float) and (isinstance(value, bool) or not isinstance(value, Real)):
        return value
    number = float(value)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def expected(wanted: Phrase, found: object) -> InputError:
    shown = str(found).lower() if isinstance(found, bool) else repr(found)
    shown = shown if len(shown) <= 40 else f"{shown[:37]}..."
    return refuse(
        Phrase("expected {wanted}, not {found}", "{wanted}이어야 합니다 (입력값: {found})", wanted=wanted, found=shown)
    )


def unknown(word: str, known: Iterable[str]) -> Phrase:
    """Says that a key or name is not known, and suggests the nearest that is."""
    known = list(known)
    nearest = difflib.get_close_matches(word.lower()[:100], known, n=1, cutoff=0.5)
    if nearest:
        return Phrase("not known; did you mean {near}?", "알 수 없습니다. {near} 아닌가요?", near=nearest[0])
    names = few(known, 20)
    return Phrase("not known; choose from: {names}", "알 수 없습니다. 가능한 값: {names}", names=names or "-")
