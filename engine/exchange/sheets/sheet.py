"""A calculator's answer: a few sentences, tables and notes in the current language, and the same as JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine.text_tables import Cell


@dataclass(frozen=True)
class Table:
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""


@dataclass(frozen=True)
class Sheet:
    findings: Sequence[str]
    tables: Sequence[Table]
    notes: Sequence[str]
    document: Mapping[str, object]
    flat: Table  # for CSV, headed by keys that are the same in every language
