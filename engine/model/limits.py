"""Noise limits: the named Korean ones, and the user's own."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from engine.errors import refuse
from engine.language import Phrase
from engine.model.containers import ByName, as_table, read_each
from engine.model.fields import Field, Flag, Number, Text, unknown

LEVELS = ByName(item=Number(unit="dBA", low=0, high=150))


@dataclass(frozen=True)
class Limit:
    levels: Mapping[str, float]  # dBA by period; other periods are not judged
    name: str = ""
    strict: bool = False  # a level equal to the limit fails
    indoor: bool = False  # judged on the indoor level

    @property
    def whole_db(self) -> bool:
        """The level is rounded to a whole dB, halves up, before it is judged (공동주택의 소음측정기준)."""
        return self.indoor and self.name == "housing-indoor"

    def highest_passing(self, period: str) -> float:
        """The greatest unrounded level that meets it; inf in a period that it does not judge."""
        level = self.levels.get(period)
        if level is None:
            return math.inf
        if self.whole_db:
            whole = math.ceil(level) - 1 if self.strict else math.floor(level)
            return math.nextafter(whole + 0.5, -math.inf)
        return math.nextafter(level, -math.inf) if self.strict else level


@dataclass(frozen=True)
class LegalLimit:
    limit: Limit
    label: Phrase
    law: Phrase  # with the edition that the figures come from


_ENVIRONMENT = Phrase(
    "Enforcement Decree of the Framework Act on Environmental Policy, art. 2, annex 1 (2019)",
    "환경정책기본법 시행령 제2조, 별표 1 (2019)",
)
_TRAFFIC = Phrase(
    "Enforcement Rule of the Noise and Vibration Control Act, annex 11 (as published in 2021)",
    "소음·진동관리법 시행규칙 별표 11 (2021년 공표 수치)",
)
_HOUSING = Phrase(
    "Regulations on Housing Construction Standards, art. 9 (2022)", "주택건설기준 등에 관한 규정 제9조 (2022)"
)
_SCHOOL = Phrase(
    "Enforcement Rule of the School Health Act, art. 3, annex 4 (2017; wording unconfirmed)",
    "학교보건법 시행규칙 제3조, 별표 4 (2017, 문구 미확인)",
)


def _legal(name: str, day: float, night: float | None, label: Phrase, law: Phrase, **terms: bool) -> LegalLimit:
    levels = {"day": float(day)} | ({} if night is None else {"night": float(night)})
    return LegalLimit(Limit(levels, name, **terms), label, law)


LEGAL_LIMITS = {
    legal.limit.name: legal
    for legal in (
        _legal("general-ga", 50, 40, Phrase("General area, zone ga", "일반지역 가"), _ENVIRONMENT),
        _legal("general-na", 55, 45, Phrase("General area, zone na", "일반지역 나"), _ENVIRONMENT),
        _legal("general-da", 65, 55, Phrase("General area, zone da", "일반지역 다"), _ENVIRONMENT),
        _legal("general-ra", 70, 65, Phrase("General area, zone ra", "일반지역 라"), _ENVIRONMENT),
        _legal("roadside-ga", 65, 55, Phrase("Roadside, zone ga", "도로변지역 가"), _ENVIRONMENT),
        _legal("roadside-na", 65, 55, Phrase("Roadside, zone na", "도로변지역 나"), _ENVIRONMENT),
        _legal("roadside-da", 70, 60, Phrase("Roadside, zone da", "도로변지역 다"), _ENVIRONMENT),
        _legal("roadside-ra", 75, 70, Phrase("Roadside, zone ra", "도로변지역 라"), _ENVIRONMENT),
        _legal("traffic-residential", 68, 58, Phrase("Road in use, residential", "교통소음 주거지역 등"), _TRAFFIC),
        _legal("traffic-commercial", 73, 63, Phrase("Road in use, commercial", "교통소음 상업지역 등"), _TRAFFIC),
        _legal("housing-outdoor", 65, 65, Phrase("New apartments, outdoors", "공동주택 실외"), _HOUSING, strict=True),
        _legal("housing-indoor", 45, 45, Phrase("New apartments, indoors", "공동주택 실내"), _HOUSING, indoor=True),
        _legal("school-indoor", 55, None, Phrase("School, indoors", "학교 교사 내"), _SCHOOL, indoor=True),
    )
}
NAMED_LIMITS = {name: legal.limit for name, legal in LEGAL_LIMITS.items()}


def legal_source(limit: Limit) -> LegalLimit | None:
    """The law behind a limit: only while its figures are the law's, in every period that it keeps."""
    legal = LEGAL_LIMITS.get(limit.name)
    if legal is None or replace(limit, levels=legal.limit.levels) != legal.limit:
        return None
    return legal if limit.levels.items() <= legal.limit.levels.items() else None


_TERMS: Mapping[str, Field] = {"name": Text(), "strict": Flag(), "indoor": Flag()}


@dataclass(frozen=True)
class LimitField(Field):
    """A name, or levels by period. A name is saved with its numbers, which then win, since laws change."""

    def read(self, raw: object) -> Limit:
        table = {"name": raw} if isinstance(raw, str) else as_table(raw)
        keys = [key for key in _TERMS if key in table]
        terms = dict(zip(keys, read_each((key, _TERMS[key].read, table[key]) for key in keys), strict=True))
        levels = LEVELS.read({key: level for key, level in table.items() if key not in _TERMS})
        if levels:
            return Limit(levels, **terms)
        name = terms.get("name", "")
        if not name:
            raise refuse(Phrase("give a limit's name, or levels by period", "기준 이름이나 시간대별 값이 필요합니다"))
        if name not in NAMED_LIMITS:
            raise refuse(unknown(name, NAMED_LIMITS), name)
        return Limit(**vars(NAMED_LIMITS[name]) | terms)

    def write(self, value: Limit) -> object:
        terms = {key: getattr(value, key) for key in _TERMS if getattr(value, key)}
        return terms | {period: LEVELS.item.write(level) for period, level in value.levels.items()}
