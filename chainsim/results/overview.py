"""What every view of a result starts with."""

from chainsim.core.numerals import counted
from chainsim.network.loading import network_of
from chainsim.results.run_data import RunData


def headline(result: RunData) -> str:
    periods = network_of(result.scenario).periods
    return (
        f"{counted(periods, 'period')}, {counted(result.replications, 'replication')}, "
        f"seed {result.seed}, {result.engine} engine"
    )


def likeliest_to_default(result: RunData) -> list[str]:
    """Every firm, the likeliest to default first."""
    return sorted(result.firms, key=lambda x: -result.firms[x]["default_probability"].mean)
