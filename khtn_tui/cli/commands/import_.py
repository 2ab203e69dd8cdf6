"""`khtn import`: add objects or traffic from a table, CAD or GIS file."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.exchange.importing.findings import Findings
from engine.exchange.importing.importer import import_file
from engine.exchange.importing.options import ImportOptions, flag
from engine.language import printable, say
from engine.model.fields import Choice, Flag, Number
from engine.model.project import Project
from engine.model.storage import backup_notice, load, save
from khtn_tui.cli import options
from khtn_tui.cli.output import deliver, tell, warn

EXAMPLE = "khtn import site.toml sheet.dxf --as buildings --near-roads 300 --set floors=2"

_REPEATABLE = {
    "layer": "NAME",
    "column": "FIELD=HEADER",
    "set": "FIELD=VALUE",
    "where": "HEADER=VALUE",
    "road": "NAME",
    "speed": "KM/H",
    "classes": "N=CLASS",
}
_SINGLE = {"split": "DIRECTION", "clip": "W,S,E,N", "crs": "CRS", "project_crs": "CRS", "encoding": "NAME"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s PROJECT FILE --as KIND [...]"
    parser.add_argument("project", metavar="PROJECT", help=say("created if it is absent", "없으면 새로 만듭니다"))
    forms = "CSV, TSV, XLSX, DXF, SHP, GPKG, GeoJSON, GeoTIFF, ASC"
    parser.add_argument(
        "file", metavar="FILE", help=say("{forms}; or a zip or folder", "{forms}. zip이나 폴더도 됩니다", forms=forms)
    )
    for key, attribute in ImportOptions.attributes().items():
        field = attribute.field
        settings: dict[str, Any] = {"dest": key, "help": str(field.help)}
        if isinstance(field, Choice):
            settings["choices"] = field.options
            if attribute.required:
                settings |= {"required": True, "metavar": "KIND", "help": ", ".join(field.options)}
        elif isinstance(field, Number):
            settings |= {"type": options.number(field), "metavar": "M"}
        elif isinstance(field, Flag):
            settings["action"] = "store_true"
        else:
            settings |= {"action": "append" if key in _REPEATABLE else "store", "metavar": (_REPEATABLE | _SINGLE)[key]}
        parser.add_argument(flag(key), **settings)
    parser.add_argument(
        "--dry-run", action="store_true", help=say("Only say what would happen.", "저장하지 않고 결과만 보여 줍니다.")
    )


def run(arguments: argparse.Namespace) -> int:
    path = Path(arguments.project)
    project = load(path) if path.exists() else Project()
    findings = Findings()
    try:
        imported = import_file(project, arguments.file, _options(arguments), findings)
        backup = None if arguments.dry_run or imported.project == project else save(imported.project, path)
    except InputError:
        findings.changed.clear()
        for line in findings.lines():
            tell(line)
        warn(findings.warnings)
        raise
    ending = say("nothing was saved (--dry-run)", "저장하지 않았습니다 (--dry-run)") if arguments.dry_run else ""
    deliver("\n".join([*findings.lines(), ending]))
    warn(findings.warnings)
    if backup:
        tell(printable(str(backup_notice(backup))))
    return 0


def _options(arguments: argparse.Namespace) -> ImportOptions:
    given = {key: value for key in ImportOptions.attributes() if (value := getattr(arguments, key)) is not None}
    try:
        return ImportOptions.from_table({key: ", ".join(v) if key in _REPEATABLE else v for key, v in given.items()})
    except InputError as error:
        raise InputError(*(replace(problem, field=(flag(problem.field[0]),)) for problem in error.problems)) from None
