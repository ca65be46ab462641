"""The cells of a column that a key such as `where` names."""

import re
from collections import defaultdict
from itertools import islice
from typing import Any

from chainsim.core.errors import listing, suggest
from chainsim.tables.cells import fold, quoted, tidy
from chainsim.tables.grid import Body

_MOST_SUGGESTED = 5_000
_WHOLE = re.compile(r"^([0-9]+)\.0+$")


def comparable(cell: str) -> str:
    """A code such as 17850 often comes out of an export as 17850.0."""
    return _WHOLE.sub(r"\1", fold(cell))


def spellings(body: Body, column: int) -> dict[str, list[str]]:
    """The texts of a column, under the one spelling by which they are compared."""

    def work() -> dict[str, list[str]]:
        found = defaultdict(list)
        for cell in body.counts(column):
            found[comparable(cell)].append(cell)
        return dict(found)

    return body.recall(("spellings", column), work)


def as_values(wanted: Any) -> dict[str, str]:
    """One value of a key or a list of them, each under its comparable spelling."""
    values = wanted if isinstance(wanted, tuple) else [wanted]
    return {comparable(str(value)): str(value) for value in values}


class Filter:
    def __init__(self, name: str, wanted: Any, body: Body, column: int) -> None:
        self._name, self._wanted, self._met = name, as_values(wanted), spellings(body, column)
        self.cells = [cell for value in self._wanted for cell in self._met.get(value, ())]

    def fault(self) -> str | None:
        """What is wrong, if a wanted value is in no row."""
        for spelling, value in self._wanted.items():
            if spelling not in self._met:
                some = islice(self._met.values(), _MOST_SUGGESTED)
                choices = {tidy(cells[0])[:60] for cells in some} - {""}
                return (
                    f"no row has {quoted(value)} under {quoted(self._name)}, as `where` asks; "
                    f"{suggest(value, choices)}"
                )
        return None

    def remark(self) -> str | None:
        found = sorted(set(map(tidy, self.cells)))
        if len(found) <= len(self._wanted):
            return None
        return f"`where` matched the spellings {listing(map(quoted, found))}"
