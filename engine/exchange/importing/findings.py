"""What an import read, assumed and skipped. It is filled as the work goes, so a failed import has one too."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.errors import Problem
from engine.exchange.origins import CLASSES, filled
from engine.language import Phrase, printable, say
from engine.words import few


@dataclass
class Findings:
    read: list[Phrase] = field(default_factory=list)
    assumed: list[Phrase] = field(default_factory=list)
    changed: list[Phrase] = field(default_factory=list)
    advice: list[Phrase] = field(default_factory=list)  # what to do next
    choices: list[Phrase] = field(default_factory=list)  # what the advice offers, one to a line
    skipped: dict[Phrase, list[str]] = field(default_factory=dict)  # places, by reason
    doubts: dict[Phrase, list[str]] = field(default_factory=dict)  # places, by warning
    layers: list[str] = field(default_factory=list)  # all that the file has
    columns: dict[str, str] = field(default_factory=dict)  # the field of each header, or ""
    classes: dict[str, str] = field(default_factory=dict)  # the vehicle class of each counted one
    scheme: str = ""  # of the counted classes, where they are numbered

    def skip(self, reason: Phrase, *places: str) -> None:
        if places:
            self.skipped.setdefault(reason, []).extend(places)

    def warn(self, message: Phrase, *places: str) -> None:
        self.doubts.setdefault(message, []).extend(places)

    def warn_once(self, message: Phrase, *places: str) -> None:
        """Lists each place only once: every row of a column may give the same warning about that column."""
        self.warn(message, *(place for place in places if place not in self.doubts.get(message, ())))

    def header_of(self, key: str) -> str:
        """Of the first column that was read as this field, or ""."""
        return next((header for header, field in self.columns.items() if field == key), "")

    def forget_outcome(self) -> None:
        """After a failure, nothing has changed and nothing comes next."""
        self.changed, self.advice, self.choices = [], [], []

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return tuple(Problem(at_places(message, places)) for message, places in self.doubts.items())

    @property
    def class_mapping(self) -> str:
        """Such as `toll classes: car = 1, 6; medium = 2`."""
        groups = {to: [name for name in self.classes if self.classes[name] == to] for to in self.classes.values() if to}
        text = "; ".join(f"{vehicles} = {', '.join(names)}" for vehicles, names in groups.items())
        return text and str(filled(CLASSES, scheme=self.scheme, text=text)).strip()

    def lines(self) -> Iterator[str]:
        """All but the warnings."""
        mapping = Phrase("{text} (see --classes)", "{text} (--classes 참고)", text=self.class_mapping)
        for label, phrases in (
            (say("read", "읽음"), self.read),
            (say("assumed", "가정"), [*[mapping] * bool(self.class_mapping), *self.assumed]),
            (say("skipped", "건너뜀"), [at_places(reason, places) for reason, places in self.skipped.items()]),
            (say("result", "결과"), self.changed),
            (say("next", "다음"), self.advice),
        ):
            yield from (printable(f"{label}: {phrase}") for phrase in dict.fromkeys(phrases))
        yield from (printable(f"  {choice}") for choice in self.choices)


def at_places(message: Phrase, places: list[str]) -> Phrase:
    if not places:
        return message
    return Phrase(
        "{what} ({n:,}): {places}", "{what} ({n:,}개): {places}", what=message, n=len(places), places=few(places)
    )
