"""Which column of a sales table holds what was sold. Units come before revenue."""

from collections.abc import Sequence

from chainsim.tables.arithmetic import Figures
from chainsim.tables.cells import words
from chainsim.tables.numbers import is_figure, written
from chainsim.tables.reading import Answer
from chainsim.tables.sales.columns import DOCUMENTS, grain_of
from chainsim.tables.status_words import STATUS, TYPE
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import DESCRIBES, DOCUMENT, MONEY, PRICE, QUANTITY, TAX, Words

# Whole words, of which the first set wins over the second.
QUANTITY_WORDS = {"quantity", "qty", "units", "demand", "volume", "pieces", "pcs", "sold"}
QUANTITY_WORDS |= {"menge", "anzahl", "absatz", "cantidad", "unidades", "quantidade", "quantite"}
SALES_WORDS = {"sales", "vendas", "ventas", "ventes", "vendite"}
CODE_NAMES = {"part", "item", "product", "store", "customer", "account"}
_OTHER_WORDS = {"id", "no", "nr", "num", "code", "sku", "zip", "price", "cost", "rate", "tax"}
_OTHER_WORDS |= {"preis", "precio", "preco", "prix", "discount", "index", "unnamed", "stock"}
_NOT_SOLD = {"stock", "inventory", "hand", "returned", "returns", "price", "cost", "forecast"}
_RETURNS = Words("return* refund* cancel* retour* devol* devuelt* resi")
_NO_SALE = Words(
    "cost cogs profit margin fee* percent pct forecast budget target plan* stock inventory hand "
    "per pack lag* rolling avg average mean previous prev last weight cancel* backorder* tip* "
    "commission shipping freight discount* balance visit* traffic footfall"
)
_RUNNING = Words("cum cumul* running to_date ytd mtd kumul* acumulad* progressiv*")
_MOST = 20
_COUNT_ROWS = Answer("each row is one unit", {"count_rows": True})


def quantity_column(table: Table, dates: Sequence[int]) -> int | None:
    """None where each row is one unit."""
    if getattr(table.source, "count_rows", False):
        if table.given("column") is not None:
            raise table.error("`count_rows` and `column` say different things; keep one")
        return None
    if (given := table.given("column")) is not None:
        return given
    spoken_for = {*dates, *table.filtered_columns(), table.given("returns_column")}
    free = [at for at in table.columns if at not in spoken_for]
    numeric = [at for at in free if table.mostly(at, is_figure)]
    if len(free) == 1 and not (dates and table.sample(free[0]) and _is_text(table, free[0])):
        numeric = free
    possible = [at for at in numeric if not _is_something_else(table, at)]
    blank = [at for at in free if not table.sample(at) and at not in possible]
    figures = Figures(table, numeric)
    if len(figures.places) > 2:
        running = [
            x for x in possible if any(figures.is_running_sum(x, y) for y in possible[:_MOST])
        ]
        table.unused |= dict.fromkeys(running, "a running total")
        possible = [at for at in possible if at not in running]
    units = _called(table, possible + blank, QUANTITY_WORDS)
    units = [at for at in units if table.headings[at] not in _NO_SALE] or units
    units = [at for at in units if table.body.values(at)] or units
    if not any(_is_count(table, figures, at) for at in units):
        units = _inferred_units(table, figures, possible) or units
    if len(units) > 1:
        units = [at for at in units if _is_count(table, figures, at)] or units
    chosen = _only(table, units or _called(table, possible + blank, SALES_WORDS), possible, dates)
    if units:
        _review_returns(table, chosen, numeric)
    else:
        _review_rivals(table, figures, chosen, possible, bool(dates))
    if table.headings[chosen] in _RUNNING:
        text = "seems to be a running total; export the sales of each period"
        as_it_is = Answer("each figure is a period's own", {"column": table.title(chosen)})
        table.doubt(f"{table.named([chosen])} {text}", as_it_is)
    for at in numeric:
        table.unused.setdefault(at, f"the quantities are under {table.named([chosen])}")
    return chosen


def names_units(heading: str) -> bool:
    return heading in QUANTITY or not QUANTITY_WORDS.isdisjoint(words(heading))


def is_money(table: Table, column: int) -> bool:
    heading, first = table.headings[column], written(next(iter(table.sample(column)), ""))
    has_sign = bool(first and first.unit and not first.unit.isalpha())
    return has_sign or (heading in MONEY and heading not in QUANTITY)


def _is_text(table: Table, column: int) -> bool:
    return not any(char.isdigit() for cell in table.sample(column) for char in cell)


def _called(table: Table, columns: Sequence[int], names: set[str]) -> list[int]:
    return [at for at in columns if names & set(words(table.headings[at]))]


def _is_count(table: Table, figures: Figures, column: int) -> bool:
    """Whether a column called something like `Amount sold` is not some other times a price."""
    pairs = figures.factors(column)
    return not any(table.headings[at] in PRICE for pair in pairs for at in pair)


def _inferred_units(table: Table, figures: Figures, possible: Sequence[int]) -> list[int]:
    """By a part of their name, or as what a price multiplies."""
    found = [at for at in possible if table.headings[at] in QUANTITY]
    found = [
        x for x in found if not any(table.headings[x] in y for y in (PRICE, _NO_SALE, _RETURNS))
    ]
    for value in [] if found else figures.columns:
        for pair in figures.factors(value):
            for units, price in (pair, pair[::-1]):
                if not found and units in possible and _is_price(table, price, units):
                    found = [units]
                    table.unused[price] = f"the price, as {table.named([value])} shows"
    if len(found) == 1 and len(possible) > 1:
        table.remark(f"the units under {table.named(found)} were read, not the revenue")
    table.inferred |= set(found) if len(possible) > len(found) else set()
    return found


def _is_price(table: Table, price: int, units: int) -> bool:
    if table.headings[units] in PRICE or is_money(table, units):
        return False
    return table.headings[price] in PRICE or is_money(table, price)


def _only(table: Table, called: list[int], possible: list[int], dates: Sequence[int]) -> int:
    choices = called or [at for at in possible if _may_be_sold(table, at)] or possible
    if len(choices) == 1:
        return choices[0]
    counting = [_COUNT_ROWS] * bool(dates and not called)
    if choices:
        text = f"{table.named(choices)} may each hold the quantities"
        raise table.question(text, [*table.each_as("column", choices), *counting])
    cause = f"found no column of quantities among {table.named()}"
    if counting:
        numeric = [at for at in table.columns if at not in dates and table.mostly(at, is_figure)]
        raise table.question(cause, [*counting, *table.each_as("column", numeric)])
    raise table.error(f"{cause}; name it with `column`, or check `separator`")


def _may_be_sold(table: Table, column: int) -> bool:
    heading = table.headings[column]
    if any(heading in other for other in (PRICE, TAX, _NO_SALE, _RETURNS, STATUS, TYPE)):
        return False
    is_figure = heading in MONEY or heading in _SOLD
    return is_figure or not (heading in DESCRIBES or DOCUMENT.include(heading))


_SOLD = Words("sale* sold ordered shipped delivered count items articles vend* verkauf* verkocht")


def _review_rivals(
    table: Table, figures: Figures, chosen: int, possible: Sequence[int], is_dated: bool
) -> None:
    """No column is known to hold units, so any other with an unknown name may."""
    taken, name = table.each_as("column", [chosen])[0], table.named([chosen])
    others = [at for at in possible if at != chosen and _may_be_sold(table, at)]
    is_named = bool(_called(table, [chosen], SALES_WORDS)) or is_money(table, chosen)
    if rivals := [at for at in others if not is_money(table, at)]:
        text = f"{table.named([chosen, *rivals])} may each hold the units sold"
        table.doubt(text, taken, *table.each_as("column", rivals))
    elif is_dated and not is_named and len(table.columns) > 2:
        is_code = DOCUMENT.include(table.headings[chosen]) or not _may_be_sold(table, chosen)
        if is_code or (
            figures.is_numbering(chosen) and figures[chosen].max() > len(figures.places) + 9
        ):
            table.doubt(f"{name} may number the rows, and count nothing", taken, _COUNT_ROWS)
    if is_money(table, chosen):
        table.remark(f"{name} is money, as no column of units was found")
    _review_returns(table, chosen, figures.columns)


def _review_returns(table: Table, chosen: int, numeric: Sequence[int]) -> None:
    if table.given("returns_column") is not None or "net" in words(table.headings[chosen]):
        return
    for at in numeric:
        is_alike = is_money(table, at) == is_money(table, chosen)
        if at != chosen and is_alike and table.headings[at] in _RETURNS:
            name = table.named([at])
            table.doubt(
                f"the returns under {name} may not be taken off {table.named([chosen])} yet",
                table.ignoring([at]),
                Answer("they come off", {"returns_column": table.title(at)}),
            )


def _is_something_else(table: Table, column: int) -> bool:
    key, said = table.keys[column], words(table.headings[column])
    if len(table.headings) == 1:
        return False
    if QUANTITY_WORDS.intersection(said):
        return not _NOT_SOLD.isdisjoint(said)
    is_code = key in CODE_NAMES or DOCUMENTS.fullmatch(key) or _OTHER_WORDS.intersection(said[-2:])
    return bool(is_code or grain_of(table, column) or _is_row_number(table, column))


def _is_row_number(table: Table, column: int) -> bool:
    """The unnamed first column that pandas and R write, when another column has numbers."""
    sample = [cell.strip() for cell in table.sample(column)]
    counts = any(sample == [str(n + first) for n in range(len(sample))] for first in (0, 1))
    others = any(table.mostly(at, is_figure) for at in range(1, len(table.headings)))
    return table.headings[column] == "column 1" and counts and others
