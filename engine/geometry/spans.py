"""The stretches of source legs that each view sees, and the manual's equal pieces of them."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Columns, Floats, Indices, Plan, ranges
from engine.geometry.scene import Scene
from engine.geometry.spots import Spots
from engine.geometry.views import Views


@dataclass(frozen=True, eq=False)
class Samples(Columns):
    """Pieces of source, each stood for by one point, from which one path leads to a view's eye."""

    view: Indices
    leg: Indices
    fraction: Floats  # where on the leg that point is
    spread: Floats  # ∫ dl / r² over the piece: Δθ / d0


@dataclass(frozen=True, eq=False)
class Spans(Columns):
    """In the order of view and leg."""

    view: Indices
    leg: Indices
    low: Floats  # fractions of the leg
    high: Floats
    length: Floats  # of the whole leg
    foot: Floats  # metres along the leg to where its line is nearest the eye
    offset: Floats  # d0: the distance from there to the eye, no less than the leg's radius

    def ends(self, scene: Scene) -> tuple[Plan, Plan]:
        start, run = scene.legs.start.take(self.leg), (scene.legs.end - scene.legs.start).take(self.leg)
        return start + run * self.low, start + run * self.high


def spans_of(scene: Scene, spots: Spots, views: Views) -> Spans:
    legs = scene.legs
    view, leg = views.search(scene.leg_tree)
    starts, ends = legs.start.take(leg), legs.end.take(leg)
    seen = views.clip(view, starts, ends)
    view, leg, starts, ends = (column.take(seen.segment) for column in (view, leg, starts, ends))
    length = scene.leg_lengths.take(leg)
    away, above = views.eye.take(view) - starts, spots.z.take(views.spot).take(view) - legs.z.take(leg)
    foot = ((away * (ends - starts).conj()).real + above * legs.climb.take(leg)) / length
    offset = np.sqrt(np.maximum(np.abs(away) ** 2 + above**2 - foot**2, legs.radius.take(leg) ** 2))
    return Spans(view, leg, seen.low, seen.high, length, foot, offset)


def piece_counts(scene: Scene, spans: Spans) -> tuple[Indices, Indices]:
    """The first of the equal pieces whose midpoints lie in each span, and their number."""
    pieces = scene.legs.pieces.take(spans.leg)
    first, stop = (np.ceil(end * pieces - 0.5 - 1e-7).astype(np.int64) for end in (spans.low, spans.high))
    return first, stop - first


def equal_pieces(scene: Scene, spans: Spans) -> Samples:
    """KHTN manual, 5.2 (2) and eq. 5.8."""
    span, piece = ranges(*piece_counts(scene, spans))
    share = 1 / scene.legs.pieces.take(spans.leg)
    size, offset = (spans.length * share).take(span), spans.offset.take(span)
    middle = piece + 0.5
    along = middle * size - spans.foot.take(span)
    tangent = (size * offset).astype(np.float32), (offset**2 + along**2 - size**2 / 4).astype(np.float32)
    return Samples(
        spans.view.take(span), spans.leg.take(span), middle * share.take(span), np.arctan2(*tangent) / offset
    )
