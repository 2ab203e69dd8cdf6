"""What each layer of a sheet shows, by its code or else by its name."""

import re
from collections.abc import Iterable

from engine.exchange.importing.columns import national
from engine.exchange.importing.features import Layer
from engine.exchange.importing.readers.centre_lines import is_beside_road
from engine.exchange.importing.readers.layers import is_named_for
from engine.words import squeezed

OBJECT_THEMES = ("contours", "roads", "buildings")
THEMES = (*OBJECT_THEMES, "footways", "road_edges", *national.STRUCTURE_THEMES, "barriers")

_ROAD_IN_TUNNEL = "A0013122"  # a drawing's two edges of it, which outline the tunnel
_CODE_STEMS = ("A001", "A002", "A003", "A007", "A009", "A012", "B001", "C053", "F001", "F002")
_NAMES = {
    "contours": "등고선 표고점 contour contours",
    "roads": "도로중심선 centreline centerline",
    "buildings": "건물 building buildings",
    "footways": "인도 보도 인도보도 footway footways sidewalk sidewalks",
    "road_edges": "도로경계 도로경계선 도로경계미분리",
    "bridges": "교량 bridge bridges",
    "grade_separations": "입체교차부 고가차도 지하차도",
    "bores": "터널 터널안도로 tunnel tunnels",
    "portals": "터널입구",
}
_THEME_NAMED = {name: theme for theme, names in _NAMES.items() for name in names.split()}
_AROUND_NAME = re.compile(r"^\d+|\d+$")  # a sheet's number, or a year


def themes_of(layers: Iterable[str]) -> dict[str, str]:
    """The theme of each layer that has one.

    A name that only holds the theme's word, as 자전거도로 holds 도로, counts where no layer is surely of that theme.
    """
    names = list(layers)
    sure = {name: theme for name in names if (theme := _sure_theme(name))}
    likely = {name: theme for name in names if (theme := _likely_theme(name)) and theme not in sure.values()}
    return likely | sure


def with_full_code(layer: Layer) -> Layer:
    """Puts the full code before an old one in the names of the layer and its shapes, where later steps look for it."""
    if code := _old_code(layer.name):
        layer.name = f"{code} {layer.name}"
        for feature in layer.features:
            feature.place = f"{code} {feature.place}"
    return layer


def _sure_theme(layer: str) -> str:
    if code := national.code_of(layer) or _old_code(layer):
        return _theme_coded(code)
    return _THEME_NAMED.get(_AROUND_NAME.sub("", squeezed(layer)), "")


def _likely_theme(layer: str) -> str:
    if national.code_of(layer) or any(other in layer for other in ("철도", "하천")):  # they have centre lines too
        return ""
    themes = (theme for theme in OBJECT_THEMES if theme != "roads" or not is_beside_road(layer))
    return next((theme for theme in themes if is_named_for(layer, theme)), "")


def _theme_coded(code: str) -> str:
    return "bores" if code == _ROAD_IN_TUNNEL else next((one for one in THEMES if national.holds(code, one)), "")


def _old_code(layer: str) -> str:
    """The full code of a layer that has only its last four digits, as on older sheets: 7111 is F0017111."""
    if not re.fullmatch(r"[1-9][0-9]{3}", layer):
        return ""
    return next((stem + layer for stem in _CODE_STEMS if _theme_coded(stem + layer)), "")
