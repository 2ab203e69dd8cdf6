"""The room behind a receiver."""

from dataclasses import dataclass
from typing import Annotated

from engine.model.containers import Bands, ListOf
from engine.model.fields import Number
from engine.model.records import Nested, Record


@dataclass(frozen=True, kw_only=True)
class FacadeElement(Record):
    area: Annotated[float, Number("Area", "면적", unit="m²", low=0.0001, high=1e4)]
    r: Annotated[tuple[float, ...], Bands("Sound reduction R", "음향감쇠계수 R", item=Number(low=0, high=120))]


@dataclass(frozen=True, kw_only=True)
class Room(Record):
    volume: Annotated[float, Number("Volume", "용적", unit="m³", low=1, high=1e6)]
    reverberation: Annotated[float, Number("Reverberation time", "잔향시간", unit="s", low=0.05, high=20)] = 0.5
    elements: Annotated[
        tuple[FacadeElement, ...], ListOf("Elements", "부재", item=Nested(record=FacadeElement), fewest=1)
    ]
