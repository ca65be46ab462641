"""The terms that are best for all the firms together."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import product

from chainsim.analysis.negotiation.offers import Offer, Offers
from chainsim.network.links import LinkSetup

MOST_COMBINATIONS = 64
_MOST_PASSES = 5


def best_for_chain(
    options: Mapping[LinkSetup, Sequence[Offer]],
    starts: Sequence[Offers],
    gain: Callable[[Offers], float],
) -> tuple[Offers, bool]:
    """The best that was found, and whether every combination was tried.

    With many, one link changes at a time from each of the `starts`. A tie keeps the earlier.
    """
    links = list(options)

    @cache
    def total(choice: tuple[Offer, ...]) -> float:
        return gain(dict(zip(links, choice, strict=True)))

    def climbed(choice: tuple[Offer, ...]) -> tuple[Offer, ...]:
        for _ in range(_MOST_PASSES):
            before = choice
            for at, link in enumerate(links):
                near = [(*choice[:at], offer, *choice[at + 1 :]) for offer in options[link]]
                choice = max([choice, *near], key=total)
            if choice == before:
                break
        return choice

    is_complete = math.prod(map(len, options.values())) <= MOST_COMBINATIONS
    firsts = (tuple(start[link] for link in links) for start in starts)
    best = max(product(*options.values()) if is_complete else map(climbed, firsts), key=total)
    return dict(zip(links, best, strict=True)), is_complete
