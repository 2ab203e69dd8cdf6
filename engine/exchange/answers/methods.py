"""The methods side by side, as tables and as JSON."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.exchange.answers.answer import Answer, number_reader
from engine.exchange.answers.comparison import MEASURED, statistics_table
from engine.exchange.answers.results import Column, PeriodTable, receiver_table
from engine.language import Phrase, period_name, printable, say
from engine.methods.registry import method_named
from engine.model.settings import METHOD_NAMES
from engine.studies.comparison.agreement import Agreement
from engine.studies.comparison.methods import MappedTraffic, MethodComparison, mapped_traffic
from engine.studies.comparison.projects import error_statistics
from engine.studies.comparison.receiver_rows import ReceiverRows
from engine.text_tables import Cell, Table
from engine.words import METHOD, PERIOD, ROAD

_ROADS_LISTED = 3


class MethodTables:
    def __init__(self, comparison: MethodComparison, periods: Sequence[str]) -> None:
        self.comparison, self.periods = comparison, tuple(periods)
        self.rows = ReceiverRows(comparison.project)
        self.has_measurements = any(np.isfinite(comparison.measured[period]).any() for period in periods)

    def answer(self) -> Answer:
        entries, notes = self.traffic(), class_mappings()
        tables = [_without_empty_rows(table) if table.groups else table for table in self.tables()]
        roads = list(dict.fromkeys(entry.road for entry in entries))
        for road, period in dict.fromkeys((e.road, e.period) for e in entries if e.road in roads[:_ROADS_LISTED]):
            table = traffic_table(one for one in entries if (one.road, one.period) == (road, period))
            title = f"{table.title}: {printable(road)}, {period_name(period)}"
            tables.append(Table(table.headers[2:], [row[2:] for row in table.rows], title))
        if len(roads) > _ROADS_LISTED:
            notes.append(say("JSON has the traffic of all roads.", "모든 도로의 교통량은 JSON에 있습니다."))
        return Answer([], tables, notes, self.document, self.flat(), self.comparison.warnings)

    def tables(self) -> list[Table]:
        tables = [table.shown(title) for title, table in self.by_receiver()]
        tables += [self.statistics()] if self.has_measurements else []
        return tables + [self.summary()] * bool(self.comparison.project.receivers)

    def by_receiver(self) -> list[tuple[str, PeriodTable]]:
        """Levels, emission, propagation and errors, each under its title."""
        reference = self.comparison.reference
        spread = Column("spread", Phrase("Spread", "최대 차"), "level", number_reader(self.comparison.spread))
        parts = {
            say("Levels, dBA", "소음도, dBA"): [*self._columns("levels", "level"), spread],
            say("Difference from {m} by emission, dB", "발생 소음에 의한 {m}과의 차이, dB", m=reference): self._columns(
                "emission", "emission", reference
            ),
            say(
                "Difference from {m} by propagation, dB", "전파 감쇠에 의한 {m}과의 차이, dB", m=reference
            ): self._columns("propagation", "propagation", reference),
        }
        if self.has_measurements:
            measured = Column("measured", MEASURED, "level", number_reader(self.comparison.measured))
            parts[say("Predicted less measured, dB", "예측 - 실측, dB")] = [measured, *self._columns("errors", "error")]
        return [(title, self._table(columns)) for title, columns in parts.items()]

    def flat(self) -> Table:
        """All of them in one, for CSV."""
        distance = Column("distance", "", "position", lambda index, _: float(self.rows.distances[index]))
        height = replace(distance, key="height", read=lambda index, _: float(self.rows.heights[index]))
        return self._table(
            [distance, height, *(column for _, one in self.by_receiver() for column in one.columns[2:])]
        ).flat()

    def summary(self) -> Table:
        """Means over the receivers and periods."""
        headers = [
            str(METHOD),
            say("Difference", "차이"),
            say("Emission", "발생"),
            say("Propagation", "전파"),
        ]
        rows: list[list[Cell]] = []
        for name in (name for name in self.comparison.methods if name != self.comparison.reference):
            emission, propagation = (_mean(self._joined(name, part)) for part in ("emission", "propagation"))
            rows.append([name, emission + propagation, emission, propagation])
        return Table(
            headers, rows, say("Mean difference from {m}, dB", "{m}과의 평균 차이, dB", m=self.comparison.reference)
        )

    def at_receiver(self, index: int, period: str) -> Table:
        """One row for each method."""
        headers = [
            str(METHOD),
            "dBA",
            say("Difference", "차이"),
            say("Emission", "발생"),
            say("Propagation", "전파"),
        ]
        rows: list[list[Cell]] = []
        for name, one in self.comparison.methods.items():
            level, emission, propagation, error = (float(part[period][index]) for part in vars(one).values())
            rows.append([name, level, emission + propagation, emission, propagation, *[error] * self.has_measurements])
        title = say(
            "{receiver}, {period}: against {m}",
            "{receiver}, {period}: {m} 대비",
            receiver=printable(self.comparison.project.receivers[index].name),
            period=period_name(period),
            m=self.comparison.reference,
        )
        return Table(headers + [say("Error", "오차")] * self.has_measurements, rows, title)

    def statistics(self) -> Table:
        errors = statistics_table({name: error_statistics(self._joined(name, "errors")) for name in METHOD_NAMES})
        headers, rows = errors.headers, [list(row) for row in errors.rows]
        for row, fit in zip(rows, map(self._fit, METHOD_NAMES), strict=True):
            row += [fit["mean_absolute"], *(f"{fit[k]:z.2f}" if np.isfinite(fit[k]) else None for k in ("slope", "r2"))]
        title = say("Against the measured levels, dB", "실측 소음도와의 비교, dB")
        return Table([str(METHOD), *headers[1:], "MAE", say("Slope", "기울기"), "R2"], rows, title)

    def agreement(self, method: str) -> Agreement:
        return Agreement.of([self.comparison.measured[one] for one in self.periods], self._joined(method, "levels"))

    def traffic(self) -> list[MappedTraffic]:
        return [entry for entry in mapped_traffic(self.comparison.project) if entry.period in self.periods]

    def document(self) -> dict[str, Any]:
        statistics = {
            name: asdict(error_statistics(self._joined(name, "errors"))) | self._fit(name) for name in METHOD_NAMES
        }
        return {
            "reference": self.comparison.reference,
            "methods": list(METHOD_NAMES),
            "results": list(self._results()),
            "statistics": statistics if self.has_measurements else {},
            "class_mappings": {name: str(method_named(name).class_mapping) for name in METHOD_NAMES},
            "traffic": [
                vars(entry) | {"classes": [{"class": n.en, "flow": flow, "speed": v} for n, flow, v in entry.classes]}
                for entry in self.traffic()
            ],
        }

    def _results(self) -> Iterator[dict[str, Any]]:
        comparison = self.comparison
        for index, receiver in enumerate(comparison.project.receivers):
            for period in self.periods:
                entry = {"receiver": receiver.name, "period": period, "position": self.rows.positions[index]}
                entry |= {"distance": self.rows.distances[index], "height": self.rows.heights[index]}
                entry |= {"spread": comparison.spread[period][index], "measured": comparison.measured[period][index]}
                for part in ("levels", "emission", "propagation", "errors"):
                    entry[part] = {name: getattr(one, part)[period][index] for name, one in comparison.methods.items()}
                yield entry

    def _columns(self, part: str, key: str, without: str = "") -> list[Column]:
        methods = ((name, one) for name, one in self.comparison.methods.items() if name != without)
        return [Column(f"{key}_{name}", name, "level", number_reader(getattr(one, part))) for name, one in methods]

    def _table(self, columns: Iterable[Column]) -> PeriodTable:
        return receiver_table([one.name for one in self.comparison.project.receivers], self.periods, columns)

    def _joined(self, method: str, part: str) -> Floats:
        return np.concatenate([getattr(self.comparison.methods[method], part)[period] for period in self.periods])

    def _fit(self, method: str) -> dict[str, float]:
        """The mean size of the errors; and the regression of predicted on measured levels."""
        fit = self.agreement(method).fit()
        return {"mean_absolute": _mean(np.abs(self._joined(method, "errors"))), "slope": fit.slope, "r2": fit.r2}


def traffic_table(entries: Iterable[MappedTraffic]) -> Table:
    headers = [str(ROAD), str(PERIOD), str(METHOD), "dBA/m", say("veh/h at km/h", "대/h, km/h")]
    rows = [[one.road, period_name(one.period), one.method, one.power, _classes_text(one)] for one in entries]
    return Table(headers, rows, say("Traffic as each method counts it", "예측식별 차종 구분"))


def class_mappings() -> list[str]:
    """Methods that share a mapping share a line."""
    sharing: dict[Phrase, list[str]] = {}
    for name in METHOD_NAMES:
        sharing.setdefault(method_named(name).class_mapping, []).append(name)
    return [f"{', '.join(names)}: {mapping}" for mapping, names in sharing.items()]


def _without_empty_rows(table: Table) -> Table:
    return replace(table, rows=[row for row in table.rows if any(cell is not None for cell in row[2:])])


def _classes_text(entry: MappedTraffic) -> str:
    counts = (f"{label} {flow:.0f}" + (f" @{speed:.0f}" if speed else "") for label, flow, speed in entry.classes)
    return ", ".join(counts)


def _mean(values: Floats) -> float:
    return error_statistics(values).mean
