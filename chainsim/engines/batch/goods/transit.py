"""Goods on their way to firms, and parts that wait there for the others."""

import numpy as np

from chainsim.core.arithmetic import Array, Indices, times
from chainsim.engines.batch.arrays import Sum, column, indices, put_rows, rows_of
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.layout import Layout
from chainsim.engines.streams import Draws
from chainsim.network.links import LinkSetup
from chainsim.network.parties import FirmSetup


class Dock:
    """The order in which one tier takes in its inputs.

    The links of the firms that split come first. Then comes each assembler's first input, the
    assemblers with most inputs first, then each one's second, and so on. The least over an
    assembler's inputs is thus a few passes over adjacent rows. Last come the further links of
    inputs that have several.
    """

    def __init__(self, layout: Layout, tier: slice, first_row: int) -> None:
        firms = list(enumerate(layout.firms[tier]))
        split = [(row, link) for row, firm in firms if not firm.assembles for link in firm.inputs]
        inputs = {row: firm.by_input for row, firm in firms if firm.assembles}
        assemblers = sorted((x for x in firms if x[1].assembles), key=lambda x: -len(inputs[x[0]]))
        self.layers: list[slice] = []
        parts: list[tuple[int, FirmSetup, LinkSetup]] = []
        further: list[tuple[int, LinkSetup]] = []
        for place in range(len(inputs[assemblers[0][0]]) if assemblers else 0):
            first = len(parts)
            for row, firm in [x for x in assemblers if place < len(inputs[x[0]])]:
                further += [(len(parts), link) for link in inputs[row][place][1:]]
                parts.append((row, firm, inputs[row][place][0]))
            self.layers.append(slice(first, len(parts)))
        self.links = [entry[-1] for entry in (*split, *parts, *further)]
        self.split = slice(first_row, first_row + len(split))
        self.parts = slice(self.split.stop, self.split.stop + len(parts))
        self.further = slice(self.parts.stop, self.parts.stop + len(further))
        self.by_part = Sum((row for row, _ in further), len(parts))
        self.by_splitter = Sum((row for row, _ in split), len(firms))
        self.assemblers = rows_of(row for row, _ in assemblers)
        self.sets_in_unit = column(1 / link.units for *_, link in parts)
        worth = (x.units * x.input_value / (firm.unit_value or np.inf) for _, firm, x in parts)
        self.worth = Sum((row for row, *_ in parts), len(firms), worth)
        self.worth_of_set = column(x.bought_share * (x.unit_value > 0) for _, x in assemblers)


class Routes:
    """For each link to a firm, its row among the docks and its lead time."""

    def __init__(self, layout: Layout) -> None:
        self.docks: list[Dock] = []
        for tier in layout.tiers:
            self.docks.append(Dock(layout, tier, self.docks[-1].further.stop if self.docks else 0))
        row = {x: number for number, x in enumerate(x for dock in self.docks for x in dock.links)}
        links = layout.links[layout.to_firms]
        self.row = indices(row[link] for link in links)
        self.lead = indices(link.lead_time.longest for link in links)
        self.is_drawn = np.array([link.lead_time.is_random for link in links], dtype=bool)
        # What is on its way at the start: by period of arrival, a column in the order of the docks.
        self.opening = np.zeros(
            (max((len(x.open_shipments) for x in links), default=0), len(row), 1)
        )
        for link in links:
            if link.open_shipments:
                self.opening[: len(link.open_shipments), row[link], 0] = link.open_shipments


class Transit:
    def __init__(self, chunk: Chunk, draws: Draws) -> None:
        self._chunk, layout = chunk, chunk.layout
        self._routes = routes = layout.once(Routes)
        # (slots, links to firms, R): a ring by period of arrival, in the order of the docks.
        self._coming = np.zeros((1 + routes.lead.max(initial=0), len(routes.row), chunk.count))
        self._drawn_lead = {
            row: draws.lead_times[layout.links[row]].T
            for row in np.flatnonzero(routes.is_drawn).tolist()
        }
        # For each dock, the parts that have ever come and the sets ever made, in units of product.
        self._come = [np.zeros((x.parts.stop - x.parts.start, chunk.count)) for x in routes.docks]
        self._made = [
            np.zeros((x.layers[0].stop if x.layers else 0, chunk.count)) for x in routes.docks
        ]

    def send(self, links: Indices, units: Array) -> None:
        """Each shipment draws its own lead time, so one can overtake another."""
        routes, period, slots = self._routes, self._chunk.period, len(self._coming)
        if self._drawn_lead and (is_drawn := routes.is_drawn[links]).any():
            every = np.arange(self._chunk.count)
            for link, quantity in zip(links[is_drawn].tolist(), units[is_drawn], strict=True):
                arrival = period + self._drawn_lead[link][period - 1]
                self._coming[arrival % slots, routes.row[link], every] += quantity
            links, units = links[~is_drawn], units[~is_drawn]
        places = (period + routes.lead[links]) % slots * len(routes.row) + routes.row[links]
        put_rows(self._coming, places, units)

    def make(self, tier: int) -> Array:
        """(tier's firms, R): all that arrives, or for an assembler the sets that it completes."""
        dock, period = self._routes.docks[tier], self._chunk.period
        today, opening = self._coming[period % len(self._coming)], self._routes.opening

        def arrived(rows: slice) -> Array:
            units: Array = today[rows]
            return units + opening[period - 1, rows] if period <= len(opening) else units

        made = dock.by_splitter(arrived(dock.split))
        if dock.layers:
            come, parts = self._come[tier], arrived(dock.parts)
            if not dock.by_part.is_empty:
                parts = parts + dock.by_part(arrived(dock.further))
            come += times(parts, dock.sets_in_unit)
            sets = come[dock.layers[0]].copy()
            for layer in dock.layers[1:]:
                least = sets[: layer.stop - layer.start]
                np.minimum(least, come[layer], out=least)
            made[dock.assemblers] = sets - self._made[tier]
            self._made[tier] = sets
        return made

    def end_arrivals(self) -> None:
        """A fixed lead time writes over its slot, but a drawn one adds to it."""
        if self._drawn_lead:
            today = self._coming[self._chunk.period % len(self._coming)]
            today[self._routes.row[self._routes.is_drawn]] = 0.0

    def with_parts(self, stock: Array) -> Array:
        """(F, R): stock, and the parts that wait, by value in units of product."""
        layout, held = self._chunk.layout, stock
        for number, (tier, dock) in enumerate(zip(layout.tiers, self._routes.docks, strict=True)):
            if len(dock.layers) > 1:
                held = held.copy() if held is stock else held
                parts = dock.worth(self._come[number]).copy()
                parts[dock.assemblers] -= self._made[number] * dock.worth_of_set
                held[tier] += parts.clip(0.0)
        return held
