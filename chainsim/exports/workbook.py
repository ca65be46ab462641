"""A workbook: the estimates, and the first replication's statements and periods."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from chainsim.core.errors import InputError
from chainsim.engines.simulate import check_journal_size
from chainsim.exports.statements import TOTALS, Line, Statements, with_total
from chainsim.exports.text_cells import put_text
from chainsim.network.loading import network_of
from chainsim.results.ageing import bucket_names
from chainsim.results.details import Row
from chainsim.results.overview import headline
from chainsim.results.result import Result
from chainsim.results.run_data import entries, has_table, table_of
from chainsim.scenario.scenario import Scenario

_MOST_ROWS = 1_048_575  # of a sheet, below its header
_MOST_SPANS = 520  # a longer run has several periods in each column of a statement
_FORECASTS = {
    "Cash forecast": "cash_forecast",
    "Cash by week": "cash_weeks",
    "Tightest": "tightest",
}
_MONEY = "#,##0.00"
_BOLD = Font(name="Calibri", size=11, bold=True)


def check(scenario: Scenario) -> None:
    network = network_of(scenario)
    if (rows := len(network.firms) * network.periods) > _MOST_ROWS:
        raise InputError(
            f"{rows:,} firms x periods is past the {_MOST_ROWS:,} rows of a sheet; "
            "use fewer periods, or the CSV files of `run --out`"
        )
    check_journal_size(network)
    if scenario.start:
        network.calendar.date_of(network.periods)


def write(result: Result, path: Path) -> None:
    # Whatever can be refused comes first, as a workbook left half written holds temporary files.
    spans, statements = _statements(result)
    ageing = list(_ageing(result))
    book = Workbook(write_only=True)

    def add_statement(
        title: str, first: str, lines: Callable[[Statements], Iterable[Line]]
    ) -> None:
        rows = (
            (firm, name, *(amounts.round(9) + 0.0).tolist())
            for firm, statement in statements.items()
            for name, amounts in lines(statement)
        )
        _add_sheet(book, title, ("firm", "line", first, *spans), rows, money=True)

    _add_sheet(book, "Summary", ("party", "measure", "mean", "low", "high"), _estimates(result))
    add_statement("Balance sheet", "opening", Statements.balance_sheet)
    add_statement("Income statement", "total", lambda x: map(with_total, x.income_statement()))
    add_statement("Cash flow", "total", Statements.cash_flow)
    buckets = bucket_names(network_of(result.scenario).calendar)
    _add_sheet(book, "Ageing", ("firm", "ledger", *buckets, "total"), ageing, money=True)
    _add_sheet(book, "Periods", *table_of(result, "periods"))
    for title, table in _FORECASTS.items():
        if has_table(result, table):
            _add_sheet(book, title, *table_of(result, table))
    _add_sheet(book, "About", ("about",), ((line,) for line in _about(result)))
    book.save(path)


def _statements(result: Result) -> tuple[list[str], dict[str, Statements]]:
    """The title of each span of periods, and each firm's statements over them."""
    network = network_of(result.scenario)
    length = math.ceil(network.last_period / _MOST_SPANS)
    titles = []
    for first in range(1, network.last_period + 1, length):
        last = min(first + length - 1, network.last_period)
        title = f"period {first}" if first == last else f"periods {first}-{last}"
        titles.append(str(network.calendar.date_of(first)) if result.scenario.start else title)
    statements = {firm: Statements(len(titles)) for firm in network.firms}
    for entry in entries(result):
        statements[entry.firm].add(entry, math.ceil(entry.period / length))
    return titles, statements


def _estimates(result: Result) -> Iterator[Row]:
    for party, measures in (result.firms | result.customers).items():
        for measure, estimate in measures.items():
            yield party, measure, *estimate.to_dict().values()


def _ageing(result: Result) -> Iterator[Row]:
    for ledger, rows in groupby(table_of(result, "ageing")[1], lambda row: row[:2]):
        amounts = [row[-1] for row in rows]
        yield *ledger, *amounts, math.fsum(amounts)


def _about(result: Result) -> Iterator[str]:
    yield f"chainsim {result.version}: {headline(result)}."
    yield "Summary holds means over all replications; low and high end their 95% intervals."
    yield "The statements, Ageing and Periods show the first replication."
    yield from result.notes


def _add_sheet(
    book: Workbook, title: str, header: Sequence[str], rows: Iterable[Row], money: bool = False
) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "C2" if len(header) > 2 else "A2"
    for place, name in enumerate(header, 1):
        is_label = name in ("party", "firm", "line", "measure", "name")
        width = 30 if is_label else max(len(name) + 2, 13)
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.append([_cell(sheet, name, bold=True) for name in header])
    for row in rows:
        is_total = money and row[1] in TOTALS
        sheet.append([_cell(sheet, value, is_total, money) for value in row])


def _cell(sheet: Any, value: Any, bold: bool = False, money: bool = False) -> Any:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet)
        put_text(cell, value)
    elif money:
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = _MONEY
    else:
        return value
    if bold:
        cell.font = _BOLD
    return cell
