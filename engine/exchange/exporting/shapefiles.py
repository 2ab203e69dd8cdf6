"""Shapefiles: one for each layer, in UTF-8, with field names of ten letters and texts of 254 bytes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from engine.errors import Problem
from engine.exchange.exporting.gis import write_layer
from engine.exchange.exporting.layers import Figure, Layer
from engine.exchange.importing.columns.headers import SHAPEFILE_NAME_LENGTH
from engine.exchange.importing.columns.vocabulary import CLASS_WORDS, PERIOD_LETTERS
from engine.language import Phrase
from engine.text_tables import Cell
from engine.words import few

_LONGEST_TEXT = 254  # bytes
_LETTERS = {period: letter for letter, period in PERIOD_LETTERS.items()}


def shapefile(layer: Layer, crs: str, scratch: Path, warnings: list[Problem]) -> dict[str, bytes]:
    """The content of each of its files, by suffix."""
    figures = [part for figure in layer.figures for part in _stretches(figure)]
    long = [key for figure in figures for key, value in figure.values.items() if _is_too_long(value)]
    if long:
        message = Phrase(
            "a shapefile holds {n} bytes a value, so some were cut or left out ({keys}); GeoPackage keeps all",
            "셰이프파일의 값은 {n}바이트까지라서 일부를 자르거나 뺐습니다({keys}). GeoPackage에는 모두 들어갑니다",
            n=_LONGEST_TEXT,
            keys=few(long),
        )
        warnings.append(Problem(message, kind=layer.name))
    figures = [
        replace(figure, values={key: _fitted(key, value) for key, value in figure.values.items()}) for figure in figures
    ]
    names = _field_names(layer.keys)
    if numbered := [f"{name} = {key}" for key, name in names.items() if name != _short_name(key)]:
        message = Phrase("fields were renamed: {names}", "필드 이름을 바꿨습니다: {names}", names=", ".join(numbered))
        warnings.append(Problem(message, kind=layer.name))
    write_layer(scratch / f"{layer.name}.shp", replace(layer, figures=figures), names, crs, encoding="UTF-8")
    return {path.suffix: path.read_bytes() for path in sorted(scratch.glob(f"{layer.name}.*"))}


def _stretches(figure: Figure) -> Iterator[Figure]:
    """A barrier with too many heights for one value goes as a line for each run of one height."""
    if not _is_too_long(figure.values.get("height")):
        yield figure
        return
    for points, heights in figure.wall_runs(float):
        yield Figure([points], {**figure.values, "height": heights[0]})


def _is_too_long(value: Cell) -> bool:
    return isinstance(value, str) and len(value.encode()) > _LONGEST_TEXT


def _fitted(key: str, value: Cell) -> Cell:
    if not _is_too_long(value):
        return value
    return str(value).encode()[:_LONGEST_TEXT].decode(errors="ignore") if key in ("name", "note") else None


def _field_names(keys: Sequence[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    for key in keys:
        short, taken = _short_name(key), {name.lower() for name in names.values()}
        if short.lower() in taken or not (short.isascii() and short.isidentifier()):
            stem = key.replace(".", "_").partition("_")[0][:6]
            short = next(name for number in count(1) if (name := f"{stem}_{number}") not in taken)
        names[key] = short
    return names


def _short_name(key: str) -> str:
    """Such as `HV_SPD_D` and `level_n`, which the importer knows too."""
    head, *rest = key.split(".")
    if head == "traffic" and len(rest) == 3 and rest[0] in _LETTERS:
        vehicles = min(filter(str.isascii, CLASS_WORDS[rest[1]]), key=len)
        return f"{vehicles}{'_spd' * (rest[2] == 'speed')}_{_LETTERS[rest[0]]}".upper()
    head, _, period = key.replace(".", "_").rpartition("_")
    if period in _LETTERS:
        return f"{head[: SHAPEFILE_NAME_LENGTH - 2]}_{_LETTERS[period]}"
    return key if rest else key[:SHAPEFILE_NAME_LENGTH]
