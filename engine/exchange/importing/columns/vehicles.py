"""Columns of vehicles: their numbers into vehicles an hour."""

from engine.exchange.importing.columns import vocabulary
from engine.exchange.importing.columns.headers import is_vehicle_count, meaning
from engine.exchange.importing.columns.measures import (
    FlowUnit,
    column_words,
    flow_unit,
    question_mixed_units,
    short_texts,
)
from engine.exchange.importing.columns.numbers import prefix_and_unit
from engine.exchange.importing.columns.qualifiers import qualifiers
from engine.exchange.importing.features import Feature, Job, Layer
from engine.words import squeezed

RATES = "rates"  # among the values of a count's row: the fields that are vehicles an hour, not vehicles

_UNIT_HEADERS = ("단위", "unit", "units")


class FlowReader:
    """Applies the unit of each number of vehicles, which its cell, row, header or title may state."""

    def __init__(self, layer: Layer, job: Job) -> None:
        self.layer, self.job = layer, job
        self.columns = {key: headers[0] for key, headers in layer.fields.items() if is_vehicle_count(key)}
        self.unit_columns = [header for header in layer.headers if squeezed(header) in _UNIT_HEADERS]
        self.note_columns = [header for header in layer.headers if self._may_remark(header)]
        is_timed = any(column_words(key, header, job).is_rate for key, header in self.columns.items())
        self.harmless = ("duration", "daily") if is_timed or "hour" in layer.fields else ("duration",)  # in a remark
        self.units: dict[tuple[str, str, str], FlowUnit] = {}

    def convert(self, row: Feature) -> None:
        if not self.columns:
            return
        period, words = self._period_and_words(row)
        units, known = {}, len(self.units)
        for key, header in self.columns.items():
            if key in row.values:
                case = key, f"{words} ; {prefix_and_unit(row.cells[header])[1]}", period
                if case not in self.units:
                    self.units[case] = flow_unit(key, header, case[1], period, self.layer, self.job)
                unit = units[header] = self.units[case]
                if unit.factor != 1:
                    row.values[key] = round(row.values[key] * unit.factor, 6)
                if unit.is_rate and "hour" in self.layer.fields:
                    row.values.setdefault(RATES, set()).add(key)
        if len(self.units) > known:
            question_mixed_units(units, self.job)

    def _may_remark(self, header: str) -> bool:
        """A column of notes; or in a table, any column that is not read and says something of flows."""
        if squeezed(header) in vocabulary.ALIASES["note"]:
            return True
        is_spare = self.layer.is_table and self.columns and not self.job.findings.columns[header]
        return bool(is_spare) and any(qualifiers(text, "flow").said for text in short_texts(header, self.layer))

    def _period_and_words(self, row: Feature) -> tuple[str, str]:
        name, _, remark = (row.values.get("period") or row.values.get("hour", "")).partition("(")
        period = meaning(name, vocabulary.PERIOD_WORDS) or ""
        words = [remark] * bool(period) + [str(row.cells.get(header) or "") for header in self.unit_columns]
        for header in self.note_columns:  # free text, of which only what changes a flow counts
            said = qualifiers(str(row.cells.get(header) or "")[:300], "flow").said
            words += [text for what, text in said.items() if what not in self.harmless]
        return period if "period" not in row.values or "hour" not in row.values else "", " ; ".join(words)
