"""What each pavement gains, as tables and as JSON."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.exchange.answers.answer import Answer, number_reader
from engine.exchange.answers.results import Column, PeriodTable, receiver_table
from engine.language import Phrase, say
from engine.model.sources import PAVEMENTS
from engine.studies.assessment.verdicts import assess
from engine.studies.comparison.pavements import PavementStudy
from engine.studies.comparison.projects import Case
from engine.text_tables import Cell, Table
from engine.words import some_names

NOW = Phrase("Now", "현재")

_SHORT_NAMES = PAVEMENTS | {
    "porous_asphalt": Phrase("Porous", "배수성"),
    "treated_concrete": Phrase("Treated", "표면처리"),
}


class PavementTables:
    def __init__(self, study: PavementStudy, periods: Sequence[str]) -> None:
        self.study, self.periods = study, periods
        self._now = Column("level", NOW, "level", number_reader(study.now.result.levels))
        self._gains = [
            Column(f"gain_{name}", _SHORT_NAMES[name], "level", number_reader(study.gains(name)))
            for name in study.cases
        ]
        self._levels = [
            Column(f"level_{name}", _SHORT_NAMES[name], "level", number_reader(case.result.levels))
            for name, case in study.cases.items()
        ]

    def answer(self) -> Answer:
        roads, method = some_names(self.study.roads), self.study.now.result.method
        gains = say("The level now, dBA, and each pavement's gain, dB", "현재 소음도(dBA)와 포장별 저감량(dB)")
        levels = say("Levels, dBA", "소음도, dBA")
        tables = [self._table(self._gains).shown(gains), self._table(self._levels).shown(levels), self.summary()]
        heading = say("Paving {roads}, by {m}", "{roads} 포장 변경 ({m})", roads=roads, m=method)
        return Answer(
            [heading], tables, [], self.document, self._table(self._levels + self._gains).flat(), self.study.warnings
        )

    def summary(self) -> Table:
        headers = [say("Pavement", "포장"), say("Least gain", "최소 저감량"), say("Mean", "평균"), say("Most", "최대")]
        rows: list[list[Cell]] = [[str(NOW), None, None, None, self._exceeding(self.study.now)]]
        for name, case in self.study.cases.items():
            gains = np.concatenate([self.study.gains(name)[period] for period in self.periods])
            gains = gains[np.isfinite(gains)]
            figures = [float(how(gains)) if len(gains) else None for how in (np.min, np.mean, np.max)]
            rows.append([str(PAVEMENTS[name]), *figures, self._exceeding(case)])
        if any(receiver.limit for receiver in self.study.now.project.receivers):
            return Table([*headers, say("Receivers over", "기준 초과 수음점")], rows)
        return Table(headers, [row[:-1] for row in rows[1:]])

    def document(self) -> dict[str, Any]:
        study, now = self.study, self.study.now.result
        gains = {name: study.gains(name) for name in study.cases}
        results = [
            {
                "receiver": receiver,
                "period": period,
                "level": now.levels[period][index],
                "levels": {name: case.result.levels[period][index] for name, case in study.cases.items()},
                "gains": {name: gain[period][index] for name, gain in gains.items()},
            }
            for index, receiver in enumerate(now.receivers)
            for period in self.periods
        ]
        return {"method": now.method, "roads": study.roads, "results": results}

    def _table(self, columns: Sequence[Column]) -> PeriodTable:
        return receiver_table(self.study.now.result.receivers, self.periods, [self._now, *columns])

    def _exceeding(self, case: Case) -> int:
        assessment = assess(case.project, case.result)
        return int(np.any([assessment.exceeding(period) for period in self.periods], axis=0).sum())
