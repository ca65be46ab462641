"""Links strike their deals in turn, until none wants to change."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from chainsim.analysis.negotiation.network.deals import Struck
from chainsim.analysis.negotiation.offers import Offers, present_of
from chainsim.network.links import LinkSetup

MOST_ROUNDS = 10
_WORTH_CHANGING = 0.01  # of the room: a smaller move in the price reopens no deal
_SAME_OUTCOME = 0.05

Deals = dict[LinkSetup, Struck]
Reply = Callable[[LinkSetup, Offers], Struck]  # a link's deal, given the others' offers


class Rounds(NamedTuple):
    deals: Deals
    held: int
    unsettled: list[LinkSetup]  # those that changed in the last round
    is_cycle: bool = False

    @property
    def offers(self) -> Offers:
        return {link: deal.offer for link, deal in self.deals.items()}

    def differences(self, other: "Rounds") -> list[LinkSetup]:
        return _unlike(self.deals, other.deals, _SAME_OUTCOME)


def in_rounds(order: Sequence[LinkSetup], reply: Reply) -> Rounds:
    """A link that finds no deal falls back on its present terms, whatever it agreed before."""
    deals = {link: Struck(present_of(link)) for link in order}
    past = [dict(deals)]
    for held in range(1, MOST_ROUNDS + 1):
        for link in order:
            best = reply(link, {x: y.offer for x, y in deals.items() if x is not link})
            if not best.is_like(deals[link], _WORTH_CHANGING):
                deals[link] = best
        if not (changed := _unlike(deals, past[-1], 0.0)):
            return Rounds(deals, held, [])
        if any(not _unlike(deals, earlier, _WORTH_CHANGING / 10) for earlier in past):
            return Rounds(deals, held, changed, is_cycle=True)
        past.append(dict(deals))
    return Rounds(deals, MOST_ROUNDS, changed)


def _unlike(ours: Deals, theirs: Deals, part: float) -> list[LinkSetup]:
    return [link for link, deal in ours.items() if not deal.is_like(theirs[link], part)]
