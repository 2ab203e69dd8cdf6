"""The switch between Unicode drawing characters and plain ASCII. Refresh the screen after changing it."""

_ascii_only = False


def set_ascii(on: bool) -> None:
    global _ascii_only
    _ascii_only = on


def ascii_only() -> bool:
    return _ascii_only


def glyph(unicode: str, plain: str) -> str:
    return plain if _ascii_only else unicode
