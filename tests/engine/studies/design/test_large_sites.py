"""Designs on a site whose paths are sampled."""

from dataclasses import replace

import pytest

import engine
from engine.errors import InputError
from engine.model.limits import Limit
from engine.studies.design import designing, shortlist
from engine.studies.design.options import DesignOptions
from engine.studies.design.panels import Panels
from engine.studies.design.progress import Clock, TooSlow
from tests.towns import town

OPTIONS = DesignOptions(barrier=("wall",), max_height=8, step=3, panel=100)


def site():
    project = town(1, hills=6, floors=(2, 14))
    facing = [replace(one, limit=Limit({"day": 68})) for one in project.receivers if one.position[1] > 240]
    return project.with_objects("receivers", facing)


def test_a_shortlist_gives_a_wall_that_holds_in_the_full_search_at_the_others_too(monkeypatch):
    monkeypatch.setattr(shortlist, "_LISTED", 1)
    monkeypatch.setattr(shortlist, "_ADDED", 1)
    monkeypatch.setattr(shortlist, "_RECEIVERS_PER_SEARCH", 6)
    found = designing.design(site(), OPTIONS, jobs=1)
    over = engine.predict(found.after.project, precision="exact", jobs=1).levels["day"] > 68
    assert (found.before.result.levels["day"] > 68).all()
    assert over.nonzero()[0].tolist() == found.remaining.tolist() == [1, 3, 5]  # the upper floors
    assert min(found.with_tallest.values()) > 68 and 0 < found.amount.area < 8 * 280


def test_the_pace_of_the_first_calculation_tells_that_a_limit_is_too_short(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(Clock, "spent_s", property(lambda _: now[0]))
    watch = Clock(None, 60).pacing(10, 2.5, 1.4)
    now[0] = 3
    watch(10, 1000)
    now[0] = 6
    with pytest.raises(TooSlow) as caught:
        watch(110, 1000)
    assert caught.value.needed_s == pytest.approx(3 + 2.5 * 30)


def test_a_limit_that_is_too_short_falls_back_to_draft_and_then_says_what_is_needed(monkeypatch):
    def slow_unless(precision):
        def design(project, *rest):
            if project.calculation.precision != precision:
                raise TooSlow(300)
            return real(project.with_objects("receivers", project.receivers[1:2]), *rest)

        return design

    real, options = designing.design_by_clock, replace(OPTIONS, time_limit=100)
    monkeypatch.setattr(designing, "design_by_clock", slow_unless("draft"))
    found = designing.design(site(), options, jobs=1)
    assert found.after.project.calculation.precision == "draft" and "at draft" in str(found.warnings[0])
    monkeypatch.setattr(designing, "design_by_clock", slow_unless(None))
    with pytest.raises(InputError, match="about 5 min"):
        designing.design(site(), options, jobs=1)


def test_a_level_left_in_doubt_by_the_time_limit_counts_as_over_with_a_warning(monkeypatch):
    project = site().with_objects("receivers", site().receivers[1:2])
    project = replace(project, calculation=replace(project.calculation, precision="draft"))
    options = replace(OPTIONS, panel=140, step=8, time_limit=1000)
    tallest = Panels(project, options)
    level = engine.predict(tallest.built(tallest.tallest), jobs=1).levels["day"][0]
    project = project.with_objects("receivers", [replace(project.receivers[0], limit=Limit({"day": level + 0.02}))])
    monkeypatch.setattr(Clock, "settle_by", 0.0)
    monkeypatch.setattr(shortlist.Shortlist, "settle", lambda self, _: setattr(self, "wall", tallest.tallest))
    found = designing.design(project, options, jobs=1)
    assert found.remaining.tolist() == [0] and "counts as over" in str(found.warnings[0])


def test_a_wall_raised_for_those_off_the_shortlist_gives_way_to_a_cheaper_uniform_one(monkeypatch):
    def raised_to_the_top(self, may_calculate):
        self.wall = self._levels.panels.tallest

    monkeypatch.setattr(shortlist.Shortlist, "settle", raised_to_the_top)
    project = site().with_objects("receivers", site().receivers[:1])
    draft = replace(project, calculation=replace(project.calculation, precision="draft"))
    found = designing.design(draft, replace(OPTIONS, panel=140), jobs=1)
    assert found.amount.cost == found.uniform.cost < 8 * 280
    assert not len(found.remaining)
