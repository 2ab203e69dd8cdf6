"""The stretches of lane that each image receiver sees, and their division into the KHTN manual's equal pieces.

A lane is a line source. Its sound is the integral of power / r² along it, times what each path loses on the way. The
integral of the first part, ∫ dl / r², is called the spread here. For a straight stretch it is exactly Δθ / d0: the
angle that the stretch fills, over the distance to its line. So a piece of any length has the right spreading, and only
the other terms (ground, screening, air) are taken from the path of one point in it.

The steps are leg, span, piece, sample. A span is the part of a leg that one image sees. Spans are cut into pieces, here
where the road gives a number of `sources`, and otherwise by `segmentation.py`. A sample is a piece's point.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Columns, Floats, Indices, PlanPoints, batches
from engine.geometry.paths.image_receivers import ImageReceivers, keep_positive
from engine.geometry.primitives.circle_tree import CircleTree
from engine.geometry.site.receiver_points import ReceiverPoints
from engine.geometry.site.scene import Scene

_WORTH_A_ROOF = 0.3  # of the faces lie under the receiver or a lane; with fewer, the test costs more than it saves
_PAIRS_PER_STEP = 12_000  # keeps each step within the cache


@dataclass(frozen=True, eq=False)
class Samples(Columns):
    """Pieces of source, each stood for by one point, from which one path leads to an image receiver."""

    image: Indices
    leg: Indices
    fraction: Floats  # where on the leg that point is
    spread: Floats  # ∫ dl / r² over the piece, in 1/m; a drawn path also carries here the weight of those it stands for


@dataclass(frozen=True, eq=False)
class Spans(Columns):
    """The part of each leg that an image sees, sorted by image and then along each source line.

    Lengths are in space.
    """

    image: Indices
    leg: Indices
    low: Floats  # fractions of the leg
    high: Floats
    length: Floats  # of the whole leg
    foot: Floats  # metres along the leg to where its line is nearest the image
    offset: Floats  # d0: the distance from there to the image, no less than the leg's radius

    @property
    def spread(self) -> Floats:
        """∫ dl / r² over each span, in 1/m."""
        low, high = ((end * self.length - self.foot) / self.offset for end in (self.low, self.high))
        spread: Floats = np.arctan2(high - low, 1 + low * high) / self.offset
        return spread

    def ends(self, scene: Scene) -> tuple[PlanPoints, PlanPoints]:
        start, run = scene.legs.start.take(self.leg), (scene.legs.end - scene.legs.start).take(self.leg)
        return start + run * self.low, start + run * self.high


def spans_of(scene: Scene, receivers: ReceiverPoints, images: ImageReceivers, among: CircleTree | None = None) -> Spans:
    """What each image sees of all the scene's legs, or of those `among` a tree. Screens are ignored."""
    roof = None
    if images.order:  # a source above the plane through the image and its face's top is reflected by nothing
        faces, z = scene.faces.take(images.faces[-1]), receivers.z.take(images.receiver)
        top = faces.top + np.maximum(faces.slope * np.abs(faces.end - faces.start), 0)
        if np.count_nonzero(np.maximum(z, scene.legs.z.max(initial=-np.inf)) > top) > _WORTH_A_ROOF * len(images):
            roof = z, (top - z + 0.01) / images.depth
    image, leg = images.search(among or scene.leg_tree, roof=roof)
    parts = []
    for step in batches(np.ones(len(image), np.int32), _PAIRS_PER_STEP):
        some = image[step]
        first, stop = (int(some[0]), int(some[-1]) + 1) if len(some) else (0, 0)  # spares work on the other images
        spans = _clipped(scene, receivers, images.take(slice(first, stop)), some - first, leg[step])
        parts.append(replace(spans, image=spans.image + first))
    return Spans.joined(parts)


def _clipped(scene: Scene, receivers: ReceiverPoints, images: ImageReceivers, image: Indices, leg: Indices) -> Spans:
    """Pairs of (image, leg) as spans: cut to the wedge in plan, and then to the height of the face."""
    legs, receiver_z = scene.legs, receivers.z.take(images.receiver)
    first, second = images.framed(image, legs.start.take(leg)), images.framed(image, legs.end.take(leg))
    low, high = images.clip(image, first, second)
    if images.order:
        start_z = legs.z.take(leg) - receiver_z.take(image)
        ends = (first, start_z), (second, start_z + legs.climb.take(leg))
        for at_start, at_end in zip(*_margins(scene, images, receiver_z, image, ends), strict=True):
            keep_positive(at_start, at_end, low, high)
    seen = (high - low > 1e-10).nonzero()[0]
    image, leg, first, second = image.take(seen), leg.take(seen), first.take(seen), second.take(seen)
    length, above = scene.leg_lengths.take(leg), receiver_z.take(image) - legs.z.take(leg)
    back = first.conj()
    foot = (above * legs.climb.take(leg) - (back * (second - first)).real) / length
    offset = np.sqrt(np.maximum((back * first).real + above**2 - foot**2, legs.radius.take(leg) ** 2))
    return Spans(image, leg, low.take(seen), high.take(seen), length, foot, offset)


def _margins(
    scene: Scene, images: ImageReceivers, receiver_z: Floats, image: Indices, ends: Iterable[tuple[PlanPoints, Floats]]
) -> Iterator[list[Floats]]:
    """By how much the ray from each end of a leg meets the last face under its top, and above its foot and any roof.

    An end is its place in the image's frame and its z above the receiver. Each margin is multiplied by the end's depth
    in that frame, which makes it linear along a leg, so that a span is cut exactly where the margin is 0.
    """
    faces = scene.faces.take(images.faces[-1])
    top = (faces.top - faces.slope * ((faces.start - images.position) * images.turn).imag - receiver_z).take(image)
    tilt = (faces.slope * images.depth).take(image) if faces.slope.any() else None
    covered = np.isfinite(faces.covered_to).any()
    cover = np.maximum(faces.covered_to - receiver_z, -1e5).take(image) if covered else None
    depth, face_depth = images.depth.take(image), (faces.depth + 1e-6).take(image)
    for local, z in ends:
        x, ray = local.real.copy(), z * depth
        under_top = top * x - ray if tilt is None else top * x - ray + tilt * local.imag
        margins = [under_top + 1e-6 * x, face_depth * x - under_top]
        yield margins if cover is None else [*margins, ray - cover * x]


def piece_counts(scene: Scene, spans: Spans) -> tuple[Indices, Indices]:
    """The first of the equal pieces whose midpoints lie in each span or on its ends, and their number."""
    pieces = scene.legs.pieces.take(spans.leg)
    first = np.ceil(spans.low * pieces - 0.5 - 1e-7).astype(np.int64)
    return first, np.floor(spans.high * pieces + 0.5 + 1e-7).astype(np.int64) - first


def equal_pieces(scene: Scene, spans: Spans) -> Samples:
    """The midpoints of each leg's equal pieces that lie in the spans (KHTN manual, 5.2 (2) and eq. 5.8).

    A piece counts wholly or not at all, by its midpoint.
    """
    first, counts = piece_counts(scene, spans)
    share = 1 / scene.legs.pieces.take(spans.leg)
    middle = np.arange(0.5, counts.sum()) + (first - (np.cumsum(counts) - counts)).repeat(counts)
    size = spans.length * share
    along = (middle * size.repeat(counts) - spans.foot.repeat(counts)).astype(np.float32)
    width, offset = (one.astype(np.float32) for one in (size, spans.offset))
    angle = _angle((width * offset).repeat(counts), (offset**2 - width**2 / 4).repeat(counts) + along * along)
    spread = angle / spans.offset.repeat(counts)
    return Samples(spans.image.repeat(counts), spans.leg.repeat(counts), middle * share.repeat(counts), spread)


def _angle(opposite: Floats, adjacent: Floats) -> Floats:
    """arctan2 by its power series, which is quicker; the few wide angles get the real one.

    `opposite` is not negative.
    """
    wide = np.flatnonzero(adjacent <= 8 * opposite)
    tangent = opposite / np.maximum(adjacent, 8 * opposite + np.float32(1e-30))
    square = tangent * tangent
    angle: Floats = tangent * (1 - square * (1 / 3 - square * (1 / 5 - square * (1 / 7))))
    angle[wide] = np.arctan2(opposite.take(wide), adjacent.take(wide))
    return angle
