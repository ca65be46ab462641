"""The caps that policies set on what each creditor gets in a payment run."""

from collections.abc import Callable

import numpy as np

from chainsim.core.arithmetic import Array, Number, covers, ratio
from chainsim.engines.batch.arrays import Sum, indices
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.bills import Channels
from chainsim.engines.batch.money.books import Books

# Given a firm's row, all that it has due, and that by creditor: its caps. Arrays are (R,).
AskCaps = Callable[[int, Array, dict[str, Array]], dict[str, Number]]


class Payees:
    """The creditors of the firms that limit their payments, each a row."""

    def __init__(self, layout: Layout) -> None:
        names = [name for name, plan in layout.model.plans.items() if plan.limits_payments]
        pairs = [(name, x) for name in names for x in layout.network.creditors[name]]
        self.row = {pair: number for number, pair in enumerate(pairs)}
        self.firms = {layout.row[name]: name for name in names}
        channels = layout.once(Channels, True).all
        self.of_channel = indices(self.row.get((x.debtor, x.payee or ""), -1) for x in channels)
        self.by_payee = Sum(self.of_channel, len(pairs))
        self.by_debtor = Sum((layout.row[name] for name, _ in pairs), layout.count)


def withhold(chunk: Chunk, books: Books, need: Array, ask_caps: AskCaps) -> tuple[Array, Array]:
    """The part of what is due on each channel that may be paid, (C, R); and the rest, (F, R)."""
    payees, bills = chunk.layout.once(Payees), books.firm_bills
    due = payees.by_payee(bills.arrears + bills.falling_due(chunk.period))
    caps = np.full(due.shape, np.inf)
    for row, firm in payees.firms.items():
        rows = {name: payees.row[firm, name] for name in chunk.layout.network.creditors[firm]}
        asked = ask_caps(row, need[row].copy(), {name: due[x].copy() for name, x in rows.items()})
        for name, cap in asked.items():
            caps[rows[name]] = np.where(chunk.failed[row], np.inf, cap)
    parts = np.where(covers(caps, due), 1.0, ratio(np.minimum(caps, due), due))
    uncapped = np.ones((1, chunk.count))  # the last row, for the channels of no such payee
    return np.concatenate([parts, uncapped])[payees.of_channel], payees.by_debtor(due * (1 - parts))
