"""The terminal's bytes as text that Textual's parser can be trusted with.

Left alone, it ends the app on a byte that is not UTF-8, types out the letters of any sequence that it does not know,
and loses an Escape that a slow line delivers together with the next key. What is unreadable becomes U+FFFD.
"""

import codecs
import re

from textual._ansi_sequences import ANSI_SEQUENCES_KEYS

_ESCAPE_KEY = b"\x1b[27u"
_UNREADABLE = "\ufffd".encode()
_KEYS = sorted(
    (key[1:].encode() for key in ANSI_SEQUENCES_KEYS if key[:2] in ("\x1b[", "\x1bO")), key=len, reverse=True
)
_KNOWN = (
    *map(re.escape, _KEYS),
    rb"\[(?:[1-9]\d{0,2}(?:;\d{1,3})?)?[~A-DFHPQS]",  # keys with modifiers, and the ends of a paste
    rb"\[[IO]",  # the window's focus
    rb"\[<\d{1,3};\d{1,5};\d{1,5}[mM]",  # the mouse
    rb"\[\?\d{1,5};\d\$y",  # the answer about a mode
    rb"\[48(?:;\d{1,5}){4}t",  # a new size
)
_SEQUENCE = re.compile(
    rb"\x1b(?:(?P<known>%b)|(?P<unknown>\[M.{0,3}|\[[0-?]*[ -/]*[@-~]|O[@-~])|(?P<begun>(?:O|\[[0-?]*[ -/]*)?\Z))?"
    % b"|".join(_KNOWN),
    re.DOTALL,
)


class InputDecoder:
    def __init__(self) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def decode(self, content: bytes, final: bool = False) -> str:
        return self._decoder.decode(_SEQUENCE.sub(_mended, content), final)


def _mended(sequence: re.Match[bytes]) -> bytes:
    """One that has only begun is the parser's to finish, or to take for Escape when nothing follows."""
    if sequence.lastgroup is None:
        return _ESCAPE_KEY
    return _UNREADABLE if sequence.lastgroup == "unknown" else sequence[0]
