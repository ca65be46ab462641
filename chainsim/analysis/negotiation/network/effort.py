"""How much work a network's negotiation is, known before any of it is done."""

from collections.abc import Mapping, Sequence

from chainsim.core.errors import InputError
from chainsim.core.numerals import counted
from chainsim.engines.choice import choose
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network.network import LinkSetup
from chainsim.network.terms import Terms

# For one link and one of its terms: 4 prices in 3 rounds in 2 orders, and the search for the best.
_RUNS = 4 * 3 * 2 + 4
_MOST_HOURS = 1
# Rough seconds, so that the same scenario is refused on every machine.
_PLAN = 3e-3  # of a firm
_EVENT = 4e-5  # a period of one firm or link
_BATCH = 2e-7  # likewise
_BATCH_TIER = 6e-4  # a period of one tier, however many replications


def expected_runs(
    model: Model, choices: Mapping[LinkSetup, Sequence[Terms]], runner: Runner
) -> int:
    """The simulations to come. Refuses those that would take hours."""
    network = model.network
    runs = _RUNS * sum(x != link.terms for link, terms in choices.items() for x in terms)
    count = runner.replications if network.is_random or model.plug_ins else 1
    cells = count * (len(network.firms) + len(network.links))
    is_batch = choose(model, runner.engine, count).engine == "batch"
    period = cells * _BATCH + (network.tiers + 1) * _BATCH_TIER if is_batch else cells * _EVENT
    hours = runs * (network.periods * period + len(network.firms) * _PLAN) / 3600
    if hours > _MOST_HOURS:
        raise InputError(
            f"{counted(len(choices), 'link')} need about {runs:,} simulations of the whole "
            f"network, or roughly {counted(round(hours), 'hour')}, and the limit is {_MOST_HOURS}; "
            "use fewer terms, replications or periods, or take one link at a time with --link"
        )
    return runs
