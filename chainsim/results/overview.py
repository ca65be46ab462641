"""What every view of a result starts with."""

from collections.abc import Iterable, Mapping, Sequence, Sized

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.core.numerals import counted
from chainsim.network.loading import network_of
from chainsim.results.estimates import Estimate
from chainsim.results.run_data import RunData

HARMS = ("default_probability", "bankruptcy_probability", "peak_overdue", "total_cost")
_GROUP_HARMS = ("defaults", "bankruptcies", "total_cost")
_MOST_LISTED = 20


def headline(result: RunData) -> str:
    periods = network_of(result.scenario).periods
    return (
        f"{counted(periods, 'period')}, {counted(result.replications, 'replication')}, "
        f"seed {result.seed}, {result.engine} engine"
    )


def is_large(firms: Sized) -> bool:
    """Whether there are too many firms to list, so that views lead with their sums."""
    return len(firms) > _MOST_LISTED


def likeliest_to_default(result: RunData) -> list[str]:
    """Every firm, the likeliest to default first. In a large network, ties go by other harm."""
    names = list(network_of(result.scenario).firms)
    measures = HARMS if is_large(names) else HARMS[:1]
    return [names[x] for x in worst_first([result._by_measure[x].mean for x in measures])]


def worst_first(harms: Sequence[Sequence[float] | Array]) -> list[int]:
    """Places in some lists, by the first of them and then by each of the others."""
    order: list[int] = np.lexsort(-np.array(harms[::-1])).tolist()
    return order


def estimates_of_firms(result: RunData, names: Iterable[str]) -> dict[str, dict[str, Estimate]]:
    """A part of `result.firms`, without making the rest."""
    row = {name: at for at, name in enumerate(network_of(result.scenario).firms)}
    return {x: {k: v[row[x]] for k, v in result._by_measure.items()} for x in names}


def worst_groups(groups: Mapping[str, Mapping[str, Estimate]]) -> list[str]:
    """Every group, those with most defaults first."""
    names = list(groups)
    harms = [[groups[x][measure].mean for x in names] for measure in _GROUP_HARMS]
    return [names[x] for x in worst_first(harms)]
