"""Which columns of an ageing summary are buckets, as their names or their sum shows."""

import numpy as np

from chainsim.tables.arithmetic import Figures, holds_figures
from chainsim.tables.dates import is_date
from chainsim.tables.invoices import names
from chainsim.tables.invoices.buckets import Bucket, find_buckets
from chainsim.tables.invoices.columns import named_due, named_party
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import Answer
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import DESCRIBES, PARTY, Words

_NOT_YET_DUE = -15
_FEWEST_UNNAMED_BUCKETS = 3
_NO_BUCKET = Words(
    "limit id no nr code count number percent pct rate turnover ytd phone zip terms dso score "
    "average avg last invoices"
)


def is_summary(table: Table) -> bool:
    if named_due(table) is not None:
        return False
    if find_buckets(table.headings) or getattr(table.source, "buckets", None):
        return True
    if table.source.model_dump(include={"amount_column", "date_column"}, exclude_none=True):
        return False
    has_dates = any(
        table.mostly(at, is_date) or table.headings[at] in names.DATE for at in table.columns
    )
    figures = [] if has_dates else figure_columns(table)
    return len(figures) > _FEWEST_UNNAMED_BUCKETS and _total_of(table, [], figures) is not None


def figure_columns(table: Table) -> list[int]:
    party = named_party(table)
    return [at for at in table.columns if at != party and holds_figures(table, at)]


def _total_of(table: Table, buckets: list[int], others: list[int]) -> tuple[int, list[int]] | None:
    """The column that is the sum of the buckets, and the other columns that it takes in."""
    figures = Figures(table, [*buckets, *others])
    unknown = [at for at in others if _may_be_bucket(table.headings[at])]
    for total in others[::-1]:
        rest = [at for at in unknown if at != total]
        # Buckets stand side by side, so those that were missed lie among or next to the rest.
        runs = (rest[a:b] for a in range(len(rest)) for b in range(a + 1, len(rest) + 1))
        for more in [[], *sorted(runs, key=len, reverse=True)[:200]]:
            parts = [figures.signed(at) for at in (*buckets, *more)]
            gaps = np.abs(figures.signed(total) - sum(parts))
            if parts and figures[total].any() and np.all(gaps <= 0.006 * len(parts)):
                return total, more
    return None


def _may_be_bucket(heading: str) -> bool:
    return heading not in _NO_BUCKET and heading not in PARTY


def party_column(table: Table) -> int:
    """The column named for parties, or else the first that holds text."""
    named = named_party(table)
    for at in table.columns if named is None else [named]:
        if table.sample(at) and (at == named or not table.mostly(at, is_number)):
            return at
    raise table.error(
        f"found no column of names among {table.named()}, so totals cannot be told from other "
        "rows; name it with `party_column`"
    )


def buckets_and_total(table: Table) -> tuple[list[Bucket], int | None]:
    given = getattr(table.source, "buckets", {})
    days = {
        x.column: x.days_overdue for x in find_buckets(table.headings) if x.column in table.columns
    }
    days |= {table.column(name, "buckets"): overdue for name, overdue in given.items()}
    others = [at for at in figure_columns(table) if at not in days]
    total = table.given("amount_column")
    for role in ("amount", "balance"):
        if total is None:
            total = table.usual_column(names.USUAL[role], "amount_column", others)
    proof = _total_of(table, list(days), others)
    if proof:
        total, missed = proof
        table.used[total] = "sum of the buckets"
        table.unused |= dict.fromkeys(others, f"no part of {table.named([total])}")
        days |= _doubt_ages(table, days, missed, total)
    elif total is None:
        _doubt_others(table, days, others)
    else:  # a column that is named like a bucket may only sum some others
        spare = (at for at in days if _total_of(table, [x for x in days if x != at], [total]))
        if (at := next(spare, None)) is not None:
            table.unused[at] = f"no part of {table.named([total])}"
            del days[at]
    return [Bucket(*pair) for pair in sorted(days.items())], total


def _by_place(days: dict[int, int | None], columns: list[int]) -> dict[int, int]:
    """Buckets run from the newest to the oldest, as a rule a month apart."""
    guessed: dict[int, int] = {}
    for at in sorted(columns):
        before = [x for column, x in (days | guessed).items() if column < at]
        guessed[at] = (
            max(_NOT_YET_DUE if x is None else x for x in before) + 30 if before else _NOT_YET_DUE
        )
    return guessed


def _placing(table: Table, meaning: str, days: dict[int, int]) -> Answer:
    return Answer(meaning, {"buckets": {table.title(at): x for at, x in days.items()}})


def _doubt_ages(
    table: Table, days: dict[int, int | None], missed: list[int], total: int
) -> dict[int, int]:
    guessed = _by_place(days, missed)
    if missed:
        table.doubt(
            f"{table.named([total])} takes in {table.named(missed)}, but it is not known how many "
            "days overdue that is",
            _placing(table, "the buckets get older from left to right", guessed),
            _placing(table, "it is not yet due", dict.fromkeys(missed, _NOT_YET_DUE)),
        )
    return guessed


def _doubt_others(table: Table, days: dict[int, int | None], others: list[int]) -> None:
    """With no column of totals, nothing shows whether other figures are owed too."""
    figures = Figures(table, [*days, *others])
    overdue = sum(figures.signed(at) for at, age in days.items() if age is not None)
    for at in others:
        heading = table.headings[at]
        if np.allclose(figures.signed(at), overdue):
            table.unused[at] = "the sum of the overdue buckets"
        elif _may_be_bucket(heading) and (
            heading not in DESCRIBES or any(map(str.isdigit, heading))
        ):
            placed = _placing(table, "it is one", _by_place(days, [at]))
            table.doubt(f"{table.named([at])} may be a bucket too", table.ignoring([at]), placed)
