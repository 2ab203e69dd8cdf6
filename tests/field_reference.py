"""Writes the field tables of docs/project-file.md from the fields' own descriptions: python -m tests.field_reference"""

from pathlib import Path

from engine.model.containers import ByName, ListOf, OneOrMany
from engine.model.coordinates import Line, Position
from engine.model.fields import Choice, Flag, Number, Text
from engine.model.objects import Objects, SiteObject
from engine.model.project import Project
from engine.model.records import Nested
from engine.model.toml_text import format_value

PAGE = Path(__file__).parents[1] / "docs" / "project-file.md"
HEADING = "## Fields\n"


def values_of(field):
    match field:
        case Number():
            return f"{field.low:.10g} to {field.high:.10g}"
        case Choice():
            return ", ".join(f"`{name}`" for name in field.options)
        case Position():
            return "a point"
        case Line():
            return f"{field.fewest} or more points"
        case OneOrMany():
            return (
                f"{values_of(field.many.item)}; or that {'by period' if isinstance(field.many, ByName) else 'by leg'}"
            )
        case ByName():
            return f"by {'class' if field.keys else 'period'}: {values_of(field.item)}"
        case ListOf():
            return (
                f"{field.most} x ({values_of(field.item)})"
                if field.fewest == field.most
                else f"a list ({values_of(field.item)})"
            )
        case Nested():
            return "a table, below"
    return {Flag: "true, false", Text: "text"}.get(type(field), "a name, or levels")


def inner_record(field):
    return field.record if isinstance(field, Nested) else inner_record(field.item) if hasattr(field, "item") else None


def tables(title, record):
    yield f"\n### {title}\n\n| Key | Values | Default | Meaning | 한국어 |\n|---|---|---|---|---|"
    inner = []
    for key, attribute in record.attributes().items():
        field, default = attribute.field, attribute.default
        if part := inner_record(field):
            top = f"`[[{key}]]`" if isinstance(field, Objects) else f"`[{key}]`"
            inner.append((top if record is Project else f"`{key}`, within {title.split(',')[0]}", part))
        if (part and record is Project) or (issubclass(record, SiteObject) and key in SiteObject.attributes()):
            continue
        shown = (
            "required"
            if attribute.required
            else ""
            if default in (None, "", (), {})
            else f"`{format_value(field.write(default))}`"
        )
        meaning = f"{field.en}{f', {field.unit}' * bool(field.unit)}. {field.help or ''}".strip()
        yield f"| `{key}` | {values_of(field)} | {shown} | {meaning} | {field.ko} |"
    for inner_title, part in inner:
        yield from tables(inner_title, part)


def page():
    return PAGE.read_text().partition(HEADING)[0] + HEADING + "\n".join(tables("Top level", Project)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page())
