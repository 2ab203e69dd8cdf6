"""Facade maps, and labels that keep clear of one another."""

from itertools import combinations

import ezdxf
import numpy as np
from ezdxf import bbox

from engine.exchange.exporting.exporter import export_project
from engine.exchange.facades import facade_of
from engine.exchange.pictures.facade import EXCESS_CLASSES, State, cell_classes
from engine.exchange.pictures.frames import frames
from engine.exchange.pictures.labels import Labels
from engine.geometry.site.placing import point_positions
from engine.prediction.predict import predict
from engine.studies.assessment.verdicts import Verdict
from engine.studies.generators.facade_receivers import FacadeReceivers, facade_receivers
from tests.assessed_site import assessed_site


def block(**options):
    site = assessed_site(receivers=[], barriers=[])
    return facade_receivers(site, FacadeReceivers(**options)).project


def unfolded(project):
    return facade_of(project, point_positions(project, project.receivers), "house", range(len(project.receivers)))


def test_the_walls_unfold_as_seen_from_outside_with_each_receiver_once():
    project = block(floors="judged")
    facade = unfolded(project)
    assert facade.sides == ["S", "S", "S", "E", "N", "N", "N", "W"]
    assert facade.points[:3, 0].tolist() == [225, 235, 245]
    assert sorted(facade.members) == list(range(len(project.receivers)))
    assert (facade.receivers[1:4] == -1).all()
    assert project.receivers[facade.receivers[4, 1]].name == f"house-{facade.spots[1]}-5F"
    assert [len(part.spots) for part in facade.parts(5)] == [4, 4]


def test_two_receivers_on_one_floor_of_a_spot_both_show():
    project = block(floors="first", facades="road")
    assert len(unfolded(project.adding(project.receivers)).members) == 2 * len(project.receivers)


def test_at_the_limit_itself_the_colour_follows_the_verdict():
    state = State("", np.full(2, 65.0), np.zeros(2), np.array([Verdict.MEETS, Verdict.EXCEEDS]))
    zero = EXCESS_CLASSES.edges.index(0)
    assert cell_classes(state, by_excess=True).tolist() == [zero, zero + 1]


def test_crowded_labels_stay_apart_and_in_their_frame():
    with frames(6, 4) as (figure, (axes,)):
        labels = Labels(axes)
        placed = [labels.beside(f"수음점 {n}", [p]) for n, p in enumerate(np.random.default_rng(0).random((60, 2)))]
        figure.draw_without_rendering()
        boxes = [text.get_window_extent() for text in axes.texts]
    assert 10 < sum(placed) == len(boxes) < 60
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(axes.bbox.contains(*box.min) and axes.bbox.contains(*box.max) for box in boxes)


def test_a_drawing_has_one_table_for_a_stack_and_no_text_over_another(tmp_path):
    project = block(facades="road", flat_width=5, limit=assessed_site().receivers[0].limit)
    result = predict(project, jobs=1)
    export_project(project, tmp_path / "a.dxf", result=result)
    texts = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("TEXT")
    words = [text.dxf.text for text in texts]
    assert words.count("house-1") == 1
    assert words.count("exceeds: 1~12F") == 6
    assert f"{result.levels['day'].max():.1f}" in words
    boxes = [bbox.extents([text]) for text in texts]
    assert not any(one.has_overlap(other) for one, other in combinations(boxes, 2))
