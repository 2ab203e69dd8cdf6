"""Estimates what each level owes to low edges (kerbs, the rims of banks), on which methods disagree by up to 10 dB.

It changes no level, and only feeds a warning. Calculating the site a second time without those edges would double the
run, so a small systematic sample of paths is used.

A few direct paths are laid from each receiver to the lanes, so that each would bring the same energy over open ground.
Those that pass a low edge are calculated with it and without, and the difference is set against the receiver's level. A
well screened receiver gets more paths, since a narrower view could matter to it. Where the answer hangs on a few of
them, it is found again from many more. Reflections are left as they are.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask, PlanPoints, argmax_by, batches, max_by, ranges, sum_by
from engine.decibels import to_level
from engine.errors import Problem
from engine.geometry.paths.image_receivers import real_receivers
from engine.geometry.paths.low_edges import WithoutLowEdges, low_edges_of, low_walls, places_of
from engine.geometry.paths.paths import Paths, paths_of
from engine.geometry.paths.spans import Samples, Spans, spans_of
from engine.geometry.site.receiver_points import ReceiverPoints
from engine.geometry.site.scene import Scene
from engine.language import Phrase
from engine.methods.octave_terms import OctaveMethod
from engine.prediction.calculator import Calculator
from engine.prediction.parallel import in_parallel
from engine.prediction.search import shape_of, transfer_of
from engine.words import NAMES_LISTED, few

MATTERS_DB = 3.0

# Paths for a receiver: so many times its energy over open ground against its real one; the fewest; the most.
_FIRST_LOOK, _SECOND_LOOK = (2, 8, 40), (8, 48, 300)
_WORTH_A_SECOND_LOOK = 0.4  # of the receiver's energy; `MATTERS_DB` is 1
_ENOUGH_PATHS = 10  # over low edges, to need no second look
_OFF_CENTRE = 0.47  # of a step: the middle would often be the very end of a lane
_PAIRS_PER_STEP = 200_000  # of a receiver and a leg
_PAIRS_PER_PATH = 8  # that take as much memory
_STEPS_ALONE = 16  # so few are not worth more cores


@dataclass(frozen=True, eq=False)
class Credits(Columns):
    """What low edges take off the level of each receiver."""

    share: Floats  # (periods, receivers): the energy that low edges keep from it, against what it gets
    paths: Floats  # how many of its paths bear that out
    edge: Indices  # a near one that keeps much from it, as in `Edges.number`
    place: PlanPoints  # on that edge

    @classmethod
    def none(cls, periods: int, count: int) -> "Credits":
        return cls(np.zeros((periods, count)), np.zeros(count), np.full(count, -1), np.zeros(count, complex))

    @property
    def decibels(self) -> Floats:
        """Shaped (periods, receivers); 0 where it is too little to matter."""
        owed = to_level(1 + np.maximum(self.share, 0))
        return np.where(owed > MATTERS_DB, owed, 0.0)


def low_edge_credits(calculator: Calculator, receivers: ReceiverPoints, heard: Floats, jobs: int | None) -> Credits:
    """`heard` is the energy without the own building's reflection, shaped (periods, receivers)."""
    scene, low_wall = calculator.scene, low_walls(calculator.scene)
    if not (len(receivers) and len(scene.legs) and (low_wall.any() or scene.is_hilly or len(scene.decks))):
        return Credits.none(*heard.shape)
    probe = _Probe(calculator, low_wall)
    costs = np.full(len(receivers), len(scene.legs) + _PAIRS_PER_PATH * _FIRST_LOOK[-1])
    steps = list(batches(costs, _PAIRS_PER_STEP))

    def task(step: int) -> Credits:
        return probe.credits(receivers.take(steps[step]), heard[:, steps[step]])

    return Credits.joined(list(in_parallel(task, range(len(steps)), jobs if len(steps) > _STEPS_ALONE else 1)))


def low_edge_warning(scene: Scene, credits: Credits) -> Iterator[Problem]:
    """One for the whole project, at the edge that earns most."""
    owed = credits.decibels.max(axis=0, initial=0)
    rows = np.argsort(-owed, kind="stable")[: np.count_nonzero(owed)]
    if not len(rows):
        return
    owners = [scene.edge_numbers.owner(edge) for edge in dict.fromkeys(credits.edge[rows].tolist())]
    message = Phrase(
        'a low edge near ({x:z.0f}, {y:z.0f}) takes about {owed:.0f} dB off "{name}"; methods differ widely on edges'
        " that barely rise above the road, so the level may be too low",
        '({x:z.0f}, {y:z.0f}) 부근의 낮은 모서리로 "{name}"의 소음도가 약 {owed:.0f} dB 줄었습니다. 노면보다 별로 높지'
        " 않은 모서리의 효과는 예측식마다 크게 달라 과소 예측일 수 있습니다",
        x=credits.place[rows[0]].real,
        y=credits.place[rows[0]].imag,
        owed=owed[rows[0]],
        name=scene.project.receivers[rows[0]].name,
    )
    if len(rows) > 1:
        names = list(dict.fromkeys(owner.name for owner in owners))
        message = Phrase(
            "{message} ({count:,} receivers owe over {least:g} dB to {names})",
            "{message} ({least:g} dB 넘게 줄어든 수음점 {count:,}곳, 모서리: {names})",
            message=message,
            count=len(rows),
            least=MATTERS_DB,
            names=few(names, NAMES_LISTED),
        )
    yield owners[0].problem(message)


class _Probe:
    """Lays the sample of direct paths, and calculates those that pass a low edge both with it and without."""

    def __init__(self, calculator: Calculator, low_wall: Mask) -> None:
        self._calculator, self._scene, self._low_wall = calculator, calculator.scene, low_wall
        power = calculator.powers.sum(axis=(1, 2)) * (calculator.emitters.source < len(self._scene.project.roads))
        self._loudest = np.maximum(power.max(axis=1, keepdims=True), 1e-30)  # by which periods are made alike
        self._loudness = (power / self._loudest).max(axis=0).take(calculator.emitters.of_leg)

    def credits(self, receivers: ReceiverPoints, heard: Floats) -> Credits:
        credits = self._look(receivers, heard, *_FIRST_LOOK)
        unsure = np.flatnonzero((credits.share.max(axis=0) > _WORTH_A_SECOND_LOOK) & (credits.paths < _ENOUGH_PATHS))
        if len(unsure):
            again = self._look(receivers.take(unsure), heard[:, unsure], *_SECOND_LOOK)
            credits.share[:, unsure], credits.edge[unsure], credits.place[unsure] = again.share, again.edge, again.place
        return credits

    def _look(self, receivers: ReceiverPoints, heard: Floats, rate: int, fewest: int, most: int) -> Credits:
        """One estimate. A receiver gets `rate` paths times its energy over open ground against its real energy."""
        scene, method, count = self._scene, self._calculator.method, len(receivers)
        images = real_receivers(scene, receivers)
        if not len(images):
            return Credits.none(*heard.shape)
        spans = spans_of(scene, receivers, images)
        weight = spans.spread * self._loudness.take(spans.leg)
        total = sum_by(spans.image, weight, len(images))
        real = (heard / self._loudest).max(axis=0).take(images.receiver)
        wanted = np.clip(rate * total / (2 * np.pi * np.maximum(real, 1e-30)), fewest, most) * (total * real > 0)
        samples = _evenly(spans, weight, total, wanted.astype(np.int64))
        paths = paths_of(scene, receivers, images, samples)
        edges = low_edges_of(paths, self._low_wall, under_sight=not isinstance(method, OctaveMethod))
        if not len(edges):
            return Credits.none(*heard.shape)
        steepest = argmax_by(edges.path, edges.rise / np.maximum(edges.along, 1e-6), len(paths))
        edges = edges.take(steepest[steepest >= 0])
        some = paths.take(edges.path)
        bare = WithoutLowEdges(scene, receivers, some.rays, (), self._low_wall)
        receiver = some.rays.receiver
        shares = (self._energies(bare) - self._energies(some)) / np.where(heard > 0, heard, np.inf)[:, receiver]
        greatest = shares.max(axis=0)
        counted = greatest > 0.2 * max_by(receiver, greatest, count).take(receiver)
        named = argmax_by(receiver, greatest / some.length, count)
        return Credits(
            np.array([sum_by(receiver, row, count) for row in shares]),
            sum_by(receiver, counted * 1.0, count),
            edges.number.take(named),
            places_of(paths, edges.path, edges.along).take(named),
        )

    def _energies(self, paths: Paths) -> Floats:
        """Shaped (periods, paths)."""
        method, emitter = self._calculator.method, self._calculator.emitters.of_leg.take(paths.rays.leg)
        transfer = transfer_of(method.terms(paths), shape_of(method), paths)
        return np.array(
            [(power.take(emitter, axis=2) * transfer).sum(axis=(0, 1)) for power in self._calculator.powers]
        )


def _evenly(spans: Spans, weight: Floats, total: Floats, counts: Indices) -> Samples:
    """So many points for each image, at equal steps of the spans' weight. Within a span those are equal angles."""
    image, step = ranges(0, counts)
    shares = weight / np.maximum(total, 1e-300).take(spans.image)
    ends, sounding = np.cumsum(shares), (total > 0) * 1.0
    place = (np.cumsum(sounding) - sounding).take(image) + (step + _OFF_CENTRE) / counts.take(image)
    span = np.searchsorted(ends, place)
    some, part = spans.take(span), 1 - (ends.take(span) - place) / shares.take(span)
    low, high = (np.arctan((end * some.length - some.foot) / some.offset) for end in (some.low, some.high))
    fraction = (some.foot + some.offset * np.tan(low + (high - low) * part)) / some.length
    return Samples(image, some.leg, fraction, some.spread / (shares.take(span) * counts.take(image)))
