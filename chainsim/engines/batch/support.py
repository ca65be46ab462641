"""What the batch engine can run, and how many replications at a time."""

from chainsim.core import limits
from chainsim.engines.model import Model

_CELLS = 150_000  # in one array: more would leave the processor's cache, and fewer cost calls
_SINGLE_CHUNK = 16_384
_CHAIN_CHUNKS = 64, 4096
_CHUNK_BYTES = 1_200_000_000  # at worst, if orders and bills wait through the whole run
_DRAW_BYTES = 200_000_000


def obstacle(model: Model) -> str | None:
    """Why only the event engine can run a model, if so."""
    return None


def is_single(model: Model) -> bool:
    """Whether a model is one plain firm, whose books come down to a few sums."""
    network = model.network
    tables = network.firms, network.suppliers, network.customers
    if any(len(table) != 1 for table in tables) or network.debts or model.values_claims:
        return False
    (firm,) = network.firms.values()
    if (
        len(firm.inputs) != 1
        or firm.assembles
        or firm.line_limit
        or firm.factoring_rate is not None
    ):
        return False
    bought, sold = firm.inputs[0], firm.outputs[0] if firm.outputs else None
    if sold is None or sold.loses_sales or network.has_failures or bought.lead_time.is_random:
        return False
    customer = network.customers[sold.buyer]
    shocks = firm.shocks.first, network.suppliers[bought.seller].shocks.first
    return (
        shocks == (None, None)
        and not (customer.shocks.payment_stops or customer.lateness.longest)
        and not any(x.is_guarded or x.offers_discount for x in network.links)
        and not any(x.invoices.penalty_share for x in network.links)
        and all(1 <= due <= x.terms.net for x in network.links for due, _ in x.invoices.opening)
    )


def chunk_size(model: Model) -> int:
    """A power of two, so that chunks line up with the blocks of the random streams."""
    network = model.network
    drawn = 2 * len(network.customers) + sum(link.lead_time.is_random for link in network.links)
    most = _DRAW_BYTES // (16 * max(drawn, 1) * network.periods)
    if is_single(model):
        most = min(most, _SINGLE_CHUNK)
    else:
        rows = len(network.channels) + len(network.firms)
        delays = [x.lead_time for x in network.links] + [
            x.lateness for x in network.customers.values()
        ]
        ahead = network.furthest_due + max((delay.longest for delay in delays), default=0)
        depth = 2 * network.last_period + min(ahead, 2 * limits.DURATION) + 40
        cached = min(max(_CELLS // rows, _CHAIN_CHUNKS[0]), _CHAIN_CHUNKS[1])
        most = min(most, cached, _CHUNK_BYTES // (8 * rows * depth))
    return 1 << max(most.bit_length() - 1, 0)
