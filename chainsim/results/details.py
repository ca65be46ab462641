"""The first replication, as tables."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from chainsim.books.ledger import Entry
from chainsim.core.arithmetic import Array
from chainsim.network.network import Network
from chainsim.results.ageing import ageing, bucket_names
from chainsim.results.records import Close, Event, Record

Row = tuple[Any, ...]

COLUMNS = {
    "periods": ("period", "firm", *Close._fields),
    "journal": ("entry", "period", "firm", "account", "debit", "credit", "counterparty", "memo"),
    "events": Event._fields,
    "ageing": ("firm", "ledger", "age", "amount"),
}


def as_cells(names: Sequence[str], values: Sequence[float]) -> list[float]:
    """Some columns of a `Close`, with its flags as whole numbers."""
    return [
        int(y) if x in ("on_hold", "bankrupt") else y for x, y in zip(names, values, strict=True)
    ]


class Details(Protocol):
    def rows(self, table: str) -> Iterator[Row]:
        """The rows of one of the tables in COLUMNS."""


def first_trace(details: Details, network: Network) -> Array:
    """The table of periods, by column, period, firm and its one replication."""
    rows = np.array([row[2:] for row in details.rows("periods")], dtype=float)
    return rows.reshape(-1, len(network.firms), len(Close._fields), 1).transpose(2, 0, 1, 3)


class Replayed:
    """Details made when first asked for, so that a run for its summary keeps no journal."""

    def __init__(
        self,
        network: Network,
        trace: Callable[[], Array],
        record: Callable[[], Record],
        other: Callable[[int, int], Record] | None,
    ) -> None:
        """`other` replays any replication through a period. A plug-in may not allow that."""
        self.network, self._make_trace, self._make_record = network, trace, record
        self._other, self.has_others = other, other is not None

    def journal(self, replication: int, through: int) -> Iterator[Entry]:
        """Of a replication counted from 0, at least through a period."""
        record = self._other(replication, through) if replication and self._other else self._record
        return map(Entry._make, record.journal)

    @cached_property
    def _trace(self) -> Array:
        return self._make_trace()

    @cached_property
    def _record(self) -> Record:
        return self._make_record()

    def rows(self, table: str) -> Iterator[Row]:
        tables: dict[str, Callable[[], Iterator[Row]]] = {
            "periods": self._periods,
            "journal": self._journal,
            "events": lambda: iter(self._record.events),
            "ageing": self._ageing,
        }
        return tables[table]()

    def _periods(self) -> Iterator[Row]:
        for period, closes in enumerate(self._trace.transpose(1, 2, 0), 1):
            for firm, values in zip(self.network.firms, (closes + 0.0).tolist(), strict=True):
                yield period, firm, *as_cells(Close._fields, values)

    def _journal(self) -> Iterator[Row]:
        for number, entry in enumerate(self._record.journal, 1):
            period, firm, debit, credit, amount, party, memo = entry
            yield number, period, firm, debit, float(amount), 0.0, party, memo
            yield number, period, firm, credit, 0.0, float(amount), party, memo

    def _ageing(self) -> Iterator[Row]:
        network, record = self.network, self._record
        names = bucket_names(network.calendar)
        for firm in network.firms:
            for ledger, items in ("payables", record.bills), ("receivables", record.claims):
                amounts = ageing(items[firm], network.last_period, network.calendar)
                for name, amount in zip(names, amounts, strict=True):
                    yield firm, ledger, name, amount
