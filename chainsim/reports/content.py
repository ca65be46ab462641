"""What a report says, with nothing of how a page or a workbook lays it out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple


class Number(NamedTuple):
    """A figure, already rounded, so that the page and the workbook show the same one."""

    value: float
    decimals: int = 0
    is_share: bool = False
    is_change: bool = False  # a rise has its sign too

    def __str__(self) -> str:
        sign = "+" if self.is_change and self.value else ""
        text = f"{self.value:{sign}z,.{self.decimals}{'%' if self.is_share else 'f'}}"
        return text.replace("-", "−")


Cell = str | Number | date | None


@dataclass(frozen=True)
class Paragraph:
    text: str
    lead: str = ""  # its first words, which stand out
    is_aside: bool = False  # small print


@dataclass(frozen=True)
class Bullets:
    title: str
    items: Sequence[str]
    is_warning: bool = False
    is_aside: bool = False


class KeyFigure(NamedTuple):
    label: str
    value: Cell
    remark: str


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class Table:
    """The first cell of a row names it."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    stressed: Sequence[int] = ()  # rows that stand out

    @classmethod
    def of_columns(
        cls,
        title: str,
        columns: Mapping[str, Sequence[Cell]],
        note: str = "",
        stressed: Sequence[int] = (),
    ) -> "Table":
        """Columns with nothing in them are left out."""
        kept = {x: y for x, y in columns.items() if any(cell not in (None, "") for cell in y)}
        return cls(title, list(kept), list(zip(*kept.values(), strict=True)), note, stressed)

    @property
    def holds_figures(self) -> list[bool]:
        """For each column. The others hold text or dates."""
        return [any(isinstance(x, Number) for x in cells) for cells in zip(*self.rows, strict=True)]


class Series(NamedTuple):
    name: str
    values: Sequence[Number | None]


class Band(NamedTuple):
    name: str
    low: Series
    high: Series


@dataclass(frozen=True)
class LineChart:
    """Over time. `description` tells in words what it shows."""

    title: str
    description: str
    periods: Sequence[int]
    unit: str  # of a period, such as "week"
    times: Sequence[str | date]  # what each period is called
    lines: Sequence[Series]
    band: Band | None = None  # around the first line
    limits: Sequence[Series] = ()
    is_from_zero: bool = False


@dataclass(frozen=True)
class BarChart:
    title: str
    description: str
    names: Sequence[str]
    bars: Sequence[Series]


Block = Paragraph | Bullets | KeyFigures | Table | LineChart | BarChart


@dataclass(frozen=True)
class Section:
    title: str
    tab: str  # a word or two, for its sheet and its link
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    """The first section is the answer."""

    title: str
    subtitle: str
    sections: Sequence[Section]
    made_by: str
