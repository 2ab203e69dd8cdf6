"""One round of importance sampling: draws paths in proportion to a guess, calculates those, and weighs them.

1. `mirrors` thins the mirror images, order by order.
2. `candidates` lays points on the lanes that each image sees.
3. `guess` gives each a rough energy from the relief.
4. Each is kept by a chance in proportion to that guess, in whichever period and band it matters most. Those kept are
   calculated in full, by the same code as in the exact search, and each counts 1 / chance times (Horvitz and Thompson).
5. The weights are scaled by the ratio of all the candidates' guesses to what the kept ones make of them. That takes
   out the luck of having kept more or fewer than was meant.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Indices, Mask, run_starts, sum_by
from engine.geometry.paths.image_receivers import ImageReceivers, real_receivers
from engine.geometry.paths.paths import paths_of
from engine.geometry.paths.spans import Samples, spans_of
from engine.geometry.site.receiver_points import ReceiverPoints
from engine.prediction.sampling.candidates import Candidates, Laying
from engine.prediction.sampling.draws import Keys
from engine.prediction.sampling.guess import SHARES, guesses
from engine.prediction.sampling.mirrors import Odds, certain, thinned_mirrors
from engine.prediction.sampling.survey import Survey
from engine.prediction.search import PathBatch, transfers_of

_IMAGES_PER_PATH = 1.1
# n points along one road in one image vary by n ** -_EVENNESS of what n random ones would. Fitted to repeated rounds.
_EVENNESS, _LEAST_SCATTER = 0.55, 0.14


@dataclass(frozen=True, eq=False)
class Drawn:
    """The paths of one order, with what their variance is estimated from. Arrays have one value for each path."""

    batch: PathBatch
    receiver: Indices
    guess: Floats  # weighed as the path is; 0 where a barrier reflects it
    kept: Floats  # its chance, once it was a candidate
    unseen: Floats  # as in `Candidates`
    scatter: Floats  # the share of the variance of random points that evenly spread ones keep
    image_chance: Floats  # for each image


@dataclass(frozen=True, eq=False)
class _Order:
    """The candidates of one order of reflection, with their guesses, before the last draw."""

    images: ImageReceivers
    odds: Odds
    candidates: Candidates
    receiver: Indices
    guess: Floats  # (rows of a guess, candidates), for the metres and the images that each stands for
    counted: Mask  # no barrier reflects it


def one_round(survey: Survey, receivers: ReceiverPoints, budget: float, choice: float, keys: Keys) -> list[Drawn]:
    """Draws and calculates about `budget` paths for each receiver, and returns them by order of reflection.

    Each order has `choice` times as many candidates. `keys` has one key for each receiver. Rounds with different keys
    are independent.
    """
    orders, count = list(_orders(survey, receivers, budget, choice, keys)), len(receivers)
    needs = _needs(survey, orders, count)
    total = sum(sum_by(one.receiver, need * one.counted, count) for one, need in zip(orders, needs, strict=True))
    scale, chosen, made = budget / np.maximum(total, 1e-30), [], np.zeros(count)
    for order, need in zip(orders, needs, strict=True):
        chance = np.minimum(need * scale.take(order.receiver), 1)
        rows = np.flatnonzero(order.candidates.threshold < chance * order.candidates.density)
        chance, guess = chance.take(rows), (need * order.counted).take(rows) / chance.take(rows)
        made += sum_by(order.receiver.take(rows), guess, count)
        chosen.append((rows, chance, guess))
    ratio = np.divide(total, made, out=np.ones(count), where=made > 0)

    drawn, legs = [], survey.scene.legs
    evenly_with = np.where(legs.pieces > 0, np.arange(len(legs)) + legs.source[-1] + 1, legs.source)  # a leg, or a road
    for order, (rows, chance, guess) in zip(orders, chosen, strict=True):
        some, receiver = order.candidates.take(rows), order.receiver.take(rows)
        weight = np.where(guess > 0, ratio.take(receiver), 1) / (chance * some.density * order.odds.chance[some.image])
        samples = Samples(some.image, some.leg, some.fraction, some.spread * weight)
        transfers = transfers_of(survey.scene, survey.method, receivers, order.images, samples)
        batch = PathBatch(order.images, samples, transfers)
        runs = np.diff(run_starts(some.image << 32 | evenly_with.take(some.leg)), append=len(some))
        scatter = np.maximum(runs**-_EVENNESS, _LEAST_SCATTER).repeat(runs)
        drawn.append(Drawn(batch, receiver, guess, chance, some.unseen, scatter, order.odds.chance))
    return drawn


def _orders(survey: Survey, receivers: ReceiverPoints, budget: float, choice: float, keys: Keys) -> Iterator[_Order]:
    """Steps 1 to 3, for the direct sound and then for each order of reflection."""
    scene, images = survey.scene, real_receivers(survey.scene, receivers)
    odds, spans = certain(images, keys.take(images.receiver)), spans_of(scene, receivers, images, survey.leg_tree)
    laying = Laying(survey, len(receivers), images, spans)
    while True:
        some = laying.candidates(images, odds, spans, choice * budget)
        paths = paths_of(scene, receivers, images, Samples(some.image, some.leg, some.fraction, some.spread))
        some = some if len(paths) == len(some) else some.take(paths.rays.sample)
        weight = some.spread / (some.density * odds.chance.take(some.image))
        guess = guesses(survey, paths) * weight.astype(np.float32)
        yield _Order(images, odds, some, paths.rays.receiver, guess, ~odds.by_barrier.take(some.image))
        if images.order == survey.order or not len(images) or not len(scene.faces):
            return
        if not images.order:
            laying.weigh_direct(paths.rays.receiver, some.leg, weight, guess[0])
        images, odds = thinned_mirrors(survey, receivers, images, odds, _IMAGES_PER_PATH * budget)
        spans = spans_of(scene, receivers, images, survey.leg_tree)


def _needs(survey: Survey, orders: list[_Order], count: int) -> list[Floats]:
    """Each candidate's greatest share of its receiver's guessed energy, over the periods and the bands."""
    needs: list[Floats] = [np.zeros(len(order.receiver)) for order in orders]
    for loudness in survey.loudness:
        powers = [loudness.take(order.candidates.leg) for order in orders]
        for row, share in enumerate(SHARES[: len(orders[0].guess)]):
            parts = [(order, order.guess[row] * power) for order, power in zip(orders, powers, strict=True)]
            total = sum(sum_by(order.receiver, energy * order.counted, count) for order, energy in parts)
            scale = share / np.maximum(total, 1e-30)
            for need, (order, energy) in zip(needs, parts, strict=True):
                np.maximum(need, energy * scale.take(order.receiver), out=need)
    return needs


def sum_and_variance(drawn: list[Drawn], energies: list[Floats], count: int) -> tuple[Floats, Floats]:
    """The sum of some energy over each receiver's paths, and its variance. Energies are shaped (kinds, paths).

    Anything that was kept by a chance p, and then counts for an energy e, adds (1 - p) e² to the variance. A path has
    passed three such draws, and each adds its part:

    - The last draw, among the candidates: (1 - `kept`) `missed`². Scaling by the guesses has taken out all of e that
      follows the guess, so only the rest counts.
    - The laying of candidates on the lanes: `kept` x `unseen` x e².
    - The thinning of images: (1 - `image_chance`) times the square of an image's whole energy, less what the other
      two have already counted of it.

    The first two would hold for random points. These are evenly spread, so they are reduced by `scatter`.
    """

    def by_receiver(receiver: Indices, values: Floats) -> Floats:
        return np.array([sum_by(receiver, row, count) for row in values])

    pairs = list(zip(drawn, energies, strict=True))
    total = sum(by_receiver(one.receiver, energy) for one, energy in pairs)
    fit = sum(by_receiver(one.receiver, energy * (one.guess > 0)) for one, energy in pairs)
    fit = fit / np.maximum(sum(sum_by(one.receiver, one.guess, count) for one in drawn), 1e-30)
    variance = np.zeros((len(energies[0]), count))
    for one, energy in pairs:
        images, image = one.batch.images, one.batch.samples.image
        missed, chance = energy - fit.take(one.receiver, axis=1) * one.guess, one.image_chance.take(image)
        own = (missed**2 * (1 - one.kept) + energy**2 * (one.kept * one.unseen)) * one.scatter
        if images.order:
            whole = np.array([sum_by(image, row, len(images)).take(image) for row in energy])
            own += (1 - chance) * energy * (whole - energy + energy * one.kept * (1 - one.unseen))
        variance += by_receiver(one.receiver, own)
    return np.asarray(total), variance
