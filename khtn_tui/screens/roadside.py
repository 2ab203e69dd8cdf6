"""What the cross-section wizard and the quick check show alike."""

from typing import Any

from engine.model.fields import plain_number
from engine.model.receivers import Receiver
from engine.studies.generators.roadside import Roadside
from engine.studies.section import Cut
from khtn_tui.widgets.form import RecordForm

SAMPLE_ROAD = {"flow": 5000, "heavy": 20, "distance": [50]}  # to type over
_MARGIN_M = 5


def show_following_defaults(form: RecordForm[Any]) -> None:
    """Those that follow from other fields, so that no number goes in unseen."""
    options: Roadside | None = form.valid
    if options:
        following = {
            "heavy_speed": options.speed,
            "depth": options.depth_m,
            "median": options.median_m,
            "barrier_distance": options.edge_m,
        }
        form.plan.defaults = {key: plain_number(round(value, 3)) for key, value in following.items()}
        form.lay_out()


def cut_across(options: Roadside, receiver: Receiver) -> Cut:
    x, farthest = receiver.position[0], max(*options.distance, options.barrier_distance_m, options.edge_m)
    return Cut((x, -round(options.edge_m) - _MARGIN_M), (x, round(farthest) + _MARGIN_M))
