"""The classes of Korean traffic counts, as KHTN's four. No official mapping is known: these defaults are ours."""

import re

from engine.errors import refuse
from engine.exchange.importing.columns.headers import field_of, meaning
from engine.exchange.importing.columns.vocabulary import CLASS_WORDS
from engine.exchange.importing.features import Job, Layer
from engine.language import Phrase
from engine.model.fields import unknown
from engine.model.sources import VEHICLE_CLASSES
from engine.words import squeezed

LEFT_OUT = "none"

SCHEMES = {
    "survey": {"1": "car", "2": "large", "3": "light_truck", "4": "medium"}
    | dict.fromkeys(map(str, range(5, 13)), "large"),
    "toll": {"1": "car", "2": "medium", "3": "large", "4": "large", "5": "large", "6": "car"},
}
_UNCLASSIFIED = {"other": "car"}
_NAMED_VEHICLES = {  # by the KHTN manual, table 4.2
    **dict.fromkeys(("large_truck", "trailer", "bus"), "large"),
    "small_bus": "medium",
    **dict.fromkeys(("van", "taxi", "mini"), "car"),
    **dict.fromkeys(("medium_truck", "truck", "special", "motorcycle"), ""),  # the survey's 중형화물 is large
}


def counted_classes(layer: Layer) -> list[str]:
    """The numbered classes of a count: those with a column each, or else those that a column of classes names."""
    found = [key.removeprefix("count.") for key in layer.fields if key.startswith("count.")]
    found = found or [number for row in layer.features if (number := class_number(row.values.get("class", "")))]
    return sorted(set(found), key=lambda number: int(number) if number.isdigit() else 99)


def class_number(word: str) -> str:
    key = field_of(f"{word}종" if re.fullmatch(r"[0-9]+", word) else word, "traffic")
    return key.removeprefix("count.") if key.startswith("count.") else word * (word == "other")


def class_mapping(counted: list[str], job: Job) -> dict[str, str]:
    scheme = job.options.scheme or _scheme_of(counted, job)
    known = SCHEMES[scheme] | _UNCLASSIFIED
    mapping = {number: known.get(number, "") for number in counted}
    for word, target in job.options.pairs("classes").items():
        if class_number(word) not in mapping:
            raise refuse(unknown(word, mapping), f"--classes {word}")
        mapping[class_number(word)] = _target_class(target)
    job.findings.classes, job.findings.scheme = mapping, scheme
    for number, vehicles in mapping.items():
        if not vehicles:
            message = Phrase(
                "class {n} is not in the {scheme} scheme; give --scheme, or --classes {n}=large",
                "{n}종은 {scheme} 체계에 없습니다. --scheme이나 --classes {n}=large를 지정하세요",
                n=number,
                scheme=scheme,
            )
            raise refuse(message)
    if absent := [number for number in SCHEMES[scheme] if number not in counted and (scheme, number) != ("toll", "6")]:
        job.findings.warn(Phrase("classes of the scheme that the count lacks", "조사 자료에 없는 차종"), *absent)
    return mapping


def merge_named_vehicles(flows: dict[tuple[str, str], float], speeds: dict[tuple[str, str], float], job: Job) -> None:
    """Add buses, trucks and the like to their KHTN class, in place. Its speed becomes their mean by flow."""
    targets = _NAMED_VEHICLES | _chosen_targets(job) if flows else {}
    named = [(*key, flows.pop(key), speeds.pop(key, None)) for key in list(flows) if key[1] in targets]
    job.findings.classes |= {name: targets[name] for _, name, _, _ in named}
    if unclear := dict.fromkeys(name for _, name, _, _ in named if not targets[name]):
        message = Phrase(
            "is needed for vehicles that may be of several classes, as in {example}; or medium, light_truck, car, none",
            "여러 차종에 걸치는 차량은 대응을 지정하세요. 예: {example}. 또는 medium, light_truck, car, none",
            example=",".join(f"{name}=large" for name in unclear),
        )
        raise refuse(message, "--classes")
    for period, name, flow, speed in named:
        if targets[name] != LEFT_OUT:
            key = period, targets[name]
            before = flows.get(key, 0.0)
            flows[key] = before + flow
            if speed and flows[key]:
                speeds[key] = (speeds.get(key, speed) * before + speed * flow) / flows[key]


def _chosen_targets(job: Job) -> dict[str, str]:
    targets = {}
    for word, target in job.options.pairs("classes").items():
        if (name := meaning(word, CLASS_WORDS)) in (None, "all"):
            raise refuse(unknown(word, (*_NAMED_VEHICLES, *VEHICLE_CLASSES)), f"--classes {word}")
        targets[str(name)] = _target_class(target)
    return targets


def _target_class(word: str) -> str:
    vehicles = LEFT_OUT if squeezed(word) in (LEFT_OUT, "") else meaning(word, CLASS_WORDS) or ""
    if vehicles not in (*VEHICLE_CLASSES, LEFT_OUT):
        raise refuse(unknown(word, (*VEHICLE_CLASSES, LEFT_OUT)), f"--classes {word}")
    return vehicles


def _scheme_of(counted: list[str], job: Job) -> str:
    """Both schemes number from 1종, with other meanings, so only a class above 6 settles it."""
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
