"""The base of the tools that set the open project against an earlier state."""

from collections.abc import Callable
from pathlib import Path

from engine.errors import in_file, refuse
from engine.language import Phrase
from engine.model.project import Project
from engine.model.storage import load
from engine.prediction.predict import predict
from engine.prediction.result import Progress, Result
from engine.studies.comparison.before import BASELINE, Before, other_file, without_measures
from engine.studies.comparison.projects import Case
from khtn_tui.persistence.stored_results import is_of_other_engine
from khtn_tui.screens.base.answering import AnswerScreen

STATES = {
    "barriers": Phrase("This project without mitigation", "저감 대책을 뺀 이 프로젝트"),
    "baseline": Phrase("The pinned baseline", "고정한 비교안"),
    "file": Phrase("Another project file", "다른 프로젝트 파일"),
}
STATES_HELP = Phrase(
    "Receivers are matched by name. F5 asks for the file.",
    "수음점은 이름으로 대응합니다. 파일은 F5를 누른 뒤 고릅니다.",
)

Then = Callable[[Case, Before], object]


class AgainstScreen(AnswerScreen[None]):
    def likely_state(self) -> str | None:
        """A key of STATES that needs no file, where there is one."""
        if self.document.baseline_project:
            return "baseline"
        return "barriers" if without_measures(self.document.project) else None

    def with_before(self, state: str, then: Then) -> None:
        """Call `then` with the open project's case and the earlier one, calculating what is missing."""
        project, baseline, pinned = self.document.project, self.document.baseline, self.document.baseline_project
        if state == "file":
            self.ask_path_to_read(STATES[state], lambda path: self._both(_loaded(path, project), then), (".toml",))
        elif state == "baseline":
            if baseline is None or pinned is None:
                raise refuse(Phrase("no baseline is pinned", "고정한 비교안이 없습니다"))
            if _took_other_paths(Case(pinned, baseline), project):
                self._both(lambda progress: _calculated(pinned, BASELINE, project, progress), then)
            else:
                self._both(lambda _: Before(Case(pinned, baseline), BASELINE), then)
        elif bare := without_measures(project):
            self._both(lambda progress: _calculated(*bare, project, progress), then)
        else:
            raise refuse(
                Phrase(
                    "the project has no barrier, noise tunnel or quiet stretch",
                    "프로젝트에 방음벽, 방음터널, 저소음 포장 구간이 없습니다",
                )
            )

    def _both(self, earlier: Callable[[Progress], Before], then: Then) -> None:
        def go_on(result: Result) -> None:
            after = Case(self.document.project, result)
            self.work(earlier, lambda before: then(after, before))

        self.with_result(go_on)


def _took_other_paths(pinned: Case, project: Project) -> bool:
    """Whether the baseline is a sample that did not allow for a barrier of `project`. Another version's is kept."""
    sampled = any(errors.any() for errors in pinned.result.errors.values())
    new_lines = {one.points for one in project.barriers} - {one.points for one in pinned.project.barriers}
    return sampled and bool(new_lines) and not is_of_other_engine(pinned.result)


def _loaded(path: Path, after: Project) -> Callable[[Progress], Before]:
    def task(progress: Progress) -> Before:
        with in_file(path):
            return _calculated(load(path), other_file(path), after, progress)

    return task


def _calculated(project: Project, meaning: Phrase, after: Project, progress: Progress) -> Before:
    return Before(Case(project, predict(project, progress=progress, beside=[after])), meaning)
