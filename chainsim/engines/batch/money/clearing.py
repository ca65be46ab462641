"""Netting what is due among the firms."""

import numpy as np

from chainsim.books.netting import set_offs
from chainsim.core.arithmetic import ratio
from chainsim.engines.batch.arrays import indices
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.bills import Channels
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.queues import Part


class Pairs:
    """Each debtor and creditor that are both firms, as the owner of the channels between them."""

    def __init__(self, layout: Layout) -> None:
        pairs = layout.network.netted_pairs
        place = {pair: number for number, pair in enumerate(pairs)}
        channels = layout.once(Channels, True).all
        pair_of = indices(place.get((x.debtor, x.creditor or ""), -1) for x in channels)
        self.part = Part(np.flatnonzero(pair_of >= 0), pair_of, slice(0, len(pairs)))
        self.rows = [indices(layout.row[pair[side]] for pair in pairs) for side in (0, 1)]
        self.part.dated_as = self.rows[0]
        by_name = {name: number for number, name in enumerate(layout.network.firms)}
        self.numbers = [indices(by_name[pair[side]] for pair in pairs) for side in (0, 1)]


def net(chunk: Chunk, books: Books) -> None:
    """Each replication is a linear program of its own. Within a pair, the oldest bills go first."""
    pairs, queue, bills = chunk.layout.once(Pairs), books.queue, books.firm_bills
    part, rows, period = pairs.part, pairs.part.members, chunk.period
    arrears, today = queue.total[rows], bills.falling_due(period)[rows]
    owed = part.sum(arrears + today) * ~(chunk.failed[pairs.rows[0]] | chunk.failed[pairs.rows[1]])
    distinct, which = np.unique(owed, axis=1, return_inverse=True)
    solved = [set_offs(pairs.numbers[0], pairs.numbers[1], amounts) for amounts in distinct.T]
    cleared = np.column_stack(solved)[:, which.reshape(-1)]
    if not cleared.any():
        return
    # Today's bills join the queue only while they are served, as they are not yet overdue.
    entered = queue.entered[rows]
    queue.add(rows, today)
    served, _ = queue.serve(part, cleared, arrears + today)
    of_today = (served - arrears).clip(0.0)
    queue.total[rows], queue.entered[rows] = (arrears - served).clip(0.0), entered
    kept = 1 - ratio(of_today, today).clip(0.0, 1.0)
    bills.pending[rows] -= bills.slot(period)[rows] * (1 - kept)
    bills.slot(period)[rows] *= kept
    bills.charges[rows] *= kept
    books.overdue = queue.by_owner(queue.total).copy()
