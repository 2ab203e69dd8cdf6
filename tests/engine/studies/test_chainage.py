import pytest

from engine.errors import InputError
from engine.studies.chainage import Chainage, chainage_text, read_chainage


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("1+240", 1240),
        ("STA. 12+005.5", 12005.5),
        ("1k+240", 1240),
        ("-0+050", -50),
        ("1,240", 1240),
        ("80", 80),
        ("１＋２４０", 1240),
    ],
)
def test_chainages_are_read_as_drawings_write_them(text, metres):
    assert read_chainage(text) == metres


@pytest.mark.parametrize("text", ["12+10", "No.12+10", "1+2400", "1+", "nan", "1,24"])
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(InputError, match="1\\+040"):
        Chainage().read(text)


@pytest.mark.parametrize(
    ("metres", "text"), [(1240, "1+240"), (999.97, "1+000"), (5.5, "0+005.5"), (-50, "-0+050"), (-0.01, "0+000")]
)
def test_chainages_are_written_to_a_tenth(metres, text):
    assert chainage_text(metres) == text


def test_a_number_is_metres():
    assert read_chainage(Chainage().read(1240.0)) == 1240
