"""The instalments of some links, as arrays."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array, Indices, Number
from chainsim.engines.batch.arrays import Rows, column, indices, rows_of
from chainsim.engines.batch.layout import Layout
from chainsim.network.links import LinkSetup
from chainsim.network.terms import Instalment


class Layer:
    """At most one instalment of each link."""

    def __init__(self, parts: Sequence[tuple[int, LinkSetup, Instalment]]) -> None:
        self.places = indices(row for row, _, _ in parts)
        self.rows: Rows = rows_of(self.places)
        self.price = column(link.price * part.share for _, link, part in parts)  # of a unit
        self.has_offer = column(part is link.offer for _, link, part in parts)
        kinds = {id(part): part for _, _, part in parts}  # links with the same terms share theirs
        number = {key: place for place, key in enumerate(kinds)}
        self._kind, self._kinds = indices(number[id(x)] for _, _, x in parts), list(kinds.values())

    def waits(self, period: int) -> int | Indices:
        """The periods to the due date of what is billed in a period: one for all, or one a link."""
        waits = [part.wait(period) for part in self._kinds]
        return waits[0] if len(set(waits)) == 1 else np.array(waits, dtype=np.intp)[self._kind]


class Billed(NamedTuple):
    """What some adjacent links bill at one moment. Rows count from the first of them."""

    size: int
    layers: list[Layer]

    def due_between(self, period: int, first: Number, last: Number) -> Array:
        """By link, what a unit billed in a period has due from `first` to `last` periods on."""
        due = np.zeros(self.size)
        for layer in self.layers:
            waits = layer.waits(period)
            low, high = (np.broadcast_to(x, self.size)[layer.places] for x in (first, last))
            due[layer.places] += np.ravel(layer.price) * ((low <= waits) & (waits <= high))
        return due


def billed_at(layout: Layout, moment: str, first: int, stop: int) -> Billed:
    """`moment` is "at_order" or "at_shipment"."""
    links = layout.links[first:stop]
    return Billed(len(links), list(_layers(links, moment)))


def _layers(links: list[LinkSetup], moment: str) -> Iterator[Layer]:
    for parts in zip_longest(*(getattr(link, moment) for link in links)):
        yield Layer([x for x in zip(range(len(links)), links, parts, strict=True) if x[2]])
