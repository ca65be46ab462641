"""A network's negotiation, in words."""

from collections.abc import Iterator

from chainsim.analysis.negotiation.findings import Effect
from chainsim.analysis.negotiation.network.rounds import Rounds
from chainsim.analysis.negotiation.offers import present_of
from chainsim.analysis.negotiation.verdicts import gain_in_words, is_noise
from chainsim.core.errors import listing
from chainsim.core.numerals import counted
from chainsim.network.links import LinkSetup
from chainsim.results.estimates import Estimate


def named(links: list[LinkSetup]) -> str:
    return listing(f"{x.seller}:{x.buyer}" for x in links)


def on_rounds(forward: Rounds, backward: Rounds) -> Iterator[str]:
    held, restless = counted(forward.held, "round"), named(forward.unsettled)
    if forward.is_cycle:
        yield (
            f"The deals never settle: after {held} they are back where they were before, and "
            f"{restless} would change again. These are the last round's."
        )
    elif forward.unsettled:
        yield f"The deals have not settled after {held}, as {restless} changed in the last."
    elif new := sum(y != present_of(x) for x, y in forward.offers.items()):
        yield f"The deals settle in {held}, with new terms on {new} of {len(forward.deals)} links."
    else:
        yield "No deal: no link has other terms with a price at which both sides gain."
    if apart := forward.differences(backward):
        yield f"The order matters: with turns in reverse, other deals are struck on {named(apart)}."
    elif len(forward.deals) > 1:
        yield "With turns in reverse, the outcome is the same."
    if backward.unsettled and not forward.unsettled:
        yield "In that order they do not settle."


def on_gains(gain: Estimate, best: Estimate, effects: dict[str, Effect]) -> Iterator[str]:
    yield f"Under the deals the chain {gain_in_words(gain)}."
    if losers := [x for x, y in effects.items() if y.gain.mean < 0 and not is_noise(y.gain)]:
        yield f"They harm {listing(losers)}."
    if best.mean > gain.mean:
        yield f"Under the best terms found for it as a whole, it {gain_in_words(best)}."
    else:
        yield "No better terms were found for it as a whole."
