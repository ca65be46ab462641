"""Which columns of an invoice list hold what: by a key, a usual name, a word, or the cells."""

import re
from collections.abc import Callable, Collection
from itertools import permutations
from typing import NamedTuple

from chainsim.tables.arithmetic import holds_figures
from chainsim.tables.column_formats import Dates
from chainsim.tables.currencies import currency_columns
from chainsim.tables.dates import is_date, readings, without_time
from chainsim.tables.invoices import names
from chainsim.tables.invoices.amounts import find_amounts
from chainsim.tables.invoices.money_columns import Amounts
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import Answer
from chainsim.tables.table import Table, mostly
from chainsim.tables.vocabulary import CODE, DESCRIBES, DOCUMENT, MONEY, PARTY, Words

_USUAL_TERMS_DAYS = {0, 7, 10, 14, 15, 20, 21, 28, 30, 45, 60, 75, 90, 120}
_ROWS_COMPARED = 200


class Columns(NamedTuple):
    party: int | None
    number: int | None
    issued: int | None
    due: int | None
    settled: int | None
    terms: int | None
    amounts: Amounts
    other_dates: tuple[int, ...]
    """Dates that neither their name nor their order shows to be irrelevant."""

    @property
    def taken(self) -> list[int]:
        roles = (self.party, self.number, self.issued, self.due, self.settled, self.terms)
        return [at for at in roles if at is not None] + self.amounts.columns


def named_party(table: Table) -> int | None:
    """Bills may have a column of customers too, which is then mostly blank."""
    rows, called = len(table.body.rows), names.USUAL["party"]
    sparse = [
        at
        for at, key in enumerate(table.keys)
        if key in called and 2 * table.body.counts(at)[""] > rows
    ]
    filled = _named(table, "party", "party_column", sparse)
    return _named(table, "party", "party_column") if filled is None else filled


def named_due(table: Table) -> int | None:
    return _named(table, "due", "due_column", _not_dates(table))


def find_columns(table: Table) -> Columns:
    party, due = named_party(table), named_due(table)
    settled = _named(table, "settled", "settled_column", _not_dates(table))
    issued, terms = _named(table, "issued", "date_column"), _named(table, "terms", "terms_column")
    taken = {party, due, settled, issued, terms, *currency_columns(table)}
    taken |= _spoken_for(table)

    def inferred(known: int | None, fits: Callable[[int, str], bool]) -> int | None:
        free = (at for at in table.columns if at not in taken and table.body.values(at))
        found = next((at for at in free if fits(at, table.headings[at])), None)
        if known is not None or found is None:
            return known
        taken.add(found)
        table.inferred.add(found)
        return found

    def dated(words: Words) -> Callable[[int, str], bool]:
        return lambda at, name: (
            name in words and name not in names.OTHER_DATE and _has_days(table, at)
        )

    due, settled = inferred(due, dated(names.DUE)), inferred(settled, dated(names.SETTLED))
    issued = inferred(inferred(issued, dated(names.ISSUED)), dated(names.ENTERED))
    if issued is not None:
        settled = inferred(
            settled, lambda at, x: x in names.DAYS_TO_PAY and holds_figures(table, at)
        )
    terms = inferred(terms, lambda at, name: name in names.TERMS and not _has_days(table, at))
    party = inferred(party, lambda at, name: _names_parties(table, at) and name not in CODE)
    party = inferred(party, lambda at, _: _names_parties(table, at))
    dates = [at for at in table.columns if at not in taken and _shows_days(table, at)]
    others = [at for at in dates if table.headings[at] not in names.OTHER_DATE]
    if due is None and terms is None and getattr(table.source, "terms_days", None) is None:
        issued, due = _by_their_gap(table, issued, others)
    amounts = find_amounts(table, [at for at in table.columns if at not in {*taken, *dates}])
    number = _number(table, {*taken, *dates, *amounts.columns})
    others = [at for at in others if at not in (issued, due)]
    columns = Columns(party, number, issued, due, settled, terms, amounts, tuple(others))
    roles = ("party", "invoice number", "invoice date", "due date", "payment date", "terms")
    for role, at in zip(roles, columns, strict=False):
        table.use(role, at)  # type: ignore[arg-type]
    _review_dates(table, columns)
    return columns


def _named(table: Table, role: str, key: str, unless: Collection[int] = ()) -> int | None:
    if (given := table.given(key)) is not None:
        return given
    spoken_for = _spoken_for(table)
    among = [at for at in table.columns if at not in unless and at not in spoken_for]
    return table.usual_column(names.USUAL[role], key, among)


def _spoken_for(table: Table) -> set[int]:
    keys = (key for key, _ in table.source if key.endswith("_column"))
    return {at for key in keys for at in table.all_given(key)}


def _not_dates(table: Table) -> list[int]:
    """Columns called Due or Paid may hold dates, amounts or a yes and a no."""
    vague = (at for at, key in enumerate(table.keys) if key in names.VAGUE)
    return [at for at in vague if table.body.values(at) and not _has_days(table, at)]


def _has_days(table: Table, column: int) -> bool:
    """Whether a column that is named like a date holds some, be they serial numbers."""
    values = table.body.values(column)
    is_amount = table.headings[column] in MONEY and not mostly(values, is_date)
    days = {cell for cell in values if _is_day(cell)}
    is_clean = mostly(values, is_date) or not any(map(is_number, set(values) - days))
    return bool(days) and not is_amount and is_clean


def _shows_days(table: Table, column: int) -> bool:
    is_called_so = table.headings[column] in names.DATE
    return _has_days(table, column) and (is_called_so or mostly(table.body.values(column), is_date))


def _is_day(cell: str) -> bool:
    return any(when.grain == "day" for when in readings(cell).values())


def _names_parties(table: Table, column: int) -> bool:
    heading = table.headings[column]
    is_other = heading in MONEY or heading in names.BALANCE
    is_other |= heading in names.ABOUT_A_PARTY and not table.keys[column].endswith("displayname")
    return heading in PARTY and not is_other and not _shows_days(table, column)


def _number(table: Table, taken: Collection[int | None]) -> int | None:
    """The column of invoice numbers, by its name or else as the first of unknown codes."""
    free = [at for at in table.columns if at not in taken]
    coded = [at for at in free if mostly(table.body.values(at), re.compile(r"\d").search)]
    for words in names.NUMBERS:
        if found := [at for at in coded if words.include(table.headings[at])]:
            # A spreadsheet rounds long ids to 4.1E+17, after which they tell nothing apart.
            return max(found, key=lambda at: len(table.body.counts(at)))
    for at in coded:
        heading, values = table.headings[at], table.body.values(at)
        is_unknown = heading not in DESCRIBES and heading not in DOCUMENT
        is_varied = 3 * len(table.body.counts(at)) > len(table.body.rows) and len(values) > 1
        is_code = not holds_figures(table, at) or table.unused.get(at) == names.NUMBERING
        if is_unknown and is_varied and is_code:
            return at
    return None


def _gaps(table: Table, first: int, second: int) -> list[int | None]:
    """The days from one column to the other, in the first rows that have the first."""
    rows = table.body.rows[:_ROWS_COMPARED]
    pairs = [(without_time(row[first]), without_time(row[second])) for row in rows]
    day = Dates(table, (cell for pair in pairs for cell in pair)).day
    return [(b - a).days if b else None for x, y in pairs if (a := day(x)) for b in [day(y)]]


def _by_their_gap(
    table: Table, issued: int | None, dates: list[int]
) -> tuple[int | None, int | None]:
    """Due dates follow invoice dates by the usual terms, as dates of payment never do."""
    pairs = permutations(dates, 2) if issued is None else ((issued, at) for at in dates)
    for first, second in pairs:
        gaps = _gaps(table, first, second)
        if len(gaps) > 2 and set(gaps) <= _USUAL_TERMS_DAYS and any(gaps):
            table.inferred |= {first, second} - {issued}
            table.remark(f"{table.named([second])} follows {table.named([first])} by usual terms")
            return first, second
    return issued, None


def _review_dates(table: Table, columns: Columns) -> None:
    has_terms = columns.terms is not None or getattr(table.source, "terms_days", None) is not None
    if columns.due is None and (columns.issued is None or not has_terms):
        raise _no_due_dates(table, columns)
    amounts = columns.amounts
    for at in columns.other_dates:
        gaps = [] if columns.issued is None else _gaps(table, columns.issued, at)
        if any(gap is not None and gap < 0 for gap in gaps):
            table.unused[at] = "has dates before the invoice's"
            continue
        roles = {
            "due_column": "due dates" if columns.due is None else "",
            "settled_column": "dates of payment"
            * (columns.settled is None and amounts.balance is None and not amounts.paid),
            "date_column": "invoice dates" if columns.issued is None else "",
        }
        rivals = [Answer(f"they are {x}", {key: table.title(at)}) for key, x in roles.items() if x]
        table.unused[at] = "makes no difference"
        if rivals:
            text = f"it is not known what the dates under {table.named([at])} are"
            table.doubt(text, table.ignoring([at]), *rivals)


def _no_due_dates(table: Table, columns: Columns) -> Exception:
    answers = [
        Answer(f"they are under {table.named([at])}", {"due_column": table.title(at)})
        for at in table.columns
        if at != columns.issued and at not in columns.amounts.columns and _shows_days(table, at)
    ]
    days = getattr(table.source, "terms_days", None)
    terms = {"terms_days": 30} if days is None and columns.terms is None else {}
    after = "30 days (or as you set) after" if terms else "by their terms from"
    for at in columns.other_dates if columns.issued is None else [columns.issued]:
        keys = terms | ({"date_column": table.title(at)} if columns.issued is None else {})
        answers.append(Answer(f"invoices fall due {after} {table.named([at])}", keys))
    cause = f"found no due dates among {table.named()}"
    if answers:
        return table.question(cause, answers)
    return table.error(
        f"{cause}; name them with `due_column`, or give `terms_days` and a column of invoice "
        "dates (`date_column`); if it is an ageing summary, give the days overdue of each "
        "of its columns in `buckets`"
    )
