import numpy as np

from engine.exchange.answers.results import ResultTable
from engine.exchange.facades import block_members, facade_of
from engine.studies.assessment.verdicts import Verdict
from tests.results import case_with

LIMIT = {"limit": {"day": 65, "night": 55}}


def standing(receivers, **levels):
    case = case_with(receivers, **levels)
    return ResultTable(case.project, case.result).standing


def test_the_worst_period_decides_and_the_worst_come_first():
    found = standing([LIMIT, {}, LIMIT, LIMIT, LIMIT], day=[60, 90, 61, 66, 50], night=[50, 90, 58, np.nan, np.nan])
    words = [Verdict(verdict).name for verdict in found.verdicts]
    assert words == ["MEETS", "NO_LIMIT", "EXCEEDS", "EXCEEDS", "NOT_ASSESSED"]
    assert found.worst_first == [2, 3, 4, 0, 1]
    assert (found.periods[2], found.excess[2], found.periods[3], found.excess[3]) == ("night", 3, "day", 1)


def test_a_limit_for_a_period_without_traffic_is_never_met():
    assert standing([LIMIT, LIMIT], day=[60, 70]).verdicts.tolist() == [Verdict.NOT_ASSESSED, Verdict.EXCEEDS]


def test_a_block_hides_no_receiver():
    flats = [{"building": "B", "floor": floor, "position": [0, 0, 3 * floor]} for floor in (1, 2, 2)]
    case = case_with([*flats, {}], day=[60, 61, 62, 63])
    members = block_members(case.project, case.result)
    block = facade_of(case.project, case.result.positions, "B", members["B"])
    assert members == {"B": [0, 1, 2]} and block.floors == [1, 2]
    assert sorted(block.members) == [0, 1, 2]


def test_a_block_without_floor_numbers_has_a_row_for_each_elevation():
    case = case_with([{"building": "B", "position": [0, 0, z]} for z in (4.5, 1.5)], day=[60, 61])
    block = facade_of(case.project, case.result.positions, "B", [0, 1])
    assert not block.numbered and block.floors == [1.5, 4.5] and block.receivers.tolist() == [[1], [0]]
