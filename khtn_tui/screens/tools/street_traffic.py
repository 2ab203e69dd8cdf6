"""Traffic for a whole street at once, in the figures that people quote. It is an import of traffic without a file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from engine.errors import Problem
from engine.exchange.importing.findings import Findings
from engine.exchange.importing.importer import import_file
from engine.exchange.importing.options import ImportOptions
from engine.exchange.importing.traffic.streets import street_of
from engine.language import Phrase, say
from engine.model.fields import Number, Text
from engine.model.project import Project
from engine.model.records import Record
from engine.studies.generators.generated import Generated
from engine.words import some_names
from khtn_tui.entry.drafts import Draft
from khtn_tui.screens.base.generating import GeneratorScreen

_HOURLY = Phrase("Vehicles an hour, in both directions together.", "양방향을 합한 시간당 교통량.")
_AS_BY_DAY = Phrase("Leave empty where it is as by day.", "주간과 같으면 비워 둡니다.")

_DAY_FLOW = Number("Day flow", "주간 교통량", unit="veh/h", low=1, high=10**6, help=_HOURLY)
_NIGHT_FLOW = Number("Night flow", "야간 교통량", unit="veh/h", low=1, high=10**6, help=_HOURLY)
_HEAVY = Number("Heavy vehicles", "대형차 비율", unit="%", low=0, high=100)
_NIGHT_HEAVY = Number("Heavy at night", "야간 대형차 비율", unit="%", low=0, high=100, help=_AS_BY_DAY)
_SPEED = Number("Speed", "속도", unit="km/h", low=1, high=250)
_NIGHT_SPEED = Number("Speed at night", "야간 속도", unit="km/h", low=1, high=250, help=_AS_BY_DAY)


@dataclass(frozen=True, kw_only=True)
class StreetTraffic(Record):
    street: Annotated[str, Text("Street", "도로")]
    day: Annotated[float, _DAY_FLOW]
    night: Annotated[float | None, _NIGHT_FLOW] = None
    heavy: Annotated[float, _HEAVY]
    speed: Annotated[float, _SPEED]
    night_heavy: Annotated[float | None, _NIGHT_HEAVY] = None
    night_speed: Annotated[float | None, _NIGHT_SPEED] = None

    def settings(self) -> Iterator[str]:
        """As `khtn import --as traffic --set` takes them."""
        night_heavy = self.heavy if self.night_heavy is None else self.night_heavy
        periods = (
            ("day", self.day, self.heavy, self.speed),
            ("night", self.night, night_heavy, self.night_speed or self.speed),
        )
        for period, flow, heavy, speed in periods:
            for vehicles, percent in (("heavy", heavy), ("light", 100 - heavy)) if flow else ():
                yield f"{period}.{vehicles}.flow={round((flow or 0) * percent / 100, 4):.10g}"
                yield f"{period}.{vehicles}.speed={speed:.10g}"


def street_traffic(project: Project, options: StreetTraffic) -> Generated:
    stated = ", ".join(["direction=both", *options.settings()])
    findings = Findings()
    imported = import_file(project, [], ImportOptions(kind="traffic", road=options.street, set=stated), findings)
    by_day_only = Phrase("without a night flow, the night is not given", "야간 교통량이 없어 야간은 입력하지 않습니다")
    warnings = (*findings.warnings, *[Problem(by_day_only)] * (options.night is None))
    return Generated(imported.project, imported.objects, warnings)


class StreetTrafficScreen(GeneratorScreen[StreetTraffic]):
    HEADING = Phrase("Traffic on a whole street", "도로 전 구간 교통량 입력")
    HELP_TEXT = Phrase(
        "A map sheet cuts a street into parts, such as (1), (2 S) and (3 N). Each part gets this traffic, and the two "
        "carriageways of a pair get half each. For a count in a file, use Ctrl+U 6.",
        "도엽의 도로는 (1), (2 S), (3 N)처럼 여러 구간으로 나뉩니다. 모든 구간에 이 교통량을 넣고, 상·하행이 분리된 "
        "구간에는 절반씩 넣습니다. 교통량 조사 파일은 Ctrl+U 6으로 가져오세요.",
    )
    record = StreetTraffic
    generate = staticmethod(street_traffic)

    def initial(self) -> Draft:
        name = self.document.selected_name("roads")
        return {"street": street_of(name)} if name else {}

    def choices(self) -> Mapping[str, Sequence[str]]:
        return {"street": tuple(dict.fromkeys(street_of(road.name) for road in self.document.project.roads))}

    def promise(self, made: Generated) -> str:
        names = some_names([road.name for road in made.added])
        return say("Ctrl+G sets the traffic of: {names}", "Ctrl+G로 교통량 입력: {names}", names=names)
