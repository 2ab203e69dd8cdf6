import copy
import math
import os
import random
import signal
import subprocess
import sys
import time
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
import tomli_w

import engine
from engine.files import replacing
from engine.model.project import Project
from engine.model.records import Record
from engine.model.storage import from_text, to_text
from engine.model.toml_text import parse_toml
from tests import field_reference, scenes

EVERY_FIELD = Path(__file__).parents[2] / "formats" / "format-1.toml"
ROAD = '[[roads]]\nname = "A"\npoints = [[0, 0], [9, 0]]\ntraffic.day.car = { flow = 9, speed = 50 }\n'


def refusal(tmp_path, text):
    (tmp_path / "site.toml").write_text(text)
    with pytest.raises(engine.InputError) as caught:
        engine.load(tmp_path / "site.toml")
    return str(caught.value).replace(f"{tmp_path}/", "")


@pytest.mark.parametrize("seed", range(5))
def test_a_save_and_a_load_give_the_same_project(tmp_path, seed):
    project = scenes.moved(scenes.random_site(seed, buildings=5), 1.0, scenes.NATIONAL_GRID)
    project = replace(project, name='101동 "#1" \\ \x1b[0m', note="two\nlines\r\n")
    engine.save(project, tmp_path / "site.toml")
    assert engine.load(tmp_path / "site.toml") == project
    assert [path.name for path in tmp_path.iterdir()] == ["site.toml"]


def test_points_and_bands_stand_on_one_line():
    text = to_text(scenes.project(roads=[scenes.highway(power={"night": [70] * 8})]))
    assert "points = [[0, 300, 0], [2000, 300, 0]]\n" in text
    assert "traffic.day.light = { flow = 4000, speed = 100 }\n" in text
    assert "power.night = [70, 70, 70, 70, 70, 70, 70, 70]\n" in text


def test_a_named_limit_is_saved_with_its_numbers_and_they_win():
    text = to_text(scenes.project(receivers=scenes.receivers((0, 0, 1), limit="roadside-ga")))
    assert 'limit = { name = "roadside-ga", day = 65, night = 55 }' in text
    assert from_text(text.replace("65", "63")).receivers[0].limit.levels["day"] == 63


def test_the_nameless_get_the_first_free_name():
    project = scenes.project(receivers=[*scenes.receivers((0, 0, 1), (1, 0, 1)), {"name": "R1", "position": [2, 0, 1]}])
    assert [receiver.name for receiver in project.receivers] == ["R2", "R3", "R1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "site.toml: format: a project begins with"),
        ("format = 2", "from a newer khtn-tui"),
        ("format = 1\n[[roads]", "is not valid TOML"),
        (f"format = 1\n{ROAD}lane = 2", 'site.toml: roads "A": lane: not known; did you mean lanes?'),
        (f"format = 1\n{ROAD}lanes = 3\nmedian = 2", 'roads "A": median: needs an even number'),
        (
            f"format = 1\n{ROAD.replace('50', 'nan')}",
            'roads "A": traffic.day.car.speed: expected 1 to 250 km/h, not nan',
        ),
        (f"format = 1\n{ROAD.replace('[9, 0]', '[9, true]')}", "points[2][2]: expected a number, not true"),
        (f"format = 1\n{ROAD}{ROAD}", 'roads "A": name: is used more than once'),
        (f"format = 1\n{ROAD}traffic.day.light = {{ flow = 9, speed = 50 }}", "traffic.day.light: already includes"),
        (f"format = 1\n{ROAD}lanes = 24\nsources = 100000", "over the limit of 2,000,000"),
        ("format = 1\n[[receivers]]\nposition = [0, 0]", 'receivers "R1": height: is required'),
        ("format = 1\nname = " + "[" * 5000, "nested over the limit"),
    ],
    ids=lambda text: text[-30:],
)
def test_bad_input_names_file_object_and_field(tmp_path, text, message):
    assert message in refusal(tmp_path, text)


def test_every_fault_is_listed_at_once(tmp_path):
    assert len(refusal(tmp_path, f"format = 1\nnmae = 1\n{ROAD}lanes = 0\nwidth = -1").splitlines()) == 3


def test_a_bad_project_does_not_replace_a_good_file(tmp_path):
    project = scenes.project(roads=[scenes.highway()])
    engine.save(project, tmp_path / "site.toml")
    with pytest.raises(engine.InputError, match="lanes"):
        engine.save(replace(project, roads=(replace(project.roads[0], lanes=0),)), tmp_path / "site.toml")
    assert engine.load(tmp_path / "site.toml") == project


def test_comments_are_kept_in_a_backup_that_replaces_no_other(tmp_path):
    backups = []
    for remark in ("first", "second"):
        (tmp_path / "site.toml").write_text(f"format = 1  # {remark}\n")
        backups.append(engine.save(Project(name="a # in text"), tmp_path / "site.toml"))
    assert [backup.read_text() for backup in backups] == ["format = 1  # first\n", "format = 1  # second\n"]
    assert engine.save(Project(), tmp_path / "site.toml") is None


def test_saving_keeps_a_link_and_the_permissions(tmp_path):
    engine.save(Project(), tmp_path / "real.toml")
    (tmp_path / "real.toml").chmod(0o640)
    (tmp_path / "link.toml").symlink_to("real.toml")
    engine.save(Project(name="new"), tmp_path / "link.toml")
    assert engine.load(tmp_path / "real.toml").name == "new"
    assert (tmp_path / "real.toml").stat().st_mode & 0o777 == 0o640


def test_a_full_disk_gives_a_message_and_keeps_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    engine.save(Project(name="old"), tmp_path / "site.toml")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(engine.InputError, match="the disk is full"):
        engine.save(Project(name="new"), tmp_path / "site.toml")
    assert [engine.load(path).name for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_hundred_kills_during_saves_leave_the_old_file_or_the_new(tmp_path):
    versions = [Project(name=name, note=name * 9000) for name in "ab"]
    path, delays, seen = tmp_path / "site.toml", random.Random(1), set()
    engine.save(versions[0], path)
    for kill in range(100):
        ready, started = os.pipe()
        if not (child := os.fork()):
            try:
                os.write(started, b".")
                for turn in range(kill, kill + 10_000):
                    engine.save(versions[turn % 2], path)
            finally:
                os._exit(0)
        os.read(ready, 1)
        time.sleep(delays.uniform(0, 0.03))
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        for end in (ready, started):
            os.close(end)
        seen.add(versions.index(engine.load(path)))
    assert seen == {0, 1}


def slots(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield node, key
        yield from slots(node[key])


def test_any_wrong_value_or_cut_off_file_loads_or_gets_a_message():
    text, chance = EVERY_FIELD.read_text(), random.Random(2)
    document = tomllib.loads(text)
    odd = [
        math.nan,
        math.inf,
        -math.inf,
        -1,
        0,
        1e308,
        10**30,
        True,
        "",
        "글",
        [],
        [[]],
        [1],
        {},
        {"": 1},
        [[0, 0]] * 3,
    ]
    damaged = [text[: chance.randrange(len(text))] for _ in range(100)]
    for _ in range(600):
        changed = copy.deepcopy(document)
        node, key = chance.choice(list(slots(changed)))
        node[key] = chance.choice(odd)
        damaged.append(tomli_w.dumps(changed))
    refused = 0
    for one in damaged:
        try:
            project = from_text(one)
        except engine.InputError as error:
            refused += bool(str(error))
        else:
            assert from_text(to_text(project)) == project
    assert refused > 400


def keys_used(record, found):
    for key, attribute in record.attributes().items():
        value = getattr(record, key)
        found[type(record).__name__, key] = found.get((type(record).__name__, key)) or value != attribute.default
        for part in (part for part in parts(value) if isinstance(part, Record)):
            keys_used(part, found)
    return found


def parts(value):
    if isinstance(value, dict | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from parts(item)
    else:
        yield value


FORMAT_FILES = sorted(
    EVERY_FIELD.parent.glob("format-*.toml")
)  # a released file is never edited: new keys get their own


def test_the_format_files_use_every_field_between_them():
    used = {}
    for path in FORMAT_FILES:
        keys_used(engine.load(path), used)
    assert [key for key, is_used in used.items() if not is_used] == [], (
        "put these in a new tests/formats/format-1-*.toml"
    )


@pytest.mark.parametrize("path", FORMAT_FILES, ids=lambda path: path.stem)
def test_a_format_file_is_saved_whole(path):
    project = engine.load(path)
    assert tomllib.loads(to_text(project)) == tomllib.loads(path.read_text())
    assert all(math.isfinite(level[0]) for level in engine.predict(project).levels.values())


def test_the_reference_page_is_up_to_date_and_its_example_loads():
    text = field_reference.PAGE.read_text()
    assert text == field_reference.page(), "run: python -m tests.field_reference"
    assert engine.predict(from_text(text.split("```toml")[1].split("```")[0])).warnings == ()


@pytest.mark.parametrize(
    "text",
    [
        "a = 1.5\npoints = [[1, -2.5], [0.1, 3]]\noutline = [\n  [1, 2],\n  [3, 4],\n]\n",
        "a = 0\npoints = [[1, 2,], [3, 4]]\noutline = []\n",
        'note = """\npoints = [[1, 2]]\n"""\n',
        "a = 0.0_0e0_0\npoints = [[1, 2]]\n",
    ],
)
def test_point_lists_are_parsed_as_tomllib_parses_them(text):
    parsed = {key: list(value) if isinstance(value, tuple) else value for key, value in parse_toml(text).items()}
    assert parsed == tomllib.loads(text)


def test_a_fault_after_a_point_list_names_its_own_line():
    with pytest.raises(engine.InputError, match="line 6"):
        parse_toml("a = 0\npoints = [\n  [1, 2],\n  [3, 4],\n]\nb = \n")


def test_a_save_clears_away_only_what_killed_writers_left(tmp_path):
    path = tmp_path / "site.toml"
    killed = "import os, sys, engine.files as f\nwith f.replacing(sys.argv[1]) as s: s.touch(); os._exit(0)"
    subprocess.run([sys.executable, "-c", killed, path], check=True)
    assert len(list(tmp_path.iterdir())) == 1
    with replacing(tmp_path / "map.csv") as in_use:
        in_use.touch()
        engine.save(Project(), path)
        assert set(tmp_path.iterdir()) == {path, in_use}
