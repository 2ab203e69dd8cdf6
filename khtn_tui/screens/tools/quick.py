"""The quick level and the field check as one screen. It remembers its inputs, and leaves the open project alone."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from engine.errors import InputError
from engine.exchange.answers.field_check import Line, cause_words, causes_notes
from engine.exchange.answers.quick import quick_answer, summary
from engine.language import Phrase, printable, say
from engine.model.fields import plain_number
from engine.model.limits import NAMED_LIMITS
from engine.model.project import Project
from engine.model.storage import backup_notice, save
from engine.prediction.result import Progress
from engine.studies.calculators.field_check import FieldCheck, field_check
from engine.studies.calculators.quick import (
    FLOW_KEYS,
    TALLY_KEYS,
    Quick,
    QuickLevels,
    assumptions,
    quick,
    quick_scene,
)
from engine.words import wrote
from khtn_tui import preferences
from khtn_tui.entry.adjustments import LIMIT_NAMES
from khtn_tui.entry.drafts import Draft
from khtn_tui.persistence.reading_log import log_reading, stamped
from khtn_tui.screens.base.answering import AnswerScreen
from khtn_tui.screens.base.frame import STACKED_BELOW
from khtn_tui.screens.base.tool import APPLY_KEY, Key
from khtn_tui.screens.tools.readings import ReadingsScreen, workbench_files
from khtn_tui.screens.tools.roadside import SAMPLE_ROAD, show_across, show_following_defaults
from khtn_tui.views.site_views import SiteViews
from khtn_tui.widgets import looks
from khtn_tui.widgets.dialogs import Notice
from khtn_tui.widgets.form import RecordForm

_FIRST_KEYS = (*FLOW_KEYS, "speed", "distance", "height", "barrier")
_METER_KEYS = ("measured", *TALLY_KEYS, "background", "limit", "period", "note", "time")
_FOOTER_LABELS = {
    "apply": Phrase("Open", "열기"),
    "log": Phrase("Log", "기록"),
    "details": Phrase("Why?", "원인"),
    "readings": Phrase("Readings", "목록"),
    "save_scene": Phrase("Save", "저장"),
}


class QuickForm(RecordForm[Quick]):
    def __init__(self, initial: Draft) -> None:
        limits = {name: label for name, label in LIMIT_NAMES.items() if not NAMED_LIMITS[name].indoor}
        keys = dict.fromkeys([*_FIRST_KEYS, *_METER_KEYS, *Quick.attributes()])
        super().__init__(Quick, initial, choices={"limit": limits}, keys=keys)
        self.plan.headings = {"section": say("Road and ground", "도로와 지면")}

    def edited(self, draft: Draft) -> None:
        """A tally takes the place of the flow, and a flow that of the tally."""
        new = draft.keys() - self.draft.keys()
        if new.intersection(TALLY_KEYS):
            draft = _without(draft, FLOW_KEYS)
        elif new.intersection(FLOW_KEYS):
            draft = {**self._hourly(), **_without(draft, TALLY_KEYS)}
        super().edited(draft)

    def _hourly(self) -> dict[str, object]:
        """The flow and the heavy share that the tally comes to."""
        if self.valid is None or not self.valid.minutes:
            return {}
        figures = (self.valid.hourly_flow, self.valid.heavy_percent)
        return {key: plain_number(round(figure, 1)) for key, figure in zip(FLOW_KEYS, figures, strict=True)}

    def show_defaults(self) -> None:
        show_following_defaults(self)
        self.plan.defaults = {**self.plan.defaults, **(self._hourly() or {"flow": "", "heavy": 0})}
        self.lay_out()


class QuickScreen(AnswerScreen[None]):
    DEFAULT_CSS = """
    QuickScreen Horizontal { height: 1fr; }
    QuickScreen QuickForm { width: 40; height: 1fr; }
    QuickScreen.-wide QuickForm { width: 56; }
    QuickScreen #summary { height: auto; padding: 0 1; }
    QuickScreen Table { max-height: 50%; }
    QuickScreen SiteViews { height: 1fr; }
    QuickScreen.-short.-reading SiteViews, QuickScreen.-tiny SiteViews { display: none; }
    QuickScreen.-tiny #answer { dock: top; height: auto; border-bottom: solid ansi_bright_black; }
    QuickScreen.-tiny #summary { min-height: 3; padding: 0; }
    QuickScreen.-tiny Table { max-height: 5; }
    QuickScreen.-tiny.-single Table { display: none; }
    """
    HEADING = Phrase("Quick level and field check", "간이 계산과 현장 확인")
    HELP_TEXT = Phrase(
        "Levels in dBA beside an endless straight road, as you type. Distances are from its centre line; Tab adds "
        "another distance or height. The inputs are remembered.\n\n"
        "In the field, type the meter's Leq as Measured, and in place of the flow the vehicles that you counted. Why "
        "gives the likely causes of the difference. Log keeps the reading at once, with its time and note; Readings "
        "lists them, and makes measured receivers of them.",
        "무한 직선 도로 옆의 소음도(dBA)를 입력 즉시 계산합니다. 거리는 중심선 기준이며 Tab으로 거리나 높이를 "
        "추가합니다. 입력값은 기억됩니다.\n\n"
        "현장에서는 소음계의 등가소음도를 실측 소음도에, 센 차량 대수를 교통량 대신 입력합니다. '원인'은 차이가 난 "
        "까닭을 보여 줍니다. '기록'은 실측값을 시각·설명과 함께 바로 저장하고, '목록'에서 실측 수음점으로 만듭니다.",
    )
    KEYS = (
        replace(APPLY_KEY, label=Phrase("Open the scene as a project", "모델을 프로젝트로 열기")),
        Key("ctrl+l", "log", Phrase("Log this reading", "실측값 기록")),
        Key("f8,ctrl+t", "details", Phrase("Why: causes and warnings", "원인과 경고")),
        Key("f7,ctrl+o", "readings", Phrase("Logged readings", "측정 기록")),
        Key("f4", "save_scene", Phrase("Save as project", "프로젝트로 저장")),
    )
    NAME = "quick"
    LIVE = True

    found: QuickLevels | None = None
    check: FieldCheck | None = None
    _details_wanted = False  # once the calculation ends

    def compose_body(self) -> ComposeResult:
        """The method is the open project's, unless another was chosen here."""
        remembered = {key: value for key, value in preferences.quick_inputs().items() if key in Quick.attributes()}
        self.form = QuickForm({"method": self.document.project.calculation.method, **(remembered or SAMPLE_ROAD)})
        self.site, self.summary = SiteViews(), Static(id="summary")
        self.table.remove_class("panel")
        yield Horizontal(self.form, Vertical(self.summary, self.table, self.site, id="answer"))

    def footer_keys(self) -> Sequence[Key]:
        return [replace(key, label=_FOOTER_LABELS.get(key.action, key.label)) for key in self.keys()]

    def waiting(self) -> str:
        return ""

    def on_mount(self) -> None:
        self.site.show_as("section")
        self._show(None, None)

    def on_resize(self, event: object) -> None:
        self._show_summary()

    def on_record_form_changed(self) -> None:
        """Levels never stand beside numbers that they do not belong to."""
        self._remember()
        self.form.show_defaults()
        if self.form.valid is None:
            self.background.cancel()
            self._show(None, None)

    def run(self) -> None:
        options = self.form.value()

        def calculate(progress: Progress) -> tuple[QuickLevels, FieldCheck | None]:
            return quick(options, progress), None if options.measured is None else field_check(options, progress)

        self.work(calculate, lambda outcome: self._show(*outcome))

    def cancel_work(self) -> bool:
        if busy := super().cancel_work():
            self._show(None, None)
        return busy

    def close(self) -> None:
        self._remember()
        super().close()

    def action_back(self) -> None:
        self.close()

    def action_apply(self) -> None:
        project, files = quick_scene(self.form.value()), workbench_files(self)
        if files:
            files.open_unsaved(project, self.close)
        else:
            self.apply(project, self.KEYS[0].label)

    def action_save_scene(self) -> None:
        project = quick_scene(self.form.value())

        def write(path: Path) -> None:
            backup = save(project, path)
            told = backup_notice(backup) if backup else wrote(path)
            self.tell(told)
            if files := workbench_files(self):
                files.open_written(path, self.close, told)

        self.ask_path_to_write(self.KEYS[-1].label, "quick.toml", write)

    def action_log(self) -> None:
        """Log the reading, then clear it from the form, so that none is logged twice."""
        self.form.commit()
        if self.form.valid:
            self.form.move_to_place(("measured",))
        try:
            reading = stamped(self.form.value())
            number = log_reading(reading)
        except InputError as error:
            self.fail(error)
            return
        self.form.edited(_without(self.form.draft, ("measured", "note", "time")))
        self._remember()
        logged = say(
            "Logged no. {n}: {level:g} dBA at {time}",
            "{n}번 기록: {level:g} dBA, {time}",
            n=number,
            level=reading.measured,
            time=reading.time,
        )
        doubts = [str(self.labelled(warning)) for warning in reading.warnings()]
        self.tell("\n".join([logged, *doubts]), "warning" if doubts else "information")

    def action_readings(self) -> None:
        self.app.push_screen(ReadingsScreen(self.document, self.close))

    def action_details(self) -> None:
        """Show the causes for what is typed now, calculating first if the answer on the screen is older."""
        options = self.form.value()
        if self.found is None or self.found.options != options:
            self._details_wanted = True
            self.run()
            return
        causes = [f"- {cause_words(cause)}" for cause in self.check.causes] if self.check else []
        parts = (
            [line.text for line in summary(self.found, self.check)],
            self._warnings(),
            [_causes_heading(), *causes] if causes else [],
            causes_notes(self.check) if self.check else [],
            assumptions(options),
        )
        self.app.push_screen(Notice(str(self.KEYS[2].label), "\n\n".join(filter(None, map("\n".join, parts)))))

    def _remember(self) -> None:
        own_method = ("method", self.document.project.calculation.method)
        preferences.remember_quick_inputs(dict(item for item in self.form.draft.items() if item != own_method))

    def _show(self, found: QuickLevels | None, check: FieldCheck | None) -> None:
        self.found, self.check = found, check
        answer = quick_answer(found, check) if found else None
        self.show(answer, answer.tables[:1] if answer else ())
        count = len(found.project.receivers) if found else 0
        self.table.styles.height = count + 2
        self.set_class(count < 2, "-single")
        self.set_class(check is not None, "-reading")
        if found:
            show_across(self.site, found.options, found.project, found.result)
        else:
            self.site.show(Project())
        self.form.show_defaults()
        self._show_summary()
        wanted, self._details_wanted = self._details_wanted, False
        if wanted and found and self.is_active:
            self.action_details()

    def _warnings(self) -> list[str]:
        return [f"! {self.labelled(warning)}" for warning in self.answer.warnings] if self.answer else []

    def _show_summary(self) -> None:
        """On a phone the warnings have one line, and so have the causes; Why shows them whole."""
        if self.found is None:
            self.summary.update(Text(self._lacking(), looks.FAINT))
            return
        warnings = self._warnings()
        causes = [cause_words(cause) for cause in self.check.causes] if self.check else []
        if (width := self.app.size.width) < STACKED_BELOW:
            counted = f"({len(warnings)}) " * (len(warnings) > 1)
            warnings = [looks.fitted(counted + printable(first), width) for first in warnings[:1]]
            causes = [looks.fitted(say("Why: ", "원인: ") + ", ".join(causes), width)] if causes else []
        elif causes:
            causes = [_causes_heading(), *(f" {cause}" for cause in causes)]
        first, *others = summary(self.found, self.check)
        lines = [*others, *(Line(warning, "doubtful") for warning in warnings), *map(Line, causes)]
        tones = {"plain": looks.PLAIN, "good": looks.GOOD, "doubtful": looks.WARNING, "bad": looks.ERROR}
        texts = (Text(printable(line.text), tones[line.tone]) for line in lines)
        self.summary.update(Text("\n").join([Text(first.text, "bold"), *texts]))

    def _lacking(self) -> str:
        if self.form.problems:
            first = str(self.labelled(self.form.problems[0]))
            return (
                say("Complete the form to see the levels.", "입력을 마치면 소음도가 나옵니다.")
                + f"\n{printable(first)}"
            )
        return ""


def _causes_heading() -> str:
    return say("Likely causes, up to (dB):", "가능한 원인과 최대 영향(dB):")


def _without(draft: Draft, keys: Sequence[str]) -> Draft:
    return {key: value for key, value in draft.items() if key not in keys}
