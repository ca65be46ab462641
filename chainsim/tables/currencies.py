"""Amounts in several currencies, which cannot be added."""

from collections.abc import Iterable

from chainsim.errors import listing
from chainsim.tables.cells import CURRENCY_CODES, fold, is_empty, quoted, tidy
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
_CODES = {
    *CURRENCY_CODES.split("|"),
    *[
        "ars",
        "bdt",
        "bgn",
        "clp",
        "cop",
        "egp",
        "idr",
        "ils",
        "isk",
        "kes",
        "krw",
        "kwd",
        "lkr",
        "mad",
        "myr",
        "ngn",
        "pen",
        "php",
        "pkr",
        "qar",
        "ron",
    ],
    *["rub", "sar", "thb", "try", "twd", "uah", "vnd", "$", "us$", "r$", "€", "£", "¥", "₹"],
}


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
    body, columns = table.body, table.once(currency_columns)
    places = list(rows) if columns else []
    for at in columns:
        if amounts is not None and is_in_home_currency(table.headings[amounts]):
            table.unused[at] = "the amounts are in the firm's own currency"
            continue
        table.use("currency", at)
        met = dict.fromkeys(body.rows[row][at] for row in places)
        names = list({fold(cell): tidy(cell) for cell in met if not is_empty(cell)}.values())
        if len(names) < 2:
            continue
        text = f"amounts in {listing(map(quoted, names))} under {table.named([at])} cannot be added"
        one = [Answer(f"only {quoted(x)} counts", {"where": {table.title(at): x}}) for x in names]
        converted = Answer("all are in one currency already", {"ignore": [table.title(at)]})
        if table.keys[at] in USUAL_NAMES and hasattr(table.source, "amount_column"):
            raise table.question(text, [*one, converted])
        table.doubt(text, converted, *one)
