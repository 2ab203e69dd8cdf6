"""Everything that the workbench can do, each with its name and key. The menu of Ctrl+P and F1 read this list."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import starmap
from typing import cast

from engine.errors import refuse
from engine.language import LANGUAGES, Phrase, period_name, say
from engine.model.fields import Choice
from engine.model.project import Project
from engine.model.records import Nested, Record
from engine.version import VERSION
from engine.words import PERIOD
from khtn_tui import preferences, tools
from khtn_tui.base_app import BaseApp
from khtn_tui.entry.drafts import Place
from khtn_tui.panes.arrangement import RESULTS_TAB, SETTINGS_TAB, TABS
from khtn_tui.panes.object_grid import ObjectGrid
from khtn_tui.panes.result_chart import CHARTS
from khtn_tui.screens.finding import ask_filter, ask_to_set, show_roads_near
from khtn_tui.screens.main import WORST_KEY, Action, MainScreen
from khtn_tui.tools import open_tool
from khtn_tui.views.glyphs import ascii_only, set_ascii
from khtn_tui.views.site_views import SiteViews
from khtn_tui.widgets.bars import key_name
from khtn_tui.widgets.dialogs import Notice, Pick
from khtn_tui.widgets.menu import Item
from khtn_tui.widgets.palette import PALETTES
from khtn_tui.widgets.sheet import Sheet

Run = Callable[[MainScreen], object]


def _tool(tool: tools.Tool) -> Action:
    return Action("", tool.label, lambda main: open_tool(main, tool.screen), tool.route, tool.words)


def _on_grid(key: str, label: Phrase, command: Callable[[ObjectGrid], None]) -> Action:
    return Action(key, label, lambda main: main.with_grid(command))


def _with_grid(key: str, label: Phrase, run: Run, route: str = "") -> Action:
    return Action(key, label, lambda main: main.with_grid(lambda _: run(main)), route)


def _on_sheet(key: str, label: Phrase) -> Action:
    """A key of grids, forms and tables. Where the one in focus lacks it, the tab's own table gets it."""

    def run(main: MainScreen) -> None:
        for sheet in (main.focused, main.grid, main.results, main.warnings):
            if isinstance(sheet, Sheet) and sheet.display and key in sheet.commands():
                main.focus_panel(sheet)
                sheet.commands()[key]()
                return

    return Action(key, label, run)


def _on_views(key: str, label: Phrase, command: Callable[[SiteViews], None]) -> Action:
    def run(main: MainScreen) -> None:
        if not main.views.display:
            main.enlarge(main.views)
        command(main.views)

    return Action("", label, run, f"f9 {key}")


def _tab(tab: str) -> Action:
    label = Phrase("Go to: {tab}", "이동: {tab}", tab=TABS[tab])
    if tab == RESULTS_TAB:
        return Action("ctrl+r", label, lambda main: main.go_to_worst() if main.tab == tab else main.go_to_tab(tab))
    return Action("", label, lambda main: main.go_to_tab(tab), "f7 / f8")


def _settings(record: type[Record], keys: Iterable[str], within: Place = ()) -> Iterator[Action]:
    """An action for each of the project's own fields, such as its precision, that goes to it in the form."""
    for key in keys:
        field = record.attributes()[key].field
        if isinstance(field, Nested):
            yield from _settings(field.record, field.record.attributes(), (*within, key))
        else:
            label = Phrase("{tab}: {field}", "{tab}: {field}", tab=TABS[SETTINGS_TAB], field=field.label)
            words = [key, *map(_names, field.options.values())] if isinstance(field, Choice) else [key]
            yield Action("", label, partial(_go_to_setting, (*within, key)), "f7 / f8", " ".join(words))


def _go_to_setting(place: Place, main: MainScreen) -> None:
    main.go_to_tab(SETTINGS_TAB)
    main.form.move_to_place(place)


def _chart(number: int, chart: str) -> Action:
    return Action("", CHARTS[chart], lambda main: main.show_chart(chart), f"ctrl+r {number}")


def _narrow_down(main: MainScreen) -> None:
    if main.focused is main.results or main.tab == RESULTS_TAB:
        main.switch_order()
    else:
        main.with_grid(lambda _: ask_filter(main))


def _show_measured(main: MainScreen) -> None:
    if any(receiver.measured for receiver in main.document.project.receivers):
        main.go_to_tab(RESULTS_TAB)
        return
    main.go_to_tab("receivers", main.form)
    main.form.move_to_place(("measured",))
    main.tell(say("Type a receiver's measured level here", "여기에 수음점의 실측 소음도를 입력하세요"))


def _choose_palette(main: MainScreen) -> None:
    app = cast(BaseApp, main.app)

    def use(name: str) -> None:
        app.palette = name
        preferences.remember_palette(name)
        main.redraw_all()

    items = [Item(name, str(label), words=name) for name, label in PALETTES.items()]
    app.push_screen(Pick(say("Colours", "색상"), items, use, current=app.palette))


def _travel(main: MainScreen, back: bool) -> None:
    label = main.document.undo() if back else main.document.redo()
    if label is None:
        main.tell(
            say("Nothing to undo", "취소할 작업이 없습니다")
            if back
            else say("Nothing to redo", "다시 실행할 작업이 없습니다")
        )
        return
    main.go_to_selected()
    undone, redone = (
        Phrase("Undone: {what}", "취소함: {what}", what=label),
        Phrase("Redone: {what}", "다시 실행함: {what}", what=label),
    )
    main.tell(undone if back else redone)


def _pin_baseline(main: MainScreen) -> None:
    if main.document.current_result is None:
        raise refuse(Phrase("No current results to pin: F5 calculates", "고정할 현재 결과가 없습니다. F5로 계산하세요"))
    if main.document.baseline is main.document.result:
        _clear_baseline(main)
        return
    main.document.set_baseline(main.document.result)
    main.tell(say("Pinned. The results now show what a change gains", "고정했습니다. 이제 결과에 저감량이 나옵니다"))


def _clear_baseline(main: MainScreen) -> None:
    main.document.set_baseline(None)
    main.tell(say("No baseline is pinned now", "비교안을 해제했습니다"))


def _choose_period(main: MainScreen) -> None:
    items = [Item(period, period_name(period)) for period in main.document.project.periods]
    main.app.push_screen(Pick(str(PERIOD), items, main.document.set_period))


def _switch_ascii(main: MainScreen) -> None:
    set_ascii(not ascii_only())
    preferences.remember_ascii(ascii_only())
    main.redraw_all()


def _about(main: MainScreen) -> None:
    text = say(
        "khtn-tui {version}\n\nPredicts highway noise by the method of KHTN (Korea Highway Traffic Noise, Korea "
        "Expressway Corporation) and seven others. It is an independent program, under the MIT licence.\n\n"
        "`khtn --help` lists the commands that need no screen.",
        "khtn-tui {version}\n\n한국도로공사 KHTN(Korea Highway Traffic Noise)의 방법과 그 밖의 일곱 가지 방법으로 "
        "고속도로 교통소음을 예측합니다. MIT 라이선스를 따르는 독립 프로그램입니다.\n\n"
        "화면 없이 쓰는 명령은 `khtn --help`에 있습니다.",
        version=VERSION,
    )
    main.app.push_screen(Notice(say("About", "프로그램 정보"), text))


def _names(label: Phrase | str) -> str:
    return label if isinstance(label, str) else " ".join(map(label.in_language, LANGUAGES))


def _offer(main: MainScreen, heading: str, offered: Sequence[Action], opened_by: str) -> None:
    def item(action: Action) -> Item:
        first, _, rest = action.route.partition(" ")
        keys = " ".join(map(key_name, (action.key or action.route).split()))
        return Item(
            action,
            str(action.label),
            keys,
            f"{_names(action.label)} {action.words}",
            rest if first == opened_by else "",
        )

    main.app.push_screen(Pick(heading, list(map(item, offered)), lambda action: action.run(main)))


GENERATORS, TOOLS = (tuple(map(_tool, listed)) for listed in (tools.GENERATORS, tools.TOOLS))

ACTIONS: tuple[Action, ...] = (
    Action("f5", Phrase("Calculate", "소음 예측 계산"), lambda main: main.when_finished(main.calculate)),
    Action(WORST_KEY, Phrase("Go to the worst receiver", "가장 불리한 수음점으로"), lambda main: main.go_to_worst()),
    Action("ctrl+s", Phrase("Save", "저장"), lambda main: main.files.save()),
    Action("f12", Phrase("Save as", "다른 이름으로 저장"), lambda main: main.files.save_as()),
    Action(
        "ctrl+o", Phrase("Open a file or an example", "파일이나 예제 열기"), lambda main: main.files.offer_projects()
    ),
    Action("ctrl+n", Phrase("New project", "새 프로젝트"), lambda main: main.files.new()),
    Action("ctrl+q", Phrase("Quit", "종료"), lambda main: main.files.quit()),
    Action("ctrl+z", Phrase("Undo", "실행 취소"), lambda main: _travel(main, back=True)),
    Action("ctrl+y", Phrase("Redo", "다시 실행"), lambda main: _travel(main, back=False)),
    Action("f4,insert", Phrase("Add an object", "요소 추가"), lambda main: main.add_object()),
    _on_grid("ctrl+k", Phrase("Duplicate the selected objects", "선택한 요소 복제"), ObjectGrid.copy_objects),
    _on_grid(
        "ctrl+x",
        Phrase("Cut: copy and delete the selected objects", "선택한 요소 잘라내기(삭제)"),
        ObjectGrid.cut_objects,
    ),
    _on_grid("alt+up", Phrase("Move the object up the list", "요소를 목록 위로"), lambda grid: grid.reorder(-1)),
    _on_grid("alt+down", Phrase("Move the object down the list", "요소를 목록 아래로"), lambda grid: grid.reorder(1)),
    _on_sheet("f2", Phrase("Edit the cell, or list its choices", "칸 고치기, 선택 목록")),
    _on_sheet("ctrl+d", Phrase("Fill down", "아래로 채우기")),
    _on_sheet("ctrl+a", Phrase("Select all", "모두 선택")),
    _on_sheet("ctrl+t", Phrase("Sort by this column", "이 열로 정렬")),
    _on_sheet("ctrl+f", Phrase("Find", "찾기")),
    _on_sheet("f3", Phrase("Find next", "다음 찾기")),
    Action("ctrl+w", Phrase("Filter the list by name, field or place", "이름, 항목, 위치로 목록 필터"), _narrow_down),
    _with_grid("", Phrase("Set fields on the rows chosen", "선택한 행의 항목 일괄 입력"), ask_to_set, "ctrl+p 7"),
    Action("", Phrase("Roads near the selected object", "선택한 요소 주변의 도로"), show_roads_near, "ctrl+p 8"),
    Action(
        "ctrl+c",
        Phrase("Copy cells or results, for Excel and HWP", "칸이나 결과 복사 (엑셀, 한글)"),
        lambda main: main.action_copy(),
    ),
    _on_sheet("ctrl+v", Phrase("Paste what was copied here", "여기서 복사한 내용 붙여넣기")),
    Action("ctrl+e", Phrase("Export the results as CSV", "결과를 CSV로 내보내기"), lambda main: main.action_export()),
    Action("ctrl+l", Phrase("Pin the results as the baseline", "결과를 비교안으로 고정"), _pin_baseline),
    Action(
        "",
        Phrase("Results: worst first, or in order", "결과: 불리한 순 또는 입력 순"),
        lambda main: main.switch_order(),
        "ctrl+r ctrl+w",
    ),
    *starmap(_chart, enumerate(CHARTS, 1)),
    Action("", Phrase("Measured levels and differences", "실측 소음도와 차이"), _show_measured, "ctrl+r"),
    Action("", Phrase("Clear the baseline", "비교안 해제"), _clear_baseline, "ctrl+p 5"),
    Action("", Phrase("Choose the period shown", "표시할 시간대 선택"), _choose_period, "ctrl+p 3"),
    Action(
        "",
        Phrase("Live recalculation on or off", "자동 계산 켜기/끄기"),
        lambda main: main.calculating.switch_live(),
        "ctrl+p 4",
    ),
    Action(
        "ctrl+g",
        Phrase("Generate objects", "요소 자동 생성"),
        lambda main: _offer(main, say("Generate", "생성"), GENERATORS, "ctrl+g"),
    ),
    *GENERATORS,
    Action("ctrl+u", Phrase("Tools", "도구"), lambda main: _offer(main, say("Tools", "도구"), TOOLS, "ctrl+u")),
    *TOOLS,
    Action("f6", Phrase("Next panel", "다음 창"), lambda main: main.action_next_panel()),
    Action("f7,ctrl+pageup", Phrase("Previous tab", "이전 탭"), lambda main: main.step_tab(-1)),
    Action("f8,ctrl+pagedown", Phrase("Next tab", "다음 탭"), lambda main: main.step_tab(1)),
    Action("f9", Phrase("Plan and section, full screen", "평면·단면 크게 보기"), lambda main: main.enlarge(main.views)),
    _on_views(
        "enter",
        Phrase("Cut the section at an X, a Y or a line", "단면 위치 입력 (X, Y, 직선)"),
        SiteViews.action_ask_cut,
    ),
    _on_views(
        "/",
        Phrase("Pick the object at the middle of the plan", "평면 중앙의 요소 선택"),
        lambda views: views.plan.action_pick(),
    ),
    _on_views("space", Phrase("Plan, section or both", "평면, 단면, 둘 다 보기"), SiteViews.action_next_arrangement),
    _on_views(
        ".", Phrase("Labels in the plan: next band", "화면 출력: 다음 밴드"), lambda views: views.action_next_labels(1)
    ),
    _on_views(
        ">", Phrase("Capture the plan or section to a file", "평면창·단면창 화면 캡처"), SiteViews.action_capture
    ),
    Action("f11", Phrase("This panel, full screen", "현재 창 크게 보기"), lambda main: main.enlarge()),
    Action("escape", Phrase("Cancel, or back to the list", "취소, 목록으로"), lambda main: main.back()),
    *map(_tab, TABS),
    Action("", Phrase("Language: 한국어", "언어: English"), lambda main: main.switch_language(), "ctrl+p 1"),
    Action("", Phrase("ASCII drawing on or off", "ASCII 모드 켜기/끄기"), _switch_ascii, "ctrl+p 2"),
    Action("", Phrase("Colours: dark or light theme", "색상: 어두운·밝은 테마"), _choose_palette, "ctrl+p 9"),
    Action(
        "ctrl+p,f10",
        Phrase("All commands", "모든 명령"),
        lambda main: _offer(main, say("Commands", "명령"), ACTIONS, "ctrl+p"),
    ),
    Action("f1", Phrase("Help", "도움말"), lambda main: main.action_help()),
    Action("", Phrase("About", "프로그램 정보"), _about, "ctrl+p 6"),
    *_settings(Project, ("crs", "environment", "calculation")),
)
