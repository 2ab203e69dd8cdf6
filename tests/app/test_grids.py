"""Objects as a spreadsheet."""

from tests.app.driving import workbench
from tests.app.sites import site


def _names(user):
    return [receiver.name for receiver in user.document.project.receivers]


async def test_tab_and_enter_lay_down_rows_as_in_a_spreadsheet():
    async with workbench(site(0)) as user:
        await user.press("f8", "f8", "right")
        await user.type("10\t20\t3\n40\t288+3.6*2\t\t4\n")
        receivers = user.document.project.receivers
        assert [(one.position, one.height) for one in receivers] == [((10, 20, 3), None), ((40, 295.2), 4)]


async def test_a_paste_is_one_edit_and_keeps_its_bad_rows_for_mending():
    async with workbench(site(1)) as user:
        await user.press("f8", "f8", "down")
        await user.paste("101동\t1,000\t240\t4\n[/b]\t1010\tabc\t4\n")
        assert _names(user) == ["R1", "101동", "R3"]
        assert "1 need mending" in user.status and "[/b]" in user.text and "abc" in user.text
        assert len(user.document.state.finished_project().receivers) == 2
        await user.press("down", "right", "right", "5", "enter")
        assert _names(user) == ["R1", "101동", "[/b]"]
        await user.press("ctrl+z", "ctrl+z")
        assert not user.document.dirty
        await user.press("ctrl+y")
        assert len(_names(user)) == 3


async def test_a_pasted_header_places_the_columns_and_what_has_no_place_is_told():
    async with workbench(site(0)) as user:
        await user.press("f8", "f8")
        await user.paste("Y (m)\tX\t이름\towner\t층\n5\t6\ta\tKim\t3\n")
        (receiver,) = user.document.project.receivers
        assert (receiver.name, receiver.position, receiver.floor) == ("a", (6, 5), 3)
        assert "1 values had no column" in user.status


async def test_many_rows_are_edited_at_once_filled_down_sorted_and_searched():
    async with workbench(site(12)) as user:
        await user.press("f8", "f8", "right", "shift+down", "shift+down", "7", "enter", "ctrl+d")
        assert [one.position[0] for one in user.document.project.receivers[:5]] == [7, 7, 7, 7, 1000]
        await user.press("home", "ctrl+t")
        assert _names(user)[:4] == ["R12", "R11", "R10", "R9"]
        await user.press("ctrl+f", *"r2", "enter")
        assert user.document.selected == ("receivers", "R2")


async def test_objects_are_copied_deleted_and_their_cells_copied():
    async with workbench(site()) as user:
        await user.press("f8", "f8", "shift+down", "ctrl+k")
        assert _names(user) == ["R1", "R2", "R3", "R1-1", "R2-1"]
        await user.press("ctrl+home", "delete", "right", "shift+right", "ctrl+c")
        assert user.app.clipboard == "1000\t248\n"
        await user.press("escape", "left", "down", "ctrl+v")
        assert [one.position for one in user.document.project.receivers[:2]] == [(1000, 248)] * 2


async def test_traffic_and_the_ends_of_a_road_are_edited_in_its_row():
    async with workbench(site()) as user:
        await user.type("\t600\t\t3000\n")
        traffic = user.document.project.roads[0].traffic["day"]
        assert (traffic["heavy"].flow, traffic["light"].flow) == (600, 3000)
        user.main.grid.move_to(0, user.main.grid.headers.index("End y"))
        await user.type("310\n")
        assert user.document.project.roads[0].points == ((0, 300), (2000, 310))


async def test_every_kind_can_be_added_and_ground_areas_keep_their_order():
    async with workbench() as user:
        await user.press(*["f4", "f8"] * 6, "f4", "f4", "escape", "ctrl+t")
        assert "order matters" in user.status
        await user.press("alt+up")
        project = user.document.project
        assert [area.name for area in project.ground_areas] == ["G2", "G1"]
        assert len(project.roads + project.buildings + project.contours + project.point_sources) == 4


async def test_a_pasted_header_places_its_columns_in_either_language_and_unknown_ones_are_named():
    async with workbench(site(0)) as user:
        await user.press("f8", "f8")
        await user.paste("수음점\t높이(m)\tX\tY\t주간 기준\t세대수\n101동\t4\t1,000\t250\t65\t30")
        (receiver,) = user.document.project.receivers
        assert (receiver.name, receiver.position, receiver.height) == ("101동", (1000, 250), 4)
        assert receiver.limit.levels == {"day": 65} and "unknown: 세대수" in user.status
