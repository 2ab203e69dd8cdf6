"""What the report says, in order."""

import hashlib
from collections.abc import Iterator
from datetime import date
from itertools import chain

from engine.exchange import origins
from engine.exchange.answers.results import LDEN_NOTE, lden_table
from engine.exchange.report import drawings, findings, inputs, settings, site, sources
from engine.exchange.report.appendix import with_appendix
from engine.exchange.report.blocks import Block, Notes, Report, chapter, table
from engine.exchange.report.cautions import report_warnings, worded
from engine.exchange.report.facade_maps import facade_blocks
from engine.exchange.report.first_page import first_page
from engine.exchange.report.measures import measure_blocks, measures_title
from engine.exchange.report.noise_maps import map_blocks
from engine.exchange.report.structures import own_rules
from engine.exchange.report.subject import Subject
from engine.language import say
from engine.methods.registry import method_named
from engine.model.project import Project
from engine.model.settings import METHOD_NAMES
from engine.model.storage import to_text
from engine.prediction.result import Progress
from engine.studies.assessment.result_notes import result_notes
from engine.text_tables import Table
from engine.version import engine_mark
from engine.words import BEFORE, ITEM, METHOD


def compose(subject: Subject, progress: Progress | None = None) -> Report:
    """In the current language. A chapter with nothing to say is left out."""
    project, result = subject.after.project, subject.after.result
    warnings = report_warnings(subject)
    outline = {
        say("Summary", "개요"): first_page(subject, len(warnings)),
        say("Method and assumptions", "예측 방법과 가정"): _method(subject),
        say("Plan and sections", "평면도와 단면도"): chain(drawings.plans(subject), drawings.sections(subject)),
        say("Noise maps", "소음지도"): map_blocks(subject),
        say("Assessment", "예측 결과와 평가"): _assessment(subject),
        say("Indoors", "실내 소음"): findings.indoor_blocks(subject),
        measures_title(project): measure_blocks(project),
        say("Measurements", "실측 비교"): _measurements(subject),
        say("Warnings", "경고"): [Notes([*map(worded, warnings)] or [say("None.", "없음.")])],
        say("Octave bands", "주파수 특성"): _bands(subject),
        say("Sources", "소음원"): sources.source_tables(project, subject.periods),
        say("Site data", "대상지 자료"): chain(
            site.site_blocks(project, result, subject.periods), site.receiver_tables(project, result)
        ),
    }
    chapters = []
    for done, (title, blocks) in enumerate(outline.items()):
        if progress:
            progress(done, len(outline))
        chapters.append(chapter(title, blocks))
    title = say("Road noise assessment", "도로교통소음 예측·평가 보고서")
    return Report(title, project.name, with_appendix([one for one in chapters if one.blocks]))


def _identity(subject: Subject) -> Table:
    project, before = subject.after.project, subject.before
    facts = {
        say("Project", "프로젝트"): project.name,
        say("Note", "설명"): origins.own_words(project.note),
        say("File", "파일"): subject.file,
        say("Fingerprint of the inputs", "입력 자료 지문"): _fingerprint(project),
        str(METHOD): str(METHOD_NAMES[subject.after.result.method]),
        say("Program", "프로그램"): f"khtn-tui {engine_mark()}",
        say("Date", "작성일"): date.today().isoformat(),
        str(BEFORE): str(before.meaning) if before else "",
        say("Changes from before", "대책 전과 다른 점"): "\n".join(before.changes(project)) if before else "",
    }
    headings = [str(ITEM), say("Value", "내용")]
    return table(say("This report", "보고서 정보"), headings, [item for item in facts.items() if item[1]])


def _method(subject: Subject) -> Iterator[Block]:
    project, result = subject.after.project, subject.after.result
    lines = [
        say(
            "Levels are A-weighted equivalent levels (Leq), predicted by {method}.",
            "소음도는 A 가중 등가소음도(Leq)이며, 예측식은 {method}입니다.",
            method=METHOD_NAMES[result.method],
        )
    ]
    if provenance := method_named(result.method).provenance:
        lines.append(str(provenance))
    lines.append(inputs.precision_note(project, result, subject.periods))
    if {"day", "night"} & set(subject.periods):
        lines.append(
            say(
                "In Korean law, day is 06:00-22:00 and night is 22:00-06:00.",
                "법령상 주간은 06:00-22:00, 야간은 22:00-06:00입니다.",
            )
        )
    yield _identity(subject)
    yield Notes([*lines, *result_notes(project, result, subject.assessment, subject.periods)])
    yield from inputs.input_blocks(project)
    yield own_rules(project)
    yield settings.settings_table(project)
    yield settings.limit_table(project)


def _assessment(subject: Subject) -> Iterator[Block]:
    if not subject.after.project.receivers:
        return
    lines = [
        say(
            "Distance is in plan, to the centre line of the nearest road with traffic. Excess is the level less the"
            " limit: a negative one is a margin. Verdicts and differences come from the unrounded levels.",
            "이격거리는 교통량이 있는 가장 가까운 도로의 중심선까지의 수평거리입니다. 초과량은 소음도에서 기준을 뺀"
            " 값이며, 음수는 여유입니다. 판정과 차이는 반올림 전의 값으로 구했습니다.",
        )
    ]
    if subject.before:
        lines.append(
            say(
                '"Before" is {meaning}, judged by the same limits.',
                "대책 전: {meaning}. 같은 기준으로 판정했습니다.",
                meaning=subject.before.meaning,
            )
        )
    lines += [*subject.doubtful.explanations(), *subject.doubtful.findings()]
    if subject.opinion is None:
        lines.append(say("The verdicts were not checked by a second opinion.", "교차 검토는 하지 않았습니다."))
    yield Notes(lines)
    yield from facade_blocks(subject)
    yield from findings.floor_tables(subject)
    distances_m = findings.road_distances(subject)
    for period in subject.periods:
        yield findings.assessment_table(subject, period, distances_m)
    yield subject.doubtful.disputed_table()
    if (lden := lden_table(subject.after.result, subject.periods)).rows:
        yield from (lden, Notes([str(LDEN_NOTE)]))


def _measurements(subject: Subject) -> Iterator[Block]:
    yield from findings.measurement_tables(subject)
    yield from drawings.scatter(subject)


def _bands(subject: Subject) -> Iterator[Block]:
    yield from drawings.band_charts(subject)
    yield findings.band_table(subject)


def _fingerprint(project: Project) -> str:
    """The same for the same inputs, whatever the file's layout and comments."""
    return f"SHA-256 {hashlib.sha256(to_text(project).encode()).hexdigest()[:16]}"
