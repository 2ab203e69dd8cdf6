"""Starting the app in a terminal."""

import os
import sys
from pathlib import Path

from engine.errors import refuse
from engine.language import Phrase


def start_app(project_path: str | None) -> int:
    """A project that does not exist yet is begun empty, and saved there."""
    _require_terminal(project_path)
    from khtn_tui import terminal
    from khtn_tui.app import KhtnApp
    from khtn_tui.document import Document
    from khtn_tui.keeping.project_file import ProjectFile

    file = ProjectFile(Document())
    if project_path is not None:
        path = Path(project_path)
        if path.suffix == ".toml" and not os.path.lexists(path) and path.parent.is_dir():
            file.begin(None, path)
        else:
            file.open(path)
    return terminal.run(KhtnApp(file, offer_projects=project_path is None))


def _require_terminal(project_path: str | None) -> None:
    streams = (sys.stdin, sys.stdout)
    if os.name != "posix" or os.environ.get("TERM") == "dumb" or not all(one and one.isatty() for one in streams):
        raise refuse(
            Phrase(
                "the app needs a full-screen Unix terminal (try `ssh -t`). Without one, use: khtn run {project}",
                "앱에는 전체 화면 유닉스 터미널이 필요합니다(`ssh -t`). 터미널 없이 계산하려면: khtn run {project}",
                project=project_path or "PROJECT",
            )
        )
