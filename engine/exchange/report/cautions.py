"""The report's warnings, worded for a reader who has never seen a project file."""

from dataclasses import replace

from engine.errors import Problem
from engine.exchange.report.subject import Subject
from engine.language import printable
from engine.model.key_words import field_words, kind_words
from engine.studies.comparison.differences import mismatches
from engine.words import AFTER, BEFORE


def report_warnings(subject: Subject) -> list[Problem]:
    """Those of the project, those that only "before" has, and where the two do not match."""
    warnings = list(subject.after.result.warnings)
    if before := subject.before:
        own = set(map(str, warnings))
        warnings += [replace(w, file=str(BEFORE)) for w in before.case.result.warnings if str(w) not in own]
        warnings += mismatches(before.case, subject.after, (f'"{BEFORE}"', f'"{AFTER}"'))
    return warnings


def worded(warning: Problem) -> str:
    """With the labels of its kind and field, in place of their keys. A field that the message names is left out."""
    owner = f'{kind_words(warning.kind)} "{warning.name}"' if warning.name else kind_words(warning.kind)
    field = field_words(warning.kind, warning.field) or ".".join(warning.field)
    if field.lower() in str(warning.message).lower() or warning.field[:1] == ("points",):
        field = ""
    return printable(": ".join(filter(None, (warning.file, owner, field, str(warning.message)))))
