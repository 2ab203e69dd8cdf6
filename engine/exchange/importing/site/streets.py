"""Chains into streets: which belong together, and what each street is called."""

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
import shapely

from engine.arrays import components
from engine.exchange.importing.features import Feature
from engine.exchange.importing.shapes import in_plan
from engine.exchange.importing.site.chains import Chain
from engine.exchange.importing.site.sheets import word
from engine.exchange.importing.site.structures import Span, width_of
from engine.model.objects import free_names

_FORK_M = 25.0
_LANDMARK_M = 25.0  # from the road's boundary
_LONGEST_NAME = 40


@dataclass
class Street:
    chains: list[Chain]
    name: str = ""

    @property
    def size(self) -> tuple[float, float]:
        """What streets are ranked by: lanes times length, up to 200 m of it; and then the whole length."""
        length = max(chain.length for chain in self.chains)
        lanes = max((chain.main.lanes or 2) * (1 + bool(chain.opposites)) for chain in self.chains)
        return lanes * min(length, 200.0), length


class Buildings:
    def __init__(self, features: Sequence[Feature]) -> None:
        self.features = features
        self.tree = shapely.STRtree([in_plan(feature) for feature in features])

    def landmarks(self, chain: Chain) -> list[str]:
        """The named buildings along it, the largest first."""
        sizes: dict[str, float] = {}
        for index in sorted(self.tree.query(chain.line, "dwithin", width_of(chain) / 2 + _LANDMARK_M)):
            feature = self.features[index]
            name = word(feature, "name") or feature.values["name"]
            sizes[name] = sizes.get(name, 0) + self.tree.geometries[index].area * feature.values.get("floors", 1)
        return sorted((name for name in sizes if 0 < len(name) <= 20), key=lambda name: -sizes[name])


def streets_of(chains: Sequence[Chain]) -> list[Street]:
    """The largest first. A pair of carriageways is one street, and so is the two-way road that forks into it."""
    number = {chain: index for index, chain in enumerate(chains)}
    links = [(number[chain], number[other]) for chain in chains for other in (*chain.opposites, *_stems(chain, chains))]
    streets: dict[int, Street] = {}
    for chain, group in zip(chains, components(len(chains), *np.array(links, int).reshape(-1, 2).T), strict=True):
        streets.setdefault(group, Street([])).chains.append(chain)
    for street in streets.values():
        street.chains.sort(key=lambda chain: (chain.main.one_way, -chain.length))
    return sorted(streets.values(), key=lambda street: street.size, reverse=True)


def name_streets(
    streets: Sequence[Street], spans: Mapping[Chain, list[Span]], buildings: Buildings, in_use: Container[str]
) -> None:
    """By the sheet's name; else after a tunnel or flyover on it, or the largest building beside it; else by number."""
    taken: set[str] = set()
    numbered = free_names("Street", in_use)
    for street in streets:
        lengths: Counter[str] = Counter()
        for piece in (piece for chain in street.chains for piece in chain.pieces if piece.name):
            lengths[piece.name[:_LONGEST_NAME]] += round(piece.length)
        own = [span.structure for chain in street.chains for span in spans[chain]]
        stems = [name for name, _ in lengths.most_common(1)]
        stems += [f"{one.name[:_LONGEST_NAME]} 도로" for one in own if one.name and one.form != "bridge"]
        names = (stems[0] + f" {n}" * (n > 1) for n in count(1)) if stems else iter(())
        if not stems and street.chains[0].main.lanes != 1:
            names = (f"{landmark} 앞길" for landmark in buildings.landmarks(street.chains[0]))
        street.name = next((name for name in names if name not in taken and name not in in_use), "") or next(numbered)
        taken.add(street.name)


def _stems(carriageway: Chain, chains: Sequence[Chain]) -> list[Chain]:
    """The two-way roads that end where it and its opposite do, and lead on from them."""
    stems = []
    for end in (0, -1) if carriageway.opposites else ():
        tip, outward = carriageway.points[end], carriageway.heading(carriageway.joints[end]) * (1 if end else -1)
        if min(abs(other.points[-1 - end] - tip) for other in carriageway.opposites) > _FORK_M:
            continue
        leading = [
            chain
            for chain in chains
            for own in (0, -1)
            if chain.nodes[own] == carriageway.nodes[end]
            and not chain.main.one_way
            and chain.main.lanes >= max(2, carriageway.main.lanes)
            and (chain.heading(chain.joints[own]) * (-1 if own else 1) * outward.conj()).real > 0.5
        ]
        stems += leading if len(leading) == 1 else []
    return stems
