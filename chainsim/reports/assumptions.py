"""What a report rests on: the rules of the run, its shocks, its variants and its notes."""

from collections.abc import Iterator, Sequence

from chainsim.core.numerals import counted
from chainsim.reports.changes import shock_blocks, variant_blocks
from chainsim.reports.content import Block, Bullets, Section
from chainsim.reports.notes import Notes
from chainsim.reports.timescale import Timescale
from chainsim.reports.wording import in_words, order_of_payments, what_counts
from chainsim.scenario.scenario import Scenario


def assumptions(scenario: Scenario, own: Sequence[Block], notes: Notes) -> Section:
    """`own` describes the firm or the network."""
    time = Timescale.of(scenario)
    blocks = [
        *own,
        *shock_blocks(time),
        *variant_blocks(scenario),
        Bullets("The rules", list(_rules(time))),
        *notes.rest(),
    ]
    return Section("What this assumes", "Assumptions", blocks)


def what_varies(time: Timescale) -> str:
    """Nothing, if nothing is drawn."""
    network = time.network
    customers = network.customers.values()
    drawn = {
        "what customers order": any(x.demand.is_random for x in customers),
        "when customers pay": any(x.lateness.is_random for x in customers),
        "how long deliveries take": bool(network.drawn_lead_times),
        "which firms a shock strikes": bool(network.random_shocks),
    }
    return in_words([name for name, is_drawn in drawn.items() if is_drawn])


def how_made(time: Timescale, futures: int, subject: str) -> str:
    """Says what a future is, ahead of the first figure that rests on one."""
    varies = what_varies(time)
    if futures > 1:
        return (
            f"A simulation played out {subject} {futures:,} times, varying "
            f"{varies or 'its decisions'}. Each is called a future. A 95% interval shows "
            "how far a figure could move with more futures, and takes the assumptions as right."
        )
    if varies:
        return f"A simulation played out {subject} once, with {varies} drawn by chance."
    return f"A simulation played out {subject}. Nothing is left to chance, so it has one outcome."


def _rules(time: Timescale) -> Iterator[str]:
    network = time.network
    yield what_counts(network)
    yield order_of_payments(network, time.unit)
    if network.warm_up:
        yield f"The figures leave out a warm-up of {counted(network.warm_up, time.unit)}."
    if not network.costs_in_cash:
        yield "Stock costs, interest and penalties are counted, but never paid out of cash."
    if network.netting_every:
        every = counted(network.netting_every, time.unit)
        yield f"Every {every}, firms set off the bills that they owe each other."
    yield (
        "Each firm sells one product. Prices, terms and rates stay fixed, and demand does not "
        "respond to price or service. Tax, loans and dividends count only if they are scheduled."
    )
    yield "Amounts are in the currency of the inputs."
