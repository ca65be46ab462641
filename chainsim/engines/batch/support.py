"""What the batch engine can run, and how many replications at a time."""

from chainsim.engines.model import Model


def obstacle(model: Model) -> str | None:
    return "the batch engine is being built"


def chunk_size(model: Model) -> int:
    return 1
