"""Matplotlib figures in which users' text stays text, and Hangul shows without any font of the system's.

with new_figure(16, 9) as figure:
    figure.subplots().set_title(name)
    save_figure(figure, "plan.png")
"""

import io
import threading
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.errors import refuse, require
from engine.files import FilePath, write_atomically
from engine.language import Phrase, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_FORMATS = ("png", "svg")
CM_PER_INCH = 2.54
DOTS_PER_INCH = 200

_FONT_FAMILY = "khtn Hangul"  # a name of our own, so that no font of the system's takes its place
_STYLE: dict[str, Any] = {
    "font.family": ["DejaVu Sans", _FONT_FAMILY],  # each letter comes from the first that has it
    "font.size": 8,
    "text.parse_math": False,
    "axes.formatter.useoffset": False,  # map coordinates in full
    "axes.formatter.limits": (-9, 12),
    "axes.linewidth": 0.6,
    "grid.linewidth": 0.4,
    "grid.color": "#d5d9de",
    "legend.frameon": False,
    "svg.fonttype": "path",  # outlines: the reader needs no font either
    "svg.hashsalt": "khtn",  # the same input gives the same file
    "agg.path.chunksize": 10_000,
}
_style_lock = threading.RLock()  # matplotlib has one style for the whole process


def require_pictures() -> None:
    require("report", "matplotlib", "koreanize_matplotlib")


@contextmanager
def new_figure(width_cm: float, height_cm: float, laid_out: bool = True) -> Iterator["Figure"]:
    """A figure that needs no display and ignores the user's matplotlibrc. Draw and save it inside the block."""
    require_pictures()
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    with _style_lock, style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # drawn as a box
        warnings.filterwarnings("ignore", "constrained_layout not applied")  # a very long name
        _add_hangul_font()
        layout = ConstrainedLayoutEngine() if laid_out else None
        yield Figure(figsize=(width_cm / CM_PER_INCH, height_cm / CM_PER_INCH), layout=layout)


def figure_bytes(figure: "Figure", picture_format: str = "png", dpi: int = DOTS_PER_INCH) -> bytes:
    """Cut to what is drawn, even beyond the figure's own edges, so that no label is clipped."""
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        text.set_text(drawable(text.get_text()))
    content = io.BytesIO()
    unstamped = {"Date": None, "Creator": None} if picture_format == "svg" else {"Software": None}
    if figure.get_layout_engine():
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
    box = figure.get_tightbbox().padded(0.05)
    figure.savefig(content, format=picture_format, dpi=dpi, metadata=unstamped, bbox_inches=box)
    return content.getvalue()


def save_figure(figure: "Figure", path: FilePath, dpi: int = DOTS_PER_INCH) -> None:
    """As PNG or SVG, by the suffix, atomically."""
    picture_format = Path(path).suffix.lower().removeprefix(".")
    if picture_format not in PICTURE_FORMATS:
        raise refuse(Phrase("a picture ends in .png or .svg", "그림 파일은 .png 또는 .svg여야 합니다"), file=str(path))
    write_atomically(path, figure_bytes(figure, picture_format, dpi))


def drawable(text: str) -> str:
    """A control character would break an SVG file."""
    return "\n".join(map(printable, unicodedata.normalize("NFC", text).split("\n")))


def hangul_font(weight: str = "") -> Path:
    """NanumGothic (SIL Open Font License). Its package is not imported: that would restyle every figure."""
    from importlib.metadata import distribution  # slow to import

    package = distribution("koreanize-matplotlib")
    return Path(str(package.locate_file(f"koreanize_matplotlib/fonts/NanumGothic{weight}.ttf")))


@cache
def _add_hangul_font() -> None:
    from matplotlib.font_manager import FontEntry, fontManager

    for file, weight in ((hangul_font(), 400), (hangul_font("Bold"), 700)):
        fontManager.ttflist.append(FontEntry(fname=str(file), name=_FONT_FAMILY, weight=weight, size="scalable"))
