"""The clearing house, which nets what is due among the firms."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from chainsim.books import accounts as acc
from chainsim.books.netting import set_offs
from chainsim.books.payables import Payables, Shares, oldest_first
from chainsim.engines.events import messages as msg
from chainsim.engines.events.world import World


def net(world: World, payables: Mapping[str, Payables]) -> None:
    """`payables` are those of the firms that have not failed."""
    pairs = world.network.netted_pairs
    bills: dict[tuple[str, str], dict[int, Shares]] = defaultdict(lambda: defaultdict(list))
    for debtor, theirs in payables.items():
        for turn, date in enumerate(theirs.due_by(world.period)):
            for item in date:
                if item.owed > 0 and (creditor := item.invoice.channel.creditor or "") in payables:
                    bills[debtor, creditor][turn].append((item, item.owed))
    row = {name: number for number, name in enumerate(world.network.firms)}
    debtors, creditors = (np.array([row[x[side]] for x in pairs], dtype=np.intp) for side in (0, 1))
    owed = [sum(x for date in bills[pair].values() for _, x in date) for pair in pairs]
    for pair, amount in zip(
        pairs, set_offs(debtors, creditors, np.array(owed, float)).tolist(), strict=True
    ):
        if amount:
            shares = oldest_first(amount, bills[pair].values())
            for item, share in shares:
                payables[pair[0]].settle(item, share, acc.NETTING, "netting")
            world.send(msg.SetOff(*pair, 0.0, amount, [(item.invoice, x) for item, x in shares]))
