"""Which engine runs a model, and in chunks of what size."""

from dataclasses import dataclass

from chainsim.core.errors import InputError
from chainsim.engines.batch import support
from chainsim.engines.model import Model

ENGINES = ("auto", "events", "batch")
_EVENT_CHUNK = 20_000  # periods of one firm or link
# One period of the batch engine costs, for each tier and once more, about as much as this many
# firms and links do on the event engine.
_BATCH_OVERHEAD = 6


@dataclass(frozen=True)
class Choice:
    engine: str
    chunk: int  # never depends on the workers, so neither do the results
    reason: str | None = None


def choose(model: Model, asked: str, replications: int) -> Choice:
    network = model.network
    size = len(network.firms) + len(network.links) + len(network.debts)
    events = Choice("events", max(_EVENT_CHUNK // (size * network.last_period), 1))
    is_small = replications * size < _BATCH_OVERHEAD * (network.tiers + 1)
    if asked == "events" or (asked == "auto" and is_small):
        return events
    obstacle = support.obstacle(model)
    if obstacle is None:
        return Choice("batch", support.chunk_size(model))
    if asked == "batch":
        raise InputError(
            f"the batch engine cannot run this: {obstacle}. Use --engine auto or events"
        )
    return Choice("events", events.chunk, f"The slower event engine ran, because {obstacle}.")
