"""The parties that `party` and `all_but` choose from a file that is read whole."""

from collections.abc import Iterable
from functools import lru_cache

from chainsim.tables.filters import as_values, comparable
from chainsim.tables.keys import InvoiceFile

spelling = lru_cache(maxsize=65_536)(comparable)  # each link asks about every party of its file


def is_choosing(source: InvoiceFile) -> bool:
    return bool(source.party or source.all_but)


def whole(source: InvoiceFile) -> InvoiceFile:
    """The same file with every party in it, so that all its parties share one reading."""
    keys = set(InvoiceFile.model_fields) - {"party", "all_but"}
    return InvoiceFile(**source.model_dump(include=keys, exclude_unset=True))


def chosen(source: InvoiceFile, parties: Iterable[str]) -> set[str]:
    wanted, unwanted = as_values(source.party), as_values(source.all_but)
    return {
        party
        for party in parties
        if (not wanted or spelling(party) in wanted) and spelling(party) not in unwanted
    }


def absent(source: InvoiceFile, parties: Iterable[str]) -> list[str]:
    """The names under `party` that the file lacks. A new customer has none, and so has a slip."""
    known = set(map(spelling, parties))
    return [name for key, name in as_values(source.party).items() if key not in known]
