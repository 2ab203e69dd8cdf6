"""The commands. Only starting the app imports Textual."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before numpy loads: its idle threads slow every start
