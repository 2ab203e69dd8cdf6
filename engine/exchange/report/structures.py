"""The report's tables of special barriers, and of the rules for structures that are this program's own."""

from collections.abc import Sequence

from engine.exchange.report.blocks import table
from engine.exchange.report.described import band_words
from engine.language import Phrase, say
from engine.model.obstacles import Barrier
from engine.model.panels import MATERIALS, SIDES
from engine.model.project import Project
from engine.text_tables import Cell, Table
from engine.words import ITEM, NAME

_PORTALS = Phrase(
    "Portal: the road inside a tunnel sends nothing directly. Each portal has the power of a length"
    " Le = (L + l - √(L² + l²)) / 2 of the road, where l = π S / A, spread over its opening with the directivity"
    " 10 lg(4 max(cos θ, 0.1)). L is the tunnel's length, endless if it runs off the map; S is its cross-section, and A"
    " the sum of width times absorption round it. The level inside is Lw' + 10 lg(4 / A), Lw' being the road's power"
    " per metre.",
    "갱구: 터널 안의 도로는 소리를 직접 내지 않습니다. 각 갱구는 도로 길이 Le = (L + l - √(L² + l²)) / 2"
    " (l = π S / A)에 해당하는 음향파워를 개구부 전체에서 지향성 10 lg(4 max(cos θ, 0.1))로 방사합니다. L은 터널"
    " 연장(도면 밖으로 이어지면 무한), S는 단면적, A는 단면 둘레의 폭과 흡음률의 곱의 합입니다. 내부 소음도는"
    " Lw' + 10 lg(4 / A)이며, Lw'는 도로의 단위길이당 음향파워레벨입니다.",
)
_SHELL = Phrase(
    "Noise tunnel: a strip of the shell u wide, with a sound reduction index R, is a line source of"
    " Lw' + 10 lg(u / A) - R. Panels get 3 dB for a half space, and openings a portal's directivity. The shell screens"
    " and reflects as a building does.",
    "방음터널: 폭 u, 투과손실 R인 각 부분을 Lw' + 10 lg(u / A) - R의 선음원으로 봅니다. 방음판에는 반공간 방사 3 dB를,"
    " 개구부에는 갱구와 같은 지향성을 적용합니다. 터널 외피는 건물처럼 차폐하고 반사합니다.",
)
_PANELS = Phrase(
    "Sound through panels: what would arrive without the wall, less its R, is added. A transparent panel without a"
    " stated R has the mass law, 20 lg(m f) - 47, and at most 35 dB.",
    "방음판 투과음: 방음벽이 없을 때의 소음에서 투과손실 R을 뺀 값을 더합니다. R을 입력하지 않은 투명판은 질량법칙"
    " 20 lg(m f) - 47(최대 35 dB)을 따릅니다.",
)
_TIERS = Phrase(
    "Tiers: a reflection takes the mean absorption within a Fresnel radius of its spot.",
    "혼합형: 반사점에서 프레넬 반경 이내의 평균 흡음률을 적용합니다.",
)
_BENT = Phrase(
    "Bent top: the knee and the tip are both edges of the method's screening. The overhang does not reflect.",
    "꺾임형: 꺾이는 점과 끝단을 모두 예측식의 회절 모서리로 봅니다. 꺾임부의 반사음은 반영하지 않습니다.",
)
_DEVICE = Phrase(
    "Top device: the stated gain is added to the way over the top, in full from a path difference of 0.1 m, and not at"
    " all where the road is in sight.",
    "소음감쇠기: 입력한 저감량을 상단 회절음에만 적용합니다. 경로차 0.1 m부터 전부 적용하며, 도로가 보이는 곳에는"
    " 적용하지 않습니다.",
)
_QUIET = Phrase(
    "Quiet pavement: the gain that the user stated is taken off the road's power in every band and period.",
    "저소음 포장: 사용자가 입력한 저감량을 모든 밴드와 시간대의 음향파워에서 뺍니다.",
)
_DECK = Phrase(
    "Bridge: a deck screens its own traffic at its edges. A ray from another road that meets it goes round both edges."
    " Its underside does not reflect.",
    "교량: 상판 가장자리가 그 교량의 소음을 가립니다. 상판에 막힌 다른 도로의 소음은 양쪽 가장자리로 회절합니다."
    " 상판 하부의 반사는 반영하지 않습니다.",
)


def own_rules(project: Project) -> Table:
    """Only those that the project uses."""
    used = {
        _PORTALS: bool(project.tunnels),
        _SHELL: any(tunnel.is_shell for tunnel in project.tunnels),
        _PANELS: any(barrier.passes_sound for barrier in project.barriers),
        _TIERS: any(barrier.tiers for barrier in project.barriers),
        _BENT: any(barrier.is_bent for barrier in project.barriers),
        _DEVICE: any(barrier.top_gain for barrier in project.barriers),
        _QUIET: any(road.quiet_stretches for road in project.roads),
        _DECK: any(road.bridge for road in project.roads),
    }
    title = say(
        "This program's own rules: no part of the method, and not checked against measurements",
        "이 프로그램의 자체 규칙 (예측식에 없는 규칙이며 실측과 대조하지 않음)",
    )
    rows = [str(rule).split(": ", 1) for rule, is_used in used.items() if is_used]
    return table(title, [str(ITEM), say("How it is calculated", "계산 규칙")], rows)


def special_barriers(barriers: Sequence[Barrier]) -> Table:
    """A row for each tier."""
    rows: list[list[Cell]] = []
    for barrier in (one for one in barriers if one.tiers or one.passes_sound or one.is_bent or one.top_gain):
        bend = barrier.overhang if barrier.is_bent else None
        whole: list[Cell] = [
            f"{SIDES[bend.side]}, {bend.out:g} x {bend.up:g}" if bend else None,
            barrier.top_gain or None,
            barrier.gaps or None,
        ]
        for foot, layer in zip((0.0, *(layer.top for layer in barrier.layers)), barrier.layers, strict=False):
            reduction = (
                band_words([round(one, 1) for one in layer.reduction])
                if layer.reduction
                else say("opaque", "투과 없음")
            )
            rows.append(
                [barrier.name, foot, str(MATERIALS[layer.material]), band_words(layer.absorption), reduction, *whole]
            )
            whole = [None] * len(whole)
    headings = [
        *(
            str(NAME),
            say("From height, m", "시작 높이, m"),
            say("Material", "재질"),
            say("Absorption", "흡음률"),
        ),
        *(say("Reduction, dB", "투과손실, dB"), say("Bent out x up, m", "꺾임 수평 x 수직, m")),
        *(say("Top device, dB", "소음감쇠기, dB"), say("Gaps, %", "틈새, %")),
    ]
    return table(say("Panels, tiers and tops of barriers", "방음벽의 방음판, 단 구성과 상단"), headings, rows)
