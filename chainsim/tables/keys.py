"""The keys with which a scenario points at a table, and settles how to read it."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, Field, ValidationError, field_validator

from chainsim.core.errors import InputError
from chainsim.core.section import Section, describe
from chainsim.tables.calendar_terms import parse_calendar_terms

DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal[".", ","]
Missing = Literal["zero", "interpolate"]


def _as_text(given: Any) -> Any:
    """Product codes, years and dates are often written without quotes."""
    if isinstance(given, list | tuple):
        if not given or any(isinstance(each, list | tuple) for each in given):
            raise ValueError("should be one value, or a list of one or more")
        return tuple(_as_text(each) for each in given)
    if not isinstance(given, str | int | float | date):
        raise ValueError(f"should be text or a number, not {repr(given)[:60]}")
    return str(given)


Name = Annotated[str, BeforeValidator(_as_text)]
Names = Annotated[str | tuple[str, ...], BeforeValidator(_as_text)]
Where = dict[str, str | int | float | tuple[str | int | float, ...]]


class TableFile(Section):
    """A CSV, TSV or xlsx file. Keys other than `file` are needed only where it is ambiguous."""

    file: str
    """The path of the file, relative to the scenario."""
    sheet: Name | None = None
    """The sheet to read, where several in a workbook hold a table."""
    encoding: str | None = None
    """The encoding of a text file, such as "cp1251"."""
    separator: str | None = None
    """The character between the cells of a text file, or "tab"."""
    decimal: DecimalMark | None = None
    """The decimal mark, which settles whether 1,234 is about one or over a thousand."""
    date_order: DateOrder | None = None
    """What comes first in a date such as 01/02/03."""
    thousands: Literal["."] | None = None
    """A point that marks thousands even where zeros were lost after it, so that 22.4 is 22,400."""
    where: Where = Field(default_factory=dict)
    """Keep only the rows with these values, as { column = value } or { column = [values] }."""
    ignore: Names = ()
    """Columns that have no bearing on the reading."""
    repeats: Literal["once", "each"] | None = None
    """Whether rows that repeat one invoice, order or arc count once, or each time."""

    @field_validator("separator")
    @classmethod
    def _one_character(cls, given: str | None) -> str | None:
        separator = "\t" if given in ("tab", "\\t") else given
        if separator is not None and (len(separator) != 1 or separator in '"\r\n\0'):
            raise ValueError(f'should be one character such as ";", or "tab", not {given!r}')
        return separator

    @field_validator("where", "include", "exclude", "subtract", mode="before", check_fields=False)
    @classmethod
    def _values_as_text(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {column: _as_text(wanted) for column, wanted in given.items()}


class TradeFile(TableFile):
    """A file whose rows may have a status or a type."""

    include: Where = Field(default_factory=dict)
    """Statuses and types whose rows count as they stand, written like `where`."""
    exclude: Where = Field(default_factory=dict)
    """Statuses and types whose rows are left out, as paid, cancelled or no trade."""
    subtract: Where = Field(default_factory=dict)
    """Statuses and types whose rows are credit notes or returns, whatever their sign."""
    last_row: Literal["total", "counts"] | None = None
    """What the last row is, where it has no label and equals the sum of the others."""


class SalesFile(TradeFile):
    """Past sales: a row a period, periods across the columns, or order lines."""

    column: Name | None = None
    """The column of quantities."""
    date_column: Names | None = None
    """The column of dates, or a list of those that make up a date, such as ["Year", "Month"]."""
    missing: Missing | None = None
    """What a period without a figure counts as: zero, or a value between its neighbours."""
    count_rows: bool = False
    """Each row is one unit sold, as on a till roll."""
    returns_column: Name | None = None
    """A column of quantities returned, which come off those sold."""
    until: date | None = None
    """Rows dated after this day are left out."""


class InvoiceFile(TradeFile):
    """An ageing report or a list of invoices."""

    as_of: Annotated[date, Field(ge=date(1800, 1, 1), lt=date(2200, 1, 1))] | None = None
    """The day at whose end the invoices are open. The default is the date in the file's title."""
    party: Names = ()
    """The customers or suppliers whose invoices count. Their lateness leans on the others'."""
    all_but: Names = ()
    """Every party's invoices count, except those of these."""
    party_column: Name | None = None
    """The column of customers or suppliers."""
    amount_column: Name | None = None
    """The column of amounts owed, whatever other columns of money say."""
    date_column: Name | None = None
    """The column of the dates on which invoices were issued."""
    due_column: Name | None = None
    """The column of due dates."""
    settled_column: Name | None = None
    """The column of the dates on which invoices were paid, or of the days that each took."""
    terms_days: int | None = Field(default=None, ge=0, le=3650)
    """Days from an invoice to its due date, for rows that give no due date."""
    terms: str | None = None
    """Terms such as "30 days then end of month", in place of `terms_days`."""
    total_column: Name | None = None
    """The column of each invoice's whole amount, of which other columns may show a part paid."""
    balance_column: Name | None = None
    """The column of what is left to pay of each invoice. A blank is nothing."""
    paid_column: Names | None = None
    """The column of amounts paid so far, or a list of all that come off the invoices."""
    tax_column: Name | None = None
    """A column of tax that is owed on top of the amounts."""
    terms_column: Name | None = None
    """The column of payment terms, such as "net 30" or "30 days then end of month"."""
    owed: Literal["positive", "negative"] | None = None
    """The sign of what is owed. The default is that of most amounts."""
    buckets: dict[str, Annotated[int, Field(ge=-3650, le=3650)]] = Field(default_factory=dict)
    """Columns of an ageing summary, as { column = days overdue }, negative if not yet due."""

    @field_validator("terms")
    @classmethod
    def _steps(cls, given: str | None) -> str | None:
        if given is not None and parse_calendar_terms(given) is None:
            raise ValueError(f'should be like "30 days then end of month", not {given!r:.60}')
        return given


class StageFile(TableFile):
    """The stages of a network, or the parts of a bill of materials."""

    name_column: Name | None = None
    """The column by which the arcs name each stage."""
    cost_column: Name | None = None
    """The column of the cost that a stage adds."""
    time_column: Name | None = None
    """The column of the time that a stage takes."""
    demand_column: Name | None = None
    """The column of mean daily demand."""
    sd_column: Name | None = None
    """The column of its standard deviation."""
    service_level_column: Name | None = None
    """The column of service levels."""


class ArcFile(TableFile):
    """The arcs of a network, or the lines of a bill of materials."""

    source_column: Name | None = None
    """The column of sellers, or components."""
    target_column: Name | None = None
    """The column of buyers, or assemblies."""
    level_column: Name | None = None
    """The depth of each row in an indented bill of materials, which has no column of targets."""
    units_column: Name | None = None
    """The column of units that go into each unit of the target."""


class SectorFile(TableFile):
    """A figure for each sector of an economy."""

    name_column: Name | None = None
    """The column that names the sectors. The default is the first with codes or text."""
    column: Name | None = None
    """The column of figures."""


F = TypeVar("F", bound=TableFile)


def checked(kind: type[F], keys: Mapping[str, Any], role: str = "") -> F:
    """The keys of a file, or an error that names the one at fault."""
    try:
        return kind(**keys)
    except ValidationError as error:
        raise InputError(f"{role}.{describe(error)}".removeprefix(".")) from None


def key_names(kind: type[TableFile]) -> set[str]:
    return set(kind.model_fields) - {"file"}
