"""The app: one document, and the workbench that shows it."""

from khtn_tui.base_app import BaseApp
from khtn_tui.keeping.project_file import ProjectFile
from khtn_tui.screens.dialogs import Dialog
from khtn_tui.screens.main import MainScreen


class KhtnApp(BaseApp):
    TITLE = "KHTN"

    def __init__(self, file: ProjectFile, *, offer_projects: bool = False) -> None:
        super().__init__()
        self.file, self._offer_projects = file, offer_projects

    async def on_mount(self) -> None:
        self.main = MainScreen(self.file.document, self.file)
        await self.push_screen(self.main)
        self.main.files.greet(self._offer_projects)

    def on_unmount(self) -> None:
        self.file.close()

    async def action_quit(self) -> None:
        """From any tool or dialog too."""
        while isinstance(self.screen, Dialog):
            self.pop_screen()
        self.main.files.quit()
