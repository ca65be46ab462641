"""Which columns of a sales table hold the dates."""

import re
from collections.abc import Sequence
from itertools import pairwise

from chainsim.tables.cells import fold, words
from chainsim.tables.dates import MONTHS, Grain, is_date, readings
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import Words

_GRAIN_NAMES: dict[Grain, str] = {
    "year": "year yr ano jahr annee anno jaar",
    "quarter": "quarter qtr q trimestre quartal kwartaal",
    "month": "month mo m mes monat mois mese maand",
    "week": "week wk w semana woche kw semaine settimana",
    "day": "day dia tag jour giorno dag",
    "period": "period p t periodo periode time",
}
GRAINS = {name: grain for grain, names in _GRAIN_NAMES.items() for name in names.split()}
_DATE_PARTS: tuple[tuple[Grain, ...], ...] = (
    ("year", "month", "day"),
    ("year", "week"),
    ("year", "month"),
    ("year", "quarter"),
    ("year", "period"),
)
_DATE_WORDS = {"date", "datum", "fecha", "data", "ds", "timestamp", "datetime"}
_SALE_DATES = ("date", "orderdate", "saledate", "salesdate", "invoicedate", "transactiondate")
DOCUMENTS = re.compile("(sales)?(order|invoice|receipt|transaction)(id|no|nr|num|number|line)?")
KNOWN = {*GRAINS, *_DATE_WORDS, *_SALE_DATES}
_DAY_OF_SALE = Words(
    "created order* sale* sold purchase* bestell* venta venda vente vendita pedido"
)
_AFTER_SALE = Words(
    "void* cancel* deleted reversed return* refund* paid payment modifi* updated storn* annul* "
    "anula* pago pagamento paiement zahlung* betaal*"
)
_SERIAL = re.compile(r"\s*[345][0-9]{4}(?:\.[0-9]+)?\s*")
_COUNTED = re.compile(r"([a-z]*)[ ._-]*([0-9]{1,5})(?:\.0)?")


def counted_period(cell: str) -> tuple[Grain | None, int] | None:
    """The grain, if it is named, and the number in a cell like `Week 3` or `3`."""
    parts = _COUNTED.fullmatch(fold(cell))
    if parts is None or (parts[1] and parts[1] not in GRAINS):
        return None
    return GRAINS.get(parts[1]), int(parts[2])


def month_of(cell: str) -> int | None:
    return MONTHS.get(fold(cell).rstrip("."))


def is_counted(cell: str) -> bool:
    return bool(counted_period(cell) or month_of(cell))


def grain_of(table: Table, column: int) -> Grain | None:
    """What a column counts, by its name (`Week no`) or else by its cells (`Jan`, `Feb`)."""
    key = table.keys[column]
    named = GRAINS.get(key) or GRAINS.get(re.sub("(no|nr|num|number|name)$", "", key))
    return "month" if table.mostly(column, month_of) else named


def period_columns(table: Table) -> list[int]:
    """The columns whose names are periods, where periods run across the table."""
    found = [at for at in table.columns if _names_period(table.headings[at])]
    return found if table.has_header and len(found) > 1 else []


def _names_period(heading: str) -> bool:
    counted = counted_period(heading)
    is_year = re.fullmatch("(19|20)[0-9]{2}", heading)
    return bool(is_date(heading) or is_year or month_of(heading) or (counted and counted[0]))


def has_order_numbers(table: Table) -> bool:
    return any(DOCUMENTS.fullmatch(key) for key in table.keys)


def date_columns(table: Table) -> list[int]:
    """One column of dates, several that make up a date from the year down, or none."""
    if given := table.all_given("date_column"):
        return given
    taken = table.given("column")
    columns = [at for at in table.columns if at != taken and table.sample(at)]
    if len(table.headings) == 1:
        return []
    dated = [at for at in columns if _holds_dates(table, at)]
    if dated:
        evident = [at for at in dated if table.mostly(at, is_date)]
        return [_date_of_sale(table, evident or dated)]
    if serials := [
        at for at in columns if len(columns) > 1 - (taken is not None) and _holds_serials(table, at)
    ]:
        table.inferred.add(serials[0])
        return serials[:1]
    return _date_parts(table, columns) or _called_date(table, taken)


def _holds_serials(table: Table, column: int) -> bool:
    """A spreadsheet's numbers for days: called by a unit of time, or a week or a month apart."""
    if not table.mostly(column, _SERIAL.fullmatch):
        return False
    days = sorted({int(float(cell)) for cell in table.sample(column) if _SERIAL.fullmatch(cell)})
    steps = {later - earlier for earlier, later in pairwise(days)}
    said = words(table.headings[column])
    is_called_so = any(len(word) > 2 and word in GRAINS for word in said[:1])
    is_even = len(days) > 2 and (steps == {7} or steps <= {28, 29, 30, 31})
    return is_even or (is_called_so and steps <= {1, 2, 3, 7, 14, 28, 29, 30, 31})


def _is_called_date(table: Table, column: int) -> bool:
    said = words(table.headings[column])
    return "date" in said or not _DATE_WORDS.isdisjoint(said[:1])


def _holds_dates(table: Table, column: int) -> bool:
    grain = grain_of(table, column)
    if _is_called_date(table, column) or grain not in (None, "year"):
        return table.mostly(column, readings)
    # Codes and sizes such as 10-12 look like months, so only a first column is trusted with them.
    return table.mostly(column, is_date) and (
        column == 0 or not table.mostly(column, re.compile(r"\d{1,2}[-/]\d{1,2}$").match)
    )


def _date_of_sale(table: Table, columns: list[int]) -> int:
    fineness = {at: _fineness(table, at) for at in columns}
    finest = [at for at in columns if fineness[at] == max(fineness.values())]
    if len(finest) == 1:
        return finest[0]
    usual = table.usual_column(_SALE_DATES, "date_column")
    if usual not in finest:
        called = [at for at in finest if table.headings[at] in _DAY_OF_SALE]
        others = [at for at in finest if table.headings[at] not in _AFTER_SALE]
        usual = called[0] if len(called) == 1 else others[0] if len(others) == 1 else None
    if usual is None:
        text = f"{table.named(finest)} all hold dates"
        raise table.question(text, table.each_as("date_column", finest))
    table.remark(f"dates are those under {table.named([usual])} (see `date_column`)")
    return usual


def _fineness(table: Table, column: int) -> int:
    grains = (when.grain for cell in table.sample(column) for when in readings(cell).values())
    return list(_GRAIN_NAMES).index(next(grains))


def _date_parts(table: Table, columns: Sequence[int]) -> list[int]:
    parts = {
        grain: at
        for at in reversed(columns)
        if (grain := grain_of(table, at)) and table.mostly(at, is_counted)
    }
    for grains in _DATE_PARTS:
        if all(grain in parts for grain in grains):
            if "period" in grains:
                table.remark(f"{table.named([parts['period']])} was read as the month of the year")
            return [parts[grain] for grain in grains]
    if len(parts) > 1:
        found = sorted(parts.values())
        text = f"{table.named(found)} make up no date"
        raise table.question(text, table.each_as("date_column", found))
    return list(parts.values())


def _called_date(table: Table, taken: int | None) -> list[int]:
    """A column called Date must hold dates: its faults are reported, not passed over."""
    return [at for at in table.columns if table.keys[at] in _SALE_DATES and at != taken][:1]
