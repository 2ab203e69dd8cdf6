"""The wave-diffraction calculator's answer."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats
from engine.decibels import BAND_LABELS, BANDS_HZ
from engine.exchange.answers.answer import Answer
from engine.language import say
from engine.model.settings import METHOD_NAMES
from engine.studies.calculators.wave_diffraction.cautions import cautions
from engine.studies.calculators.wave_diffraction.levels import Diffraction, Map, PointLevels
from engine.text_tables import Cell, Table
from engine.wave_diffraction.shapes import Pillar, Ridge
from engine.words import RECEIVER


def wave_diffraction_answer(found: Diffraction) -> Answer:
    scene, notes = found.scene, [str(note) for note in cautions(found)]
    document = {
        "method": scene.given.method,
        "period": scene.given.period or None,
        "bands": BANDS_HZ,
        "frequencies": scene.tones.frequencies_hz,
        "results": list(_entries(found, found.receivers)),
        "sizes": [
            {"width": width, "depth": depth, "results": list(_entries(found, levels))}
            for (width, depth), levels in zip(scene.given.sizes, found.sizes, strict=True)
        ],
        "map": found.map and _map_entry(found, found.map),
    }
    return Answer(list(_findings(found)), list(_tables(found)), notes, lambda: document, _flat(found))


def method_label(found: Diffraction) -> str:
    return str(METHOD_NAMES[found.scene.given.method])


def map_axis_names(found: Diffraction) -> tuple[str, str]:
    return ("y", "z") if isinstance(found.scene.obstacle, Ridge) else ("x", "y")


def _totals(levels: PointLevels) -> dict[str, Floats]:
    return {
        "level": levels.wave.total_db,
        "relative": levels.wave.relative_db,
        "engineering_level": levels.engineering.total_db,
        "engineering_relative": levels.engineering.relative_db,
    }


def _spectra(levels: PointLevels) -> dict[str, Floats]:
    return {
        "bands": levels.wave.columns_db,
        "relative_bands": levels.wave.relative_columns_db,
        "engineering_relative_bands": levels.engineering.relative_columns_db,
        "relative_tones": levels.tones.relative_columns_db,
    }


def _entries(found: Diffraction, levels: PointLevels) -> Iterator[dict[str, object]]:
    columns = {"position": levels.positions, **_totals(levels), **_spectra(levels)}
    for row, name in enumerate(found.scene.names):
        yield {"receiver": name} | {key: values[row] for key, values in columns.items()}


def _map_entry(found: Diffraction, grid: Map) -> dict[str, object]:
    axes = dict(zip(map_axis_names(found), (grid.across, grid.up), strict=True))
    return {**axes, **{key: grid.as_grid(values) for key, values in _totals(grid.points).items()}}


def _flat(found: Diffraction) -> Table:
    """Receivers, then other sizes, then the map's points."""
    scene, extras = found.scene, found.scene.tones.extras
    headers = ["receiver", "width", "depth", "x", "y", "z", *_totals(found.receivers)]
    headers += [f"relative_{hz}" for hz in BANDS_HZ] + [f"relative_tone_{hz:g}" for hz in scene.given.frequencies]
    parts: list[tuple[tuple[str, ...], tuple[Cell, ...], PointLevels]] = [(scene.names, (None, None), found.receivers)]
    parts += [(scene.names, size, levels) for size, levels in zip(scene.given.sizes, found.sizes, strict=True)]
    if found.map:
        parts.append((("",) * len(found.map.points.positions), (None, None), found.map.points))
    rows = []
    for names, size, levels in parts:
        spectra = (levels.wave.relative_columns_db, levels.tones.relative_columns_db[:, extras])
        values = np.column_stack([levels.positions, *_totals(levels).values(), *spectra]).tolist()
        rows += [[name, *size, *row] for name, row in zip(names, values, strict=True)]
    return Table(headers, rows)


def _findings(found: Diffraction) -> Iterator[str]:
    if isinstance(obstacle := found.scene.obstacle, Pillar) and obstacle.height_m:
        yield say("With the way over the roof, which is UNCONFIRMED.", "지붕을 넘는 경로 포함(미확인).")
    yield say(
        "Levels in dBA. The effect is the level less that without the obstacle: compare the methods by it, since "
        "their ground terms differ.",
        "소음도는 dBA. 효과는 장애물이 없을 때에 대한 소음도 차입니다. 지면 효과의 산정이 다르므로 두 방법은 효과로 "
        "비교하세요.",
    )
    everywhere = [found.receivers, *([found.map.points] if found.map else [])]
    gaps_db = np.concatenate(
        [(one.engineering.relative_db - one.wave.relative_db)[one.wave.relative_db < -3] for one in everywhere]
    )
    if len(gaps_db := gaps_db[np.isfinite(gaps_db)]):
        yield say(
            "In the shadow (3 dB down or more), {method}'s effect less the wave theory's is {mean:+z.1f} dB on "
            "average, from {low:+z.1f} to {high:+z.1f}.",
            "음영 영역(3 dB 이상 감쇠)에서 {method}의 효과에서 파동 이론의 효과를 뺀 값은 평균 {mean:+z.1f} dB "
            "({low:+z.1f} ~ {high:+z.1f})입니다.",
            method=method_label(found),
            mean=gaps_db.mean(),
            low=gaps_db.min(),
            high=gaps_db.max(),
        )


def _tables(found: Diffraction) -> Iterator[Table]:
    scene, levels, receiver = found.scene, found.receivers, str(RECEIVER)
    if not scene.names:
        return
    total_headers = [say("Wave", "파동"), say("Effect", "효과"), method_label(found), say("Effect", "효과")]
    yield Table(
        [receiver, "x", "y", "z", *total_headers], _rows(scene.names, levels.positions, *_totals(levels).values())
    )
    by_octave = say("The wave theory's effect by octave, in dB:", "파동 이론의 옥타브밴드별 효과(dB):")
    yield Table([receiver, *BAND_LABELS], _rows(scene.names, levels.wave.relative_columns_db), by_octave)
    if scene.given.frequencies:
        headers = [receiver, *(f"{hz:g} Hz" for hz in scene.given.frequencies)]
        rows = _rows(scene.names, levels.tones.relative_columns_db[:, scene.tones.extras])
        yield Table(headers, rows, say("Its effect on single tones:", "개별 순음에 대한 효과:"))
    if found.sizes:
        sizes = [f"{width:g} x {depth:g}" for width, depth in scene.given.sizes]
        by_size = [_rows(scene.names, *_totals(other).values()) for other in found.sizes]
        rows = [
            [row[0], size, *row[1:]]
            for same in zip(*by_size, strict=True)
            for size, row in zip(sizes, same, strict=True)
        ]
        headers = [receiver, say("Width x depth", "폭 x 두께"), *total_headers]
        yield Table(headers, rows, say("With other sizes of the building:", "건물 크기에 따른 변화:"))


def _rows(names: tuple[str, ...], *columns: Floats) -> list[list[Cell]]:
    return [[name, *row] for name, row in zip(names, np.column_stack(columns).tolist(), strict=True)]
