import unicodedata

import pytest

from engine.errors import InputError
from engine.files import decode
from engine.model.storage import from_text, load
from tests.exchange_files import text_file

TEXT = 'format = 1\nname = "똠방\u3000마을"\n\n[[receivers]]\nname = "101동"\nposition = [1, 2, 3]\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp949"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_project_as_notepad_saves_it(tmp_path, encoding, line_end):
    assert load(text_file(tmp_path, TEXT.replace("\n", line_end), "a.toml", encoding)) == from_text(TEXT)


@pytest.mark.parametrize("text", [unicodedata.normalize("NFD", TEXT), TEXT.replace(" = ", "\u00a0=\u3000")])
def test_letters_and_spaces_that_look_the_same(tmp_path, text):
    project = load(text_file(tmp_path, text, "a.toml"))
    assert (project.name, project.receivers[0].name) == ("똠방\u3000마을", "101동")


def test_deep_keys_are_refused_but_long_notes_are_not():
    deep = "a." * 30 + "b = 1"
    for line in (deep, f"note = {{ {deep} }}"):
        with pytest.raises(InputError, match="nested"):
            from_text(f"format = 1\n{line}")
    assert from_text(f'format = 1\nnote = """\n{deep}"""').note == deep


@pytest.mark.parametrize("text", ["똠", "京釜 A동", "치"])
def test_short_cp949_texts(text):
    assert decode(f'name = "{text} 층"'.encode("cp949")) == (f'name = "{text} 층"', "cp949")


def test_other_text_is_not_passed_off_as_cp949():
    with pytest.raises(InputError, match="save it as UTF-8"):
        decode("O’Brien, d’Artagnan".encode("cp1252"))
    assert decode(b"name,x\nA\0,1\n" * 3)[1] == "utf-8"
