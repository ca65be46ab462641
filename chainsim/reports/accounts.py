"""What one party owes another at the start, and on what terms they trade."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from chainsim.network.links import Channel, LinkSetup
from chainsim.network.network import Network
from chainsim.reports.timescale import Timescale


@dataclass
class Account:
    debtor: str
    creditor: str
    link: LinkSetup | None = None
    owed: float = 0.0
    overdue: float = 0.0

    @property
    def trade(self) -> float:
        """What is billed in a period, at the start."""
        return self.link.price * self.link.mean_flow if self.link else 0.0

    def terms(self, time: Timescale) -> str:
        if self.link is None:
            return "a debt, with no trade"
        terms = self.link.terms
        if isinstance(terms.written, str) and not terms.uncapped:
            return terms.written
        return time.length(terms.mean) if terms.mean else "due at once"


def accounts_of(network: Network, is_wanted: Callable[[Channel], bool]) -> list[Account]:
    """The largest first: by what is owed, and then by trade."""
    found = {
        (x.buyer, x.seller): Account(x.buyer, x.seller, x)
        for x in network.links
        if is_wanted(x.invoices)
    }
    channels: Iterable[Channel] = (*(x.invoices for x in network.links), *network.debts)
    for channel in filter(is_wanted, channels):
        pair = channel.debtor, channel.creditor or ""
        account = found.setdefault(pair, Account(*pair))
        account.owed += sum(amount for _, amount in channel.opening)
        account.overdue += sum(amount for due, amount in channel.opening if due < 1)
    return sorted(found.values(), key=lambda x: (-x.owed, -x.trade))
