"""What every command must survive."""

import csv
import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from engine import errors, files
from engine.model.project import Project
from engine.model.storage import save
from engine.prediction.parallel import core_count
from engine.text_tables import text_width
from tests.assessed_site import saved_site
from tests.command_lines import ANSWERS, OTHERS, WRITERS, lay_out, words

HOSTILE = "=cmd\x1b[2J<script>[/b]{0}%s 한글"
EVERY = ANSWERS | WRITERS | OTHERS
WRITING = {name: f"{line} -o out.json" for name, line in ANSWERS.items()} | WRITERS
KHTN = [sys.executable, "-m", "khtn_tui"]

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses /dev/full and /proc")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    lay_out(tmp_path, HOSTILE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("name", EVERY)
def test_names_stay_text_and_korean_fits_80_columns(khtn, name):
    done = khtn("--lang", "ko", *words(EVERY[name], HOSTILE))
    assert done.status in (0, name == "design"), done.err
    assert "\x1b" not in done.out + done.err
    assert max(map(text_width, done.out.splitlines())) <= 80
    assert not {"day", "day:", "day,"} & set(done.out.split()) or name == "check"


@pytest.mark.parametrize("name", ["run", "compare methods", "compare pavements", "compare projects", "calc pillar"])
def test_csv_holds_no_formula_and_keeps_period_names(khtn, name):
    out = khtn("--lang", "ko", *words(ANSWERS[name], HOSTILE), "--format", "csv").out
    cells = [cell for row in csv.reader(out.splitlines()) for cell in row]
    assert any(cell.startswith("'=cmd\\x1b") for cell in cells)
    assert not any(cell.startswith("=") or cell == "주간" for cell in cells)


@pytest.mark.parametrize("name", [name for name, line in EVERY.items() if "site.toml" in line and name != "report"])
def test_an_empty_project_gets_an_answer_or_a_message(khtn, name):
    save(Project(), "site.toml")
    done = khtn(*words(EVERY[name]))
    assert (done.status, bool(done.out)) == (0, True) or (done.status, "error: " in done.err) == (2, True)


@pytest.mark.parametrize("name", [name for name in WRITING if name != "quick"])
def test_no_input_is_overwritten_under_any_name(khtn, folder, name):
    *line, output = words(WRITING[name], HOSTILE)
    for source in (word for word in line if word.endswith(".toml")):
        os.link(source, output)
        before, done = contents(folder), khtn(*line, output)
        assert (done.status, "is an input" in done.err, contents(folder)) == (2, True, before)
        Path(output).unlink()


@pytest.mark.parametrize("output", ["other.toml", "levels.xlsx"])
def test_a_table_is_not_written_under_a_misleading_name(khtn, output):
    assert "this command writes .txt, .csv, .json" in khtn("run", "site.toml", "-o", output).err


@pytest.mark.parametrize("name", WRITING)
def test_an_unwritable_folder_is_refused(khtn, monkeypatch, name):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anywhere
    done = khtn(*words(WRITING[name], HOSTILE))
    assert (done.status, done.out) == (2, "") and "permission denied" in done.err


@pytest.mark.parametrize("name", ["run", "export", "generate"])
def test_a_full_disk_leaves_the_old_file(khtn, folder, monkeypatch, name):
    def fail(_):
        raise OSError(errno.ENOSPC, "")

    line = words(WRITING[name], HOSTILE)
    save(Project(), line[-1])
    monkeypatch.setattr(files.os, "fsync", fail)
    before, done = contents(folder), khtn(*line)
    assert (done.status, "the disk is full" in done.err, contents(folder)) == (2, True, before)


@pytest.mark.parametrize("name", ["design", "report", "calc pillar"])
def test_a_missing_extra_is_one_line(khtn, monkeypatch, name):
    monkeypatch.setattr(errors, "find_spec", lambda _: None)
    done = khtn(*words(EVERY[name], HOSTILE))
    assert (done.status, done.err.count("\n"), "pip install" in done.err) == (2, 1, True)


@pytest.mark.parametrize("flags", [("--pavement", "all"), ("--chart", "floor")])
def test_flags_for_one_project_are_refused_before_two_as_well(khtn, flags):
    assert "for one project only" in khtn("compare", *flags, "site.toml", "other.toml").err


@on_linux
@pytest.mark.parametrize("line", ["run site.toml", "run --help"])
def test_a_closed_pipe_and_a_full_output(line):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe, Path("/dev/full").open("w") as full:
        done = [subprocess.run([*KHTN, *words(line)], stdout=out, stderr=subprocess.PIPE) for out in (pipe, full)]
    assert [(one.returncode, one.stderr) for one in done] == [(141, b""), (2, b"error: the disk is full\n")]


def test_hangul_arguments_work_in_an_ascii_locale():
    Path("site.toml").rename("현장.toml")
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0"}
    done = subprocess.run([*KHTN, "explain", "현장.toml", HOSTILE], env=environment, capture_output=True, check=True)
    assert "한글, day: " in done.stdout.decode()


@on_linux
@pytest.mark.skipif(core_count() == 1, reason="needs workers")
def test_ctrl_c_leaves_no_traceback_worker_or_file(folder):
    """At the worst moment: while the workers are being forked."""
    saved_site("site.toml", receivers=[{"position": [n % 200, 60 + n // 200, 2]} for n in range(8000)])
    before = contents(folder)
    command = [*KHTN, "compare", "site.toml", "-o", "out.csv"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        while process.poll() is None and not Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text():
            time.sleep(0.002)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        try:
            assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 130)
        finally:
            process.kill()
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    assert contents(folder) == before
