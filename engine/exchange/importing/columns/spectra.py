"""Sound power as tables give it: a column for each octave or third, A-weighted or not."""

from collections.abc import Mapping, Sequence

from engine.decibels import A_WEIGHTING_DB, sum_levels
from engine.errors import refuse
from engine.exchange.importing.columns.measures import column_words
from engine.exchange.importing.columns.numbers import prefix_and_unit
from engine.exchange.importing.columns.qualifiers import qualifiers
from engine.exchange.importing.columns.vocabulary import THIRDS_HZ
from engine.exchange.importing.features import Feature, Job, Layer
from engine.language import Phrase

_OCTAVES = [THIRDS_HZ[first : first + 3] for first in range(3, 27, 3)]  # the thirds of 63 Hz to 8 kHz


def gather_spectra(layer: Layer, job: Job) -> None:
    """Each row's bands into its `power`, and all powers into dBA."""
    bands = {key.removeprefix("band."): headers[0] for key, headers in layer.fields.items() if key.startswith("band.")}
    powers = {key: (key, headers[0]) for key, headers in layer.fields.items() if key.startswith("power")}
    if bands:
        has_thirds = any(not bands.keys().isdisjoint(thirds[::2]) for thirds in _OCTAVES)
        octaves = [thirds if has_thirds else thirds[1:2] for thirds in _OCTAVES]
        for row in layer.features:
            _gather(row, octaves, bands)
        if outside := [header for band, header in bands.items() if not any(band in thirds for thirds in octaves)]:
            message = Phrase("bands outside 63 Hz to 8 kHz were left out", "63 Hz~8 kHz 밖의 대역은 뺐습니다")
            job.findings.warn(message, *outside)
        powers["power"] = next((f"band.{band}", header) for band, header in bands.items())
    for key, (column_key, header) in powers.items():
        if _is_unweighted(column_key, header, layer, job):
            for row in layer.features:
                if isinstance(levels := row.values.get(key), list):
                    row.values[key] = [round(float(a + b), 2) for a, b in zip(levels, A_WEIGHTING_DB, strict=True)]


def _gather(row: Feature, octaves: Sequence[Sequence[str]], headers: Mapping[str, str]) -> None:
    levels = {band: row.values.pop(f"band.{band}") for band in headers if f"band.{band}" in row.values}
    if not levels:
        return
    if lacking := [band for thirds in octaves for band in thirds if band not in levels]:
        message = Phrase("has no level at {bands} Hz", "{bands} Hz의 레벨이 없습니다", bands=", ".join(lacking))
        raise refuse(message, row.place)
    row.values["power"] = [round(float(sum_levels([levels[band] for band in thirds])), 2) for thirds in octaves]


def _is_unweighted(key: str, header: str, layer: Layer, job: Job) -> bool:
    """Whether bands need A-weighting. Plain dB may mean either, and is left as it is, the louder reading."""
    units = {prefix_and_unit(row.cells.get(header))[1] for row in layer.features}
    said = {**qualifiers(" ; ".join(sorted(units)), "power").said, **column_words(key, header, job).said}
    if "a_weighted" in qualifiers(header.replace("_", " "), "power").said:
        return False
    if said.keys().isdisjoint(("a_weighted", "unweighted")):
        said = {**said, **qualifiers(layer.titles, "power").said}
    if "unweighted" in said and "a_weighted" not in said:
        job.findings.assumed.append(Phrase("unweighted bands were A-weighted", "보정 없는 대역 레벨에 A특성을 적용함"))
        return True
    if "decibel" in said and "a_weighted" not in said:
        message = Phrase(
            "bands in dB were read as A-weighted; write dBA if they are, or dB(Z) to have them weighted",
            "dB로 적힌 대역 레벨을 A특성으로 읽었습니다. 맞다면 dBA로, 보정 전 값이라면 dB(Z)로 적으세요",
        )
        job.findings.warn(message, header)
    return False
