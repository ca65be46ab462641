"""What every view of a result starts with."""

from collections.abc import Iterable, Mapping, Sequence, Sized

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.core.numerals import counted
from chainsim.network.loading import network_of
from chainsim.results.estimates import Estimate
from chainsim.results.run_data import RunData

Table = Mapping[str, Mapping[str, Estimate]]  # by party and measure

_HARMS = ("default_probability", "bankruptcy_probability", "peak_overdue", "total_cost")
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
    measures = _HARMS if is_large(names) else _HARMS[:1]
    return [names[x] for x in _worst_first([result._by_measure[x].mean for x in measures])]


def _worst_first(harms: Sequence[Sequence[float] | Array]) -> list[int]:
    """Places in some lists, by the first of them and then by each of the others."""
    order: list[int] = np.lexsort(-np.array(harms[::-1])).tolist()
    return order


def estimates_of_firms(result: RunData, names: Iterable[str]) -> dict[str, dict[str, Estimate]]:
    """A part of `result.firms`, without making the rest."""
    row = {name: at for at, name in enumerate(network_of(result.scenario).firms)}
    return {x: {k: v[row[x]] for k, v in result._by_measure.items()} for x in names}


def worst_groups(*tables: Table) -> list[str]:
    """The groups, those with most defaults over all these runs first."""
    return _worst_in(tables, _GROUP_HARMS)


def worst_firms(*tables: Table) -> list[str]:
    return _worst_in(tables, _HARMS)


def _worst_in(tables: Sequence[Table], measures: Sequence[str]) -> list[str]:
    names = [name for name in tables[0] if all(name in table for table in tables)]
    harms = [[sum(y[x][measure].mean for y in tables) for x in names] for measure in measures]
    return [names[x] for x in _worst_first(harms)]
