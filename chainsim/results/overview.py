"""What every view of a result starts with."""

from chainsim.results.result import Result
from chainsim.scenario.scenario import network_of
from chainsim.words import counted


def headline(result: Result) -> str:
    periods = network_of(result.scenario).periods
    return (
        f"{counted(periods, 'period')}, {counted(result.replications, 'replication')}, "
        f"seed {result.seed}, {result.engine} engine"
    )


def likeliest_to_default(result: Result) -> list[str]:
    """Every firm, the likeliest to default first."""
    return sorted(result.firms, key=lambda x: -result.firms[x]["default_probability"].mean)
