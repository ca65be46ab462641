"""The keys with which a scenario points at a table, and settles how to read it."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from chainsim.schema import Section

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

    @field_validator("separator")
    @classmethod
    def _one_character(cls, given: str | None) -> str | None:
        separator = "\t" if given in ("tab", "\\t") else given
        if separator is not None and (len(separator) != 1 or separator in '"\r\n\0'):
            raise ValueError(f'should be one character such as ";", or "tab", not {given!r}')
        return separator


class FilteredFile(TableFile):
    where: Where = Field(default_factory=dict)
    """Keep only the rows with these values, as { column = value } or { column = [values] }."""

    @field_validator("where", mode="before")
    @classmethod
    def _values_as_text(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {column: _as_text(wanted) for column, wanted in given.items()}


class SalesFile(FilteredFile):
    """Past sales: a row a period, periods across the columns, or order lines."""

    column: Name | None = None
    """The column of quantities."""
    date_column: Names | None = None
    """The column of dates, or a list of those that make up a date, such as ["Year", "Month"]."""
    missing: Missing | None = None
    """What a period without a figure counts as: zero, or a value between its neighbours."""


class InvoiceFile(FilteredFile):
    """An ageing report or a list of invoices."""

    as_of: Annotated[date, Field(ge=date(1800, 1, 1), lt=date(2200, 1, 1))] | None = None
    """The day at whose end the invoices are open. The default is the date in the file's title."""
    party_column: Name | None = None
    """The column of customers or suppliers."""
    amount_column: Name | None = None
    """The column of amounts owed."""
    date_column: Name | None = None
    """The column of the dates on which invoices were issued."""
    due_column: Name | None = None
    """The column of due dates."""
    settled_column: Name | None = None
    """The column of the dates on which invoices were paid."""
    terms_days: int | None = Field(default=None, ge=0, le=3650)
    """Days from an invoice to its due date, for rows that give no due date."""
