"""What the workbench takes on. docs/workbench.md lists these."""

from chainsim.core.errors import InputError
from chainsim.network.network import Network

REQUEST_BYTES = 1_000_000
UPLOAD_BYTES = 20_000_000
PARTIES = 500
SIZE = 400_000  # (firms + links) x periods
REPLICATIONS = 10_000
VARIANTS = 20
SECONDS = 600  # for one piece of work


def check_size(network: Network) -> None:
    for what, size, limit in (
        ("parties", len(network.parties), PARTIES),
        ("(firms + links) x periods", network.journal_size, SIZE),
    ):
        if size > limit:
            raise InputError(
                f"{size:,} {what} is past the workbench's limit of {limit:,}; "
                "the other commands take more"
            )
