import numpy as np
import pytest

from engine.model.storage import load, to_text
from engine.prediction.predict import predict
from khtn_tui.examples import examples


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.path.stem)
def test_an_example_runs_by_day_and_night_without_warnings(example):
    project = load(example.path)
    assert to_text(project) == example.path.read_text(encoding="utf-8")  # saving it changes and backs up nothing
    assert all(receiver.limit for receiver in project.receivers)
    result = predict(project.with_objects("receivers", project.receivers[:12]), jobs=1)
    assert not result.warnings
    assert np.all((result.levels["night"] > 35) & (result.levels["night"] < result.levels["day"]))


def test_the_first_examples_need_no_extra():
    assert [bool(load(example.path).contours) for example in examples()] == [False] * 5 + [True]
