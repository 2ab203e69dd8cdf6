"""Copying to the clipboard of the computer at which the user sits."""

import os
import subprocess
from contextlib import suppress

_TMUX_TIMEOUT_S = 2


def copy_through_tmux(text: str) -> None:
    """By default tmux drops an application's clipboard sequence, but passes its own buffers on."""
    if os.environ.get("TMUX"):
        with suppress(OSError, subprocess.SubprocessError):  # the sequence itself may still get through
            command = ["tmux", "load-buffer", "-w", "-"]
            subprocess.run(command, input=text.encode(errors="replace"), capture_output=True, timeout=_TMUX_TIMEOUT_S)
