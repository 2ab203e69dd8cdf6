from xml.etree import ElementTree

import numpy as np
import pytest
from rich.cells import cell_len

from khtn_tui.views.canvas import Canvas, Pen
from khtn_tui.views.capture import as_svg


def test_lines_are_braille_or_follow_their_slope_in_ascii(ascii_mode):
    def drawn():
        canvas = Canvas(3, 2)
        canvas.lines(np.array([[0.0, 0], [0, 4]]), np.array([[5.0, 0], [0, 7]]), Pen())
        return canvas.text()

    assert drawn() == "⠉⠉⠉\n⡇\n"
    ascii_mode()
    assert drawn() == "---\n|\n"


def test_clipping_keeps_exactly_the_dots_on_the_sheet():
    canvas = Canvas(2, 1)
    starts, ends = np.array([[-1e10, 3.5], [-10, 5], [50, 50]]), np.array([[1e10, 3.5], [5, -10], [60, 60]])
    canvas.lines(starts, ends, Pen())
    assert canvas.text() == "⣀⣀\n"


@pytest.mark.parametrize("seed", range(5))
def test_every_row_keeps_its_width_whatever_is_written_over_what(seed):
    random, canvas = np.random.default_rng(seed), Canvas(21, 4)
    words = ["수음점", "R1", "방음벽 a", "\u1109\u116e", "e\u0301", "\x1b[31m", "😀", ""]
    for _ in range(200):
        canvas.write(int(random.integers(-2, 23)), int(random.integers(-1, 5)), random.choice(words), "red")
        rows = ["".join(run.text for run in row) for row in canvas.runs()]
        assert {cell_len(row) for row in rows} == {21}
        assert "\x1b" not in "".join(rows)


def test_svg_keeps_text_as_text_in_its_cells():
    canvas = Canvas(20, 2)
    canvas.write(1, 0, "수<b>&")
    canvas.lines(np.array([[0.0, 4]]), np.array([[3.0, 4]]), Pen("red"))
    picture = ElementTree.fromstring(as_svg(canvas))
    text = picture.find("{*}text")
    assert (text.text, text.get("x")) == ("수<b>&", "16 28 36 44 52")
    assert picture.find("{*}path").get("d").count("M") == 4
