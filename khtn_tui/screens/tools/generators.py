"""A screen for each generator."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from engine.errors import InputError
from engine.geometry.primitives.lines import nearest_on_line
from engine.geometry.site.plan_lines import plan_positions
from engine.language import Phrase, say
from engine.model.coordinates import plan_length
from engine.model.project import OBJECT_FIELDS
from engine.model.records import Record
from engine.prediction.predict import predict
from engine.prediction.result import Progress, Result
from engine.studies.chainage import chainage_text
from engine.studies.editing.references import tunnel_line
from engine.studies.generators.berm import Berm, berm
from engine.studies.generators.cross_section import CrossSection, cross_section
from engine.studies.generators.cut_road import CutRoad, cut_road
from engine.studies.generators.facade_receivers import FacadeReceivers, facade_receivers
from engine.studies.generators.floor_receivers import FloorReceivers, floor_receivers
from engine.studies.generators.generated import Generated
from engine.studies.generators.grid_receivers import GridReceivers, grid_receivers
from engine.studies.generators.join_roads import JoinRoads, join_roads
from engine.studies.generators.line_receivers import LineReceivers, line_receivers
from engine.studies.generators.noise_tunnel import NoiseTunnel, noise_tunnel
from engine.studies.generators.parallel_barrier import ParallelBarrier, barrier_chain, parallel_barrier
from engine.studies.generators.quiet_pavement import QuietPavement, quiet_pavement
from engine.studies.generators.road_chains import first_chainage
from engine.studies.generators.split_road import SplitRoad, split_road
from engine.studies.rounding import round_step
from engine.words import some_names
from khtn_tui.entry.drafts import Draft
from khtn_tui.screens.base.generating import MARGIN_M, GeneratorScreen
from khtn_tui.screens.tools.roadside import SAMPLE_ROAD, show_across, show_following_defaults

R = TypeVar("R", bound=Record)

_MOST_PREVIEWED_LEVELS = 200
_SIDE_SAMPLE = 100


class LineReceiversScreen(GeneratorScreen[LineReceivers]):
    HEADING = Phrase("Receivers along a line", "직선 등간격 수음점")
    HELP_TEXT = Phrase(
        "From the start, in equal steps. With x and y only they follow the ground at the given height; "
        "with z at both ends they lie on that line, and the height is not used.",
        "시작점부터 같은 간격으로 놓습니다. x, y만 입력하면 지정한 높이로 지면을 따라가고, "
        "양 끝에 z를 입력하면 그 직선 위에 놓이며 높이는 쓰이지 않습니다.",
    )
    record = LineReceivers
    generate = staticmethod(line_receivers)


class GridReceiversScreen(GeneratorScreen[GridReceivers]):
    HEADING = Phrase("Receivers on a grid", "격자 수음점")
    HELP_TEXT = Phrase(
        "Row by row from the lower corner. Those inside a building are left out, unless they have a limit.",
        "왼쪽 아래 모서리부터 한 줄씩 놓습니다. 기준이 없으면 건물 내부의 점은 제외합니다.",
    )
    record = GridReceivers
    generate = staticmethod(grid_receivers)

    def initial(self) -> Draft:
        area = self.document.project.covered_area()
        longer_side = max(high - low for low, high in (area.x, area.y))
        return {**area.to_table(), "spacing": round_step(longer_side / 20)}


class _HomesScreen(GeneratorScreen[R]):
    def remark(self) -> str:
        if self.form.draft.get("limit"):
            return ""
        return say("Without a limit they get no verdict.", "기준을 고르지 않으면 판정이 나오지 않습니다.")


class FloorReceiversScreen(_HomesScreen[FloorReceivers]):
    HEADING = Phrase("Receivers floor by floor", "층별 수음점")
    HELP_TEXT = Phrase(
        "One on each floor above a spot, which starts as that of the selected receiver. Floor 1 lies on the ground.",
        "한 지점의 층마다 하나씩 놓습니다. 처음에는 선택한 수음점의 위치이며, 1층 바닥은 지면입니다.",
    )
    ARRANGEMENT = "section"
    record = FloorReceivers
    generate = staticmethod(floor_receivers)

    def initial(self) -> Draft:
        name = self.document.selected_name("receivers")
        table = next((each.to_table() for each in self.document.project.receivers if each.name == name), None)
        if table is None:
            return {}
        return {"position": table["position"][:2]} | {key: table[key] for key in ("ground_z", "limit") if key in table}


class FacadeReceiversScreen(_HomesScreen[FacadeReceivers]):
    HEADING = Phrase("Receivers along facades", "건물 외벽 수음점")
    HELP_TEXT = Phrase(
        "As the rule for apartments places them: one for each flat, centred, 1 m out and 1.2 m over its "
        "floor. Choose buildings by name, pattern or place, or clear them to take all. Their earlier set is replaced. "
        "Spots inside a neighbour count as not assessed.",
        "공동주택 소음측정기준에 따라 각 세대 중앙, 벽면에서 1 m, 바닥 위 1.2 m에 놓습니다. "
        "건물은 이름, 패턴, 위치로 고르며 비우면 전부입니다. 전에 만든 수음점은 대체됩니다. "
        "이웃 건물 내부의 점은 미평가로 집계됩니다.",
    )
    record = FacadeReceivers
    generate = staticmethod(facade_receivers)

    def initial(self) -> Draft:
        kind, name = self.document.selected or ("", "")
        return {"buildings": [name]} if kind == "buildings" and name else {}

    def choices(self) -> Mapping[str, Sequence[str]]:
        return {"buildings": [building.name for building in self.document.project.buildings]}


class _RoadScreen(GeneratorScreen[R]):
    def initial(self) -> Draft:
        return {"road": self.document.selected_name("roads") or ""}

    def choices(self) -> Mapping[str, Sequence[str]]:
        return {"road": [road.name for road in self.document.project.roads]}

    def remark(self) -> str:
        names: Any = self.form.draft.get("road") or ""
        try:
            chain = barrier_chain(
                self.document.project, names if isinstance(names, str) else list(filter(None, names)) or [""]
            )
        except InputError:  # the preview says why
            return ""
        widest, first_m = max((link.road for link in chain), key=lambda road: road.half_width), first_chainage(chain)
        return say(
            "{name}: {first} to {last}; {lanes} lanes, to {edge:g} m from the centre line",
            "{name}: {first} ~ {last}, {lanes}차로, 중심선에서 {edge:g} m까지",
            name=some_names([link.road.name for link in chain]),
            first=chainage_text(first_m),
            last=chainage_text(first_m + plan_length(tuple(point for link in chain for point in link.points))),
            lanes=widest.lanes,
            edge=widest.half_width,
        )


class _RoadsideScreen(_RoadScreen[R]):
    def initial(self) -> Draft:
        """On the side of most of the receivers."""
        draft, project = super().initial(), self.document.project
        road = next((road for road in project.roads if road.name == draft["road"]), None)
        if road is None or not project.receivers:
            return draft
        sample = plan_positions(project.receivers)[:: len(project.receivers) // _SIDE_SAMPLE + 1]
        _, leftward = nearest_on_line(np.array([point[:2] for point in road.points]), sample)
        return {**draft, "side": "left"} if np.sign(leftward).sum() > 0 else draft


class ParallelBarrierScreen(_RoadsideScreen[ParallelBarrier]):
    HEADING = Phrase("Barrier parallel to a road", "도로와 나란한 방음벽")
    HELP_TEXT = Phrase(
        "It follows the road's bends and gradient. Right and left are seen in the direction of rising chainage.",
        "도로의 곡선과 종단경사를 따릅니다. 우측과 좌측은 측점이 커지는 방향 기준입니다.",
    )
    record = ParallelBarrier
    generate = staticmethod(parallel_barrier)


class NoiseTunnelScreen(_RoadScreen[NoiseTunnel]):
    HEADING = Phrase("Noise tunnel", "방음터널")
    HELP_TEXT = Phrase(
        "A shell over the road and its other carriageway. For a half tunnel, cover the side of the homes and open the "
        "other. Right and left are seen in the direction of rising chainage.",
        "도로와 반대 방향 도로를 함께 덮습니다. 반방음터널은 주거지 쪽 차도만 덮고 반대쪽을 개방하세요. "
        "우측과 좌측은 측점이 커지는 방향 기준입니다.",
    )
    record = NoiseTunnel
    generate = staticmethod(noise_tunnel)

    def draw(self, options: NoiseTunnel, made: Generated, result: Result | None) -> None:
        """A tunnel has no points of its own to look at."""
        self.views.show(made.project, selected=("tunnels", made.added[-1].name))
        lines = [tunnel_line(made.project, one) for one in made.project.tunnels[-len(made.added) :]]
        self.views.plan.frame(np.vstack(lines), MARGIN_M)


class QuietPavementScreen(_RoadScreen[QuietPavement]):
    HEADING = Phrase("Quiet pavement", "저소음 포장 구간")
    HELP_TEXT = Phrase(
        "The road and its other carriageway are quieter by the gain that you state. It takes the place of an earlier "
        "stretch there, so a gain of 0 removes one.",
        "도로와 반대 방향 도로의 소음이 입력한 저감량만큼 낮아집니다. 같은 곳의 기존 구간은 대체되므로 0을 입력하면 "
        "지워집니다.",
    )
    record = QuietPavement
    generate = staticmethod(quiet_pavement)


class BermScreen(_RoadsideScreen[Berm]):
    HEADING = Phrase("Earth berm", "방음둑")
    HELP_TEXT = Phrase(
        "Beside a road, or along a crest line. Each edge of the crest becomes a terrain-equivalent barrier; the slopes "
        "set how far from the road it stands.",
        "도로 옆이나 둑마루 중심선을 따라 만듭니다. 둑마루의 양쪽 가장자리가 지형등가 방음벽이 되며, 비탈은 도로와의 "
        "거리를 정합니다.",
    )
    record = Berm
    generate = staticmethod(berm)


class SplitRoadScreen(_RoadScreen[SplitRoad]):
    HEADING = Phrase("Split a road into its two directions", "도로를 방향별로 나누기")
    HELP_TEXT = Phrase(
        "Two one-way roads take its place, with every lane where it was. Each can then have its own traffic.",
        "차로 위치는 그대로 두고 일방통행 도로 둘로 바꿉니다. 그 뒤 방향별로 교통량을 입력할 수 있습니다.",
    )
    record = SplitRoad
    generate = staticmethod(split_road)


class CutRoadScreen(_RoadScreen[CutRoad]):
    HEADING = Phrase("Split a road at a chainage or point", "도로를 측점이나 지점에서 나누기")
    HELP_TEXT = Phrase(
        "Two roads take its place, and the chainage runs on. Its other carriageway and its tunnel are split there too.",
        "도로 둘로 바뀌며 측점은 이어집니다. 반대 방향 도로와 터널도 같은 곳에서 나뉩니다.",
    )
    record = CutRoad
    generate = staticmethod(cut_road)


class JoinRoadsScreen(GeneratorScreen[JoinRoads]):
    HEADING = Phrase("Join roads", "도로 잇기")
    HELP_TEXT = Phrase(
        "Roads whose ends meet become one. Tunnels stay where they are, and the other carriageways are joined too.",
        "끝이 맞닿은 도로들을 하나로 잇습니다. 터널은 제자리에 남고, 반대 방향 도로들도 함께 이어집니다.",
    )
    record = JoinRoads
    generate = staticmethod(join_roads)

    def initial(self) -> Draft:
        name = self.document.selected_name("roads")
        return {"roads": [name]} if name else {}

    def choices(self) -> Mapping[str, Sequence[str]]:
        return dict.fromkeys(("roads", "like"), tuple(road.name for road in self.document.project.roads))


class CrossSectionScreen(GeneratorScreen[CrossSection]):
    HEADING = Phrase("Cross-section wizard", "횡단면 마법사")
    HELP_TEXT = Phrase(
        "Makes a straight road with its slopes, barrier and receivers. Type over the numbers, with Enter between "
        "them; Tab adds a distance or a height. The preview shows the levels.",
        "직선 도로와 비탈, 방음벽, 수음점을 한 번에 만듭니다. 숫자를 덮어쓰고 Enter로 넘어가며, "
        "Tab으로 거리나 높이를 추가합니다. 미리보기에 소음도가 표시됩니다.",
    )
    ARRANGEMENT = "section"
    record = CrossSection
    generate = staticmethod(cross_section)

    def initial(self) -> Draft:
        return SAMPLE_ROAD

    def draw(self, options: CrossSection, made: Generated, result: Result | None) -> None:
        show_following_defaults(self.form)
        show_across(self.views, options, made.project, result)

    def levels(self, made: Generated, progress: Progress) -> Result | None:
        alone = len(made.added) == sum(len(made.project.objects(kind)) for kind in OBJECT_FIELDS)
        small = alone and len(made.added) <= _MOST_PREVIEWED_LEVELS
        return predict(made.project, jobs=1, progress=progress) if small else None
