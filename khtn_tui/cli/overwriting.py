"""A slip after -o must not cost the user a project."""

from contextlib import suppress
from pathlib import Path

from engine.errors import refuse
from engine.language import Phrase


def spare_inputs(output: str | None, *inputs: str | None) -> None:
    """Refuse an output file that is one of the command's inputs, under any name."""
    for given in inputs:
        with suppress(OSError):  # an output that does not exist yet is no input
            if output and given and Path(output).is_file() and Path(output).samefile(given):
                message = Phrase(
                    "is an input; choose another file for -o", "입력 파일입니다. -o에 다른 파일을 지정하세요"
                )
                raise refuse(message, file=output)
