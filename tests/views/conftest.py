from functools import partial

import pytest

from khtn_tui.views.glyphs import set_ascii


@pytest.fixture
def ascii_mode():
    """Call it to switch to ASCII until the test ends."""
    yield partial(set_ascii, True)
    set_ascii(False)
