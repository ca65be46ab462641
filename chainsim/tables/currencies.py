"""Figures in several currencies or units, which cannot be added."""

from collections.abc import Iterable

from chainsim.core.errors import listing
from chainsim.tables.cells import CURRENCY_CODES, fold, is_empty, quoted, tidy
from chainsim.tables.keys import InvoiceFile
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import Answer
from chainsim.tables.table import Table, mostly
from chainsim.tables.vocabulary import Words

USUAL_NAMES = ("currency", "currencycode", "ccy")
_CURRENCY = Words("*currency* ccy curr cur *wahrung* waers moneda divisa moeda devise valuta munt")
HOME = Words(
    "local base home company functional reporting accounting lc bcy hauswahrung dmbtr signed"
)
FOREIGN = Words("in_currency fcy foreign document doc transaction")
_MOST_OFFERED = 12
_MORE_CODES = (
    "ars bdt bgn clp cop egp idr ils isk kes krw kwd lkr mad myr ngn pen php pkr qar ron rub sar "
    "thb try twd uah vnd $ us$ r$ € £ ¥ ₹"
)
_CODES = {*CURRENCY_CODES.split("|"), *_MORE_CODES.split()}


def is_in_home_currency(heading: str) -> bool:
    return heading in HOME and heading not in FOREIGN


def currency_columns(table: Table) -> list[int]:
    """Those called so, or that hold the codes of currencies."""
    found = []
    for at in table.columns:
        values = table.body.values(at)
        is_called = table.headings[at] in _CURRENCY and not mostly(values, is_number)
        if values and (is_called or all(fold(cell) in _CODES for cell in values)):
            found.append(at)
    return found


def are_mixed(table: Table) -> bool:
    return any(len({*map(fold, table.body.values(at))}) > 1 for at in currency_columns(table))


def check_one_currency(table: Table, rows: Iterable[int], amounts: int | None = None) -> None:
    """Ask, unless these rows share a currency, or the column of `amounts` is in the firm's own."""
    columns = table.once(currency_columns)
    places = list(rows) if columns else []
    for at in columns:
        if amounts is not None and is_in_home_currency(table.headings[amounts]):
            table.unused[at] = "the amounts are in the firm's own currency"
        else:
            is_sure = table.keys[at] in USUAL_NAMES and isinstance(table.source, InvoiceFile)
            check_one_unit(table, at, places, "currency", is_sure=is_sure)


def check_one_unit(
    table: Table, column: int, rows: Iterable[int], unit: str, *, is_sure: bool = False
) -> None:
    """`is_sure` says that the figures are known to be in the units of this column."""
    table.use(unit, column)
    met = dict.fromkeys(table.body.rows[row][column] for row in rows)
    names = list({fold(cell): tidy(cell) for cell in met if not is_empty(cell)}.values())
    if len(names) < 2:
        return
    title = table.title(column)
    text = f"figures in {listing(map(quoted, names))} under {quoted(title)} cannot be added"
    one = [Answer(f"only {quoted(x)} counts", {"where": {title: x}}) for x in names[:_MOST_OFFERED]]
    converted = Answer(f"all are in one {unit} already", {"ignore": [title]})
    if is_sure:
        raise table.question(text, [*one, converted])
    table.doubt(text, converted, *one)
