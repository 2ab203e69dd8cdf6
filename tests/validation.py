"""A Markdown table of expected against calculated levels: python -m tests.validation FOLDER [FOLDER ...]

A case is NAME.toml beside NAME.json, which holds `tolerance` and, by receiver, the day's `level` and perhaps `bands`.
"""

import json
import sys
from pathlib import Path

import numpy as np

import engine


def row(path):
    expected = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    result = engine.predict(engine.load(path))
    found = []
    for name, wanted in expected["results"].items():
        level, bands = (values["day"][result.receivers.index(name)] for values in (result.levels, result.bands))
        errors = np.append(bands - wanted["bands"] if "bands" in wanted else [], level - wanted["level"])
        found.append((np.abs(np.nan_to_num(errors, nan=np.inf)).max(), wanted["level"], level))
    error, wanted, level = max(found)
    cells = f"{len(found)} | {wanted:.2f} | {level:.2f} | {error:.3f} | {expected['tolerance']}"
    line = f"| {path.parent.name}/{path.stem} | {cells} |"
    return line, error <= expected["tolerance"]


if __name__ == "__main__":
    rows = [row(path) for folder in sys.argv[1:] for path in sorted(Path(folder).glob("*.toml"))]
    print("| Case | Receivers | Expected | Ours | Worst error | Tolerance |\n|---|--:|--:|--:|--:|--:|")
    print("\n".join(line for line, _ in rows))
    sys.exit(not rows or not all(holds for _, holds in rows))
