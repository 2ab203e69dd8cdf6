"""How two projects differ, and what makes their levels unlike for like."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.errors import Problem
from engine.language import Phrase, say
from engine.model.fields import Choice, Field, Flag
from engine.model.project import OBJECT_FIELDS, Project
from engine.model.records import Record
from engine.model.settings import METHOD_NAMES
from engine.studies.comparison.projects import Case
from engine.words import some_names

_SAME_PLACE_M = 0.05


def input_differences(a: Project, b: Project) -> list[str]:
    """A line for each setting and each kind of object that changes from `a` to `b`."""
    lines = [*_settings(a.environment, b.environment), *_settings(a.calculation, b.calculation)]
    for kind, field in OBJECT_FIELDS.items():
        old, new = ({item.name: item for item in project.objects(kind)} for project in (a, b))
        changes = {
            say("added", "추가"): [name for name in new if name not in old],
            say("removed", "삭제"): [name for name in old if name not in new],
            say("changed", "변경"): [name for name in new if name in old and old[name] != new[name]],
        }
        lines += [f"{field.label} {change}: {some_names(names)}" for change, names in changes.items() if names]
    return lines


def mismatches(a: Case, b: Case, labels: tuple[str, str]) -> list[Problem]:
    """Warnings: receivers and periods that only one has, another method, and receivers that stand elsewhere."""
    problems = []
    for label, one, other in ((labels[0], a.result, b.result), (labels[1], b.result, a.result)):
        for kind, lone in (
            (OBJECT_FIELDS["receivers"].label, _lone(one.receivers, other.receivers)),
            (Phrase("Periods", "시간대"), _lone(list(one.levels), list(other.levels))),
        ):
            if lone:
                message = Phrase(
                    "{kind} that only {label} has are not compared: {names}",
                    "{label}에만 있어 비교하지 않은 {kind}: {names}",
                    kind=kind,
                    label=label,
                    names=some_names(lone),
                )
                problems.append(Problem(message))
    if a.result.method != b.result.method:
        first, second = (METHOD_NAMES[case.result.method] for case in (a, b))
        problems.append(
            Problem(Phrase("The methods differ: {a} and {b}", "예측식이 다릅니다: {a}, {b}", a=first, b=second))
        )
    if moved := _moved(a, b):
        message = Phrase(
            "Receivers that stand at different places in the two projects: {names}",
            "두 프로젝트에서 위치가 다른 수음점: {names}",
            names=some_names(moved),
        )
        problems.append(Problem(message))
    return problems


def _settings(old: Record, new: Record) -> Iterator[str]:
    for key, attribute in old.attributes().items():
        if getattr(old, key) != getattr(new, key):
            values = (_worded(attribute.field, getattr(record, key)) for record in (old, new))
            yield f"{attribute.field.label}: {' -> '.join(values)} {attribute.field.unit}".rstrip()


def _worded(field: Field, value: object) -> str:
    if isinstance(field, Flag):
        return say("yes", "예") if value else say("no", "아니요")
    return str(field.options[str(value)] if isinstance(field, Choice) else field.write(value))


def _lone(names: Sequence[str], others: Sequence[str]) -> list[str]:
    known = set(others)
    return [name for name in names if name not in known]


def _moved(a: Case, b: Case) -> list[str]:
    rows_b = {name: row for row, name in enumerate(b.result.receivers)}
    pairs = [(row, rows_b[name]) for row, name in enumerate(a.result.receivers) if name in rows_b]
    in_a, in_b = np.array(pairs, dtype=int).reshape(-1, 2).T
    apart_m = np.linalg.norm(a.result.positions[in_a] - b.result.positions[in_b], axis=1)
    return [a.result.receivers[row] for row in in_a[apart_m > _SAME_PLACE_M]]
