"""From the terminal's bytes to keys, through Textual's own parser."""

import random

import pytest
from textual import events
from textual._xterm_parser import XTermParser

from khtn_tui.terminal_input import InputDecoder


def keys(*chunks):
    decoder, parser = InputDecoder(), XTermParser()
    found = [event for chunk in chunks if (text := decoder.decode(chunk)) for event in parser.feed(text)]
    return [event.character if event.is_printable else event.key for event in found if isinstance(event, events.Key)]


@pytest.mark.parametrize(
    ("chunks", "expected"),
    [
        ([b"\x1b25\r"], ["escape", "2", "5", "enter"]),
        ([b"\x1b\x1b[15~"], ["escape", "f5"]),
        ([b"\x1b", b"[A\x1b[1;", b"3B"], ["up", "alt+down"]),
        ([b"\x1b[11~\x1bOP\x1b[[A"], ["f1"] * 3),  # as PuTTY, xterm and the Linux console send it
        ([b"1\x1b[M #!2"], ["1", "\ufffd", "2"]),
        ([b"1\x1b[32;10;5M\x1b[?62;4c2"], ["1", "\ufffd", "\ufffd", "2"]),
        (["수".encode()[:1], "수".encode()[1:]], ["수"]),
        (["수".encode("cp949")], ["\ufffd"] * 2),
    ],
)
def test_keys_arrive_as_pressed_and_stray_bytes_type_nothing(chunks, expected):
    assert keys(*chunks) == expected


def test_no_bytes_end_the_reader():
    chance = random.Random(1)
    pieces = [
        b"\x1b",
        b"\x1b[",
        b"\x1b[<",
        b"M",
        b"u",
        b"~",
        b";",
        b":",
        b"99999999",
        b"1",
        b"\xff",
        b"\0",
        b"-",
        b"R",
        b"t",
    ]
    for _ in range(3000):
        assert keys(b"".join(chance.choices(pieces, k=10)), b"\x1b[A\x1b[A")[-1] == "up"
