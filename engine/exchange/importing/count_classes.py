"""The classes of Korean traffic counts, as KHTN's four. No official mapping is known: these defaults are ours."""

import re

from engine.errors import refuse
from engine.exchange.importing.features import Job, Layer
from engine.exchange.importing.flows import class_named
from engine.exchange.importing.headers import recognise, squeezed
from engine.language import Phrase
from engine.model.fields import unknown
from engine.model.sources import VEHICLE_CLASSES

LEFT_OUT = "none"

SCHEMES = {
    "survey": {"1": "car", "2": "large", "3": "light_truck", "4": "medium"}
    | dict.fromkeys(map(str, range(5, 13)), "large"),
    "toll": {"1": "car", "2": "medium", "3": "large", "4": "large", "5": "large", "6": "car"},
}
_UNCLASSIFIED = {"other": "car"}


def counted_classes(layer: Layer) -> list[str]:
    """Those with a column each, or else those that a column of classes names."""
    found = [key.removeprefix("count.") for key in layer.fields if key.startswith("count.")]
    found = found or [number for row in layer.features if (number := class_number(row.values.get("class", "")))]
    return sorted(set(found), key=lambda number: int(number) if number.isdigit() else 99)


def class_number(word: str) -> str:
    found = recognise(f"{word}종" if re.fullmatch(r"[0-9]+", word) else word, "traffic")
    return found[0].removeprefix("count.") if found and found[0].startswith("count.") else word * (word == "other")


def class_mapping(counted: list[str], job: Job) -> dict[str, str]:
    scheme = job.options.scheme or _scheme_of(counted, job)
    known = SCHEMES[scheme] | _UNCLASSIFIED
    mapping = {number: known.get(number, "") for number in counted}
    for word, target in job.options.pairs("classes").items():
        if class_number(word) not in mapping:
            raise refuse(unknown(word, mapping), f"--classes {word}")
        mapping[class_number(word)] = (
            LEFT_OUT if squeezed(target) in (LEFT_OUT, "") else class_named(target, "--classes")
        )
    job.findings.classes = mapping
    for number, vehicles in mapping.items():
        if vehicles not in (*VEHICLE_CLASSES, LEFT_OUT):
            message = Phrase(
                "class {n} is not in the {scheme} scheme; give --scheme, or --classes {n}=large",
                "{n}종은 {scheme} 체계에 없습니다. --scheme이나 --classes {n}=large를 지정하세요",
                n=number,
                scheme=scheme,
            )
            raise refuse(message)
    if absent := [number for number in SCHEMES[scheme] if number not in counted and (scheme, number) != ("toll", "6")]:
        job.findings.warn(Phrase("classes of the scheme that the count lacks", "조사 자료에 없는 차종"), *absent)
    groups = {vehicles: [n for n in mapping if mapping[n] == vehicles] for vehicles in mapping.values()}
    text = "; ".join(f"{vehicles} = {', '.join(numbers)}" for vehicles, numbers in groups.items())
    job.findings.assumed.append(
        Phrase(
            "{scheme} classes: {text} (see --classes)",
            "{scheme} 차종 대응: {text} (--classes 참고)",
            scheme=scheme,
            text=text,
        )
    )
    return mapping


def _scheme_of(counted: list[str], job: Job) -> str:
    """The labels collide: 2종 is a bus in one scheme and a mid-size vehicle in the other."""
    numbers = [int(number) for number in counted if number.isdigit()]
    if max(numbers, default=0) > 6:
        return "survey"
    if numbers not in ([1, 2, 3, 4, 5], [1, 2, 3, 4, 5, 6]):
        message = Phrase(
            "its classes fit either scheme; give --scheme survey or --scheme toll",
            "어느 차종 체계인지 알 수 없습니다. --scheme survey 또는 --scheme toll을 지정하세요",
        )
        raise refuse(message)
    job.findings.warn(
        Phrase(
            "its {n} classes were taken for the toll classes; if they are the survey's, give --scheme survey",
            "{n}개 차종을 통행료 차종으로 보았습니다. 교통량 조사 차종이라면 --scheme survey를 지정하세요",
            n=len(numbers),
        )
    )
    return "toll"
