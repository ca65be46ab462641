"""Which columns of a sales table hold the dates and the quantities."""

import re
from collections.abc import Sequence

from chainsim.tables.cells import fold, words
from chainsim.tables.dates import MONTHS, Grain, is_date, readings
from chainsim.tables.keys import SalesFile
from chainsim.tables.numbers import is_number
from chainsim.tables.table import Table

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
_QUANTITY_WORDS = {"quantity", "qty", "units", "demand", "volume", "pieces", "pcs", "sold"}
_QUANTITY_WORDS |= {"menge", "anzahl", "absatz", "cantidad", "unidades", "quantidade", "quantite"}
_SALES_WORDS = {"sales", "vendas", "ventas", "ventes", "vendite"}
_OTHER_WORDS = {"id", "no", "nr", "num", "code", "sku", "zip", "price", "cost", "rate", "tax"}
_OTHER_WORDS |= {"preis", "precio", "preco", "prix", "discount", "index", "unnamed", "stock"}
_NOT_SOLD = {"stock", "inventory", "hand", "returned", "returns", "price", "cost", "forecast"}
_CODE_NAMES = {"part", "item", "product", "store", "customer", "account"}
_DOCUMENTS = re.compile("(sales)?(order|invoice|receipt|transaction)(id|no|nr|num|number|line)?")
KNOWN = {*GRAINS, *_DATE_WORDS, *_SALE_DATES, *_QUANTITY_WORDS, *_SALES_WORDS, *_CODE_NAMES}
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
    found = [at for at, heading in enumerate(table.headings) if _names_period(heading)]
    return found if table.has_header and len(found) > 1 else []


def _names_period(heading: str) -> bool:
    counted = counted_period(heading)
    is_year = re.fullmatch("(19|20)[0-9]{2}", heading)
    return bool(is_date(heading) or is_year or month_of(heading) or (counted and counted[0]))


def has_order_numbers(table: Table) -> bool:
    return any(_DOCUMENTS.fullmatch(key) for key in table.keys)


def date_columns(table: Table, source: SalesFile) -> list[int]:
    """One column of dates, several that make up a date from the year down, or none."""
    if source.date_column is not None:
        names = [source.date_column] if isinstance(source.date_column, str) else source.date_column
        return [table.column(name, "date_column") for name in names]
    taken = table.column(source.column, "column") if source.column else None
    columns = [at for at in range(len(table.headings)) if at != taken and table.sample(at)]
    if len(table.headings) == 1:
        return []
    dated = [at for at in columns if _holds_dates(table, at)]
    if dated:
        evident = [at for at in dated if table.mostly(at, is_date)]
        return [_date_of_sale(table, evident or dated)]
    return _date_parts(table, columns) or _called_date(table, taken)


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
    if usual is None or usual not in finest:
        raise table.error(f"{table.named(finest)} all hold dates; choose one with `date_column`")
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
        raise table.error(
            f"{table.named(sorted(parts.values()))} make up no date; choose one with `date_column`"
        )
    return list(parts.values())


def _called_date(table: Table, taken: int | None) -> list[int]:
    """A column called Date must hold dates: its faults are reported, not passed over."""
    return [at for at, key in enumerate(table.keys) if key in _SALE_DATES and at != taken][:1]


def quantity_column(table: Table, source: SalesFile, dates: Sequence[int]) -> int:
    if source.column is not None:
        return table.column(source.column, "column")
    spoken_for = {*dates, *table.filters()}
    free = [at for at in range(len(table.headings)) if at not in spoken_for]
    numeric = [at for at in free if table.mostly(at, is_number) or len(free) == 1]
    possible = [at for at in numeric if not _is_something_else(table, at)]
    blank = [at for at in free if not table.sample(at) and at not in possible]
    for names in (_QUANTITY_WORDS, _SALES_WORDS):
        called = [at for at in possible + blank if names & set(words(table.headings[at]))]
        if called:
            possible = called
            break
    if len(possible) == 1:
        return possible[0]
    if possible:
        raise table.error(
            f"{table.named(possible)} may each hold the quantities; choose one with `column`"
        )
    raise table.error(
        f"found no column of quantities among {table.named()}; "
        "name it with `column`, or check `separator`"
    )


def _is_something_else(table: Table, column: int) -> bool:
    key, said = table.keys[column], words(table.headings[column])
    if len(table.headings) == 1:
        return False
    if _QUANTITY_WORDS.intersection(said):
        return not _NOT_SOLD.isdisjoint(said)
    is_code = (
        key in _CODE_NAMES or _DOCUMENTS.fullmatch(key) or _OTHER_WORDS.intersection(said[-2:])
    )
    return bool(is_code or grain_of(table, column) or _is_row_number(table, column))


def _is_row_number(table: Table, column: int) -> bool:
    """The unnamed first column that pandas and R write, when another column has numbers."""
    sample = [cell.strip() for cell in table.sample(column)]
    counts = any(sample == [str(n + first) for n in range(len(sample))] for first in (0, 1))
    others = any(table.mostly(at, is_number) for at in range(1, len(table.headings)))
    return table.headings[column] == "column 1" and counts and others
