"""What the batch engine can run, and how many replications at a time."""

from chainsim.core import limits
from chainsim.core.errors import listing
from chainsim.engines.batch import one_firm
from chainsim.engines.model import Model
from chainsim.network import keys

KEYS = keys.TRADE_CREDIT | keys.CALENDAR | keys.AGENTS | keys.ECONOMIES | keys.CORRELATED_DEMAND

# A period costs a round of calls for each tier, and one more. This many cells for each round spread
# that cost, and more would only leave the processor's cache.
_CELLS = 45_000
_SINGLE_CHUNK = 32_768
_CHAIN_CHUNKS = 64, 4096  # shorter rows cost more to reach than to work on
_CHUNK_BYTES = 1_200_000_000  # at worst, if orders and bills wait through the whole run
_DRAW_BYTES = 200_000_000


def obstacle(model: Model) -> str | None:
    """Why only the event engine can run a model, if so."""
    unknown = model.network.undeclared(KEYS)
    return f"the batch engine has no rule for {listing(unknown)}" if unknown else None


def replication_bytes(model: Model) -> int:
    """At worst, off the quick path for one firm."""
    network = model.network
    delays = [x.lead_time for x in network.links] + [x.lateness for x in network.customers.values()]
    ahead = network.furthest_due + max((delay.longest for delay in delays), default=0)
    depth = (2 + len(model.paths)) * network.last_period + min(ahead, 2 * limits.DURATION) + 40
    return 8 * (len(network.channels) + len(network.firms)) * depth


def chunk_size(model: Model) -> int:
    """A power of two, so that chunks line up with the blocks of the random streams."""
    network = model.network
    drawn = 2 * len(network.customers) + len(network.drawn_lead_times)
    most = _DRAW_BYTES // (16 * max(drawn, 1) * network.periods)
    if one_firm.can_run(model):
        most = min(most, _SINGLE_CHUNK)
    else:
        rows = len(network.channels) + len(network.firms)
        cached = min(max(_CELLS * (network.tiers + 1) // rows, _CHAIN_CHUNKS[0]), _CHAIN_CHUNKS[1])
        most = min(most, cached, _CHUNK_BYTES // replication_bytes(model))
    return 1 << max(most.bit_length() - 1, 0)
