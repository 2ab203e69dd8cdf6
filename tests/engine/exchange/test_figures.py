import unicodedata
from xml.etree import ElementTree

import pytest

from engine.errors import InputError
from engine.exchange.pictures.figures import figure_bytes, new_figure, save_figure


def titled(title, picture_format="svg"):
    with new_figure(6, 2) as figure:
        figure.suptitle(title)
        return figure_bytes(figure, picture_format)


def test_hangul_is_drawn_as_outlines_from_the_packaged_font():
    svg = titled("수음점 똠방각하").decode()
    assert "NanumGothic" in svg
    assert "LastResort" not in svg
    assert "<text" not in svg


def test_different_syllables_give_different_pictures():
    assert titled("방음벽", "png") != titled("수음점", "png")


def test_decomposed_hangul_as_macos_writes_it_is_drawn_alike():
    assert titled(unicodedata.normalize("NFD", "방음벽"), "png") == titled("방음벽", "png")


@pytest.mark.parametrize("name", [r"$\frac{$", "a --> <script>b</script> & c", "\x1b[31m\x00", "😀"])
def test_any_name_gives_a_well_formed_picture(name):
    root = ElementTree.fromstring(titled(name))
    assert not [element for element in root.iter() if element.tag.endswith("script")]


def test_the_suffix_chooses_the_format(tmp_path):
    with new_figure(3, 2) as figure:
        save_figure(figure, tmp_path / "a.PNG")
        with pytest.raises(InputError, match=r"\.png or \.svg"):
            save_figure(figure, tmp_path / "a.jpg")
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
