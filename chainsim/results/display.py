"""How every result goes into a notebook: as a DataFrame, a short table and a line of text."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, is_dataclass
from html import escape
from itertools import islice
from typing import TYPE_CHECKING, Any

from chainsim.core.errors import InputError, suggest
from chainsim.core.numerals import number
from chainsim.results.estimates import Estimate
from chainsim.results.labels import is_share, with_interval
from chainsim.results.measures import MEASURES

if TYPE_CHECKING:
    import pandas

Cells = dict[str, Any]
Tables = dict[str, Iterable[Cells]]

_MOST_ROWS = 12
_MOST_COLUMNS = 12
_MOST_NOTES = 10
_LONGEST_CELL = 120
_LONGEST_NOTE = 600
_LONGEST_REPR = 200
_MAIN_MEASURES = ("total_cost", "final_working_capital", "fill_rate", "default_probability")
_OTHER_SHARES = ("without_shocks", "shortfall")  # where they are estimates


class Displayed:
    """What the result of every study can do. In a notebook it shows the head of its first table."""

    def _tables(self) -> Tables:
        """Its tables by name, the main one first."""
        raise NotImplementedError

    def to_pandas(self, name: str | None = None) -> "pandas.DataFrame":
        """A table as a DataFrame, with an interval in `_low` and `_high`. Needs the `pandas` extra.

        Args:
            name: One of [the result's tables](outputs.md#notebooks). The default is its first.
        """
        tables = self._tables()
        if name is not None and name not in tables:
            raise InputError(f"unknown table {name!r}; {suggest(name, tables)}")
        rows = list(tables[name or next(iter(tables))])
        estimated = {x for row in rows for x, y in row.items() if isinstance(y, Estimate)}
        flat = [dict(_spread(row, estimated)) for row in rows]
        columns = _columns_of(flat)
        return to_frame(columns, (tuple(map(row.get, columns)) for row in flat))

    def _facts(self) -> Iterator[str]:
        """Its attributes that fit in a few words. Of a list, that is the length."""
        for name, value in vars(self).items():
            if name.startswith("_") or name == "notes":
                continue
            if isinstance(value, list | dict) or type(value) is tuple:
                yield f"{name}: {len(value):,}"
            elif isinstance(value, int | float | str | Estimate):
                yield f"{name}: {_text(name, value)}"

    def __repr__(self) -> str:
        return f"<{_cut(' '.join([type(self).__name__, ', '.join(self._facts())]), _LONGEST_REPR)}>"

    def _repr_html_(self) -> str:
        tables = self._tables()
        name, every = next(iter(tables.items()))
        rows = list(islice(every, _MOST_ROWS + 1))
        columns = _columns_of(rows)
        if set(columns) >= set(MEASURES) - {"first_overdue"}:
            columns = [x for x in columns if x in _MAIN_MEASURES or x not in MEASURES]
        columns = [x for x in columns if any(row.get(x) is not None for row in rows)]
        columns = columns[:_MOST_COLUMNS]
        cells = [[_text(x, row.get(x)) for x in columns] for row in rows[:_MOST_ROWS]]
        part = f"The first {_MOST_ROWS} rows of" if len(rows) > _MOST_ROWS else "From"
        remarks = [f"{part} `{name}`. `to_pandas` gives in full: {', '.join(tables)}."]
        title = f"{type(self).__name__}. {', '.join(self._facts())}"
        return to_page(title, [[columns, *cells]], remarks, getattr(self, "notes", ()))


def records(items: Any, key: str = "firm") -> Iterator[Cells]:
    """A row for each of some records. If they are by name, the column `key` holds that."""
    if isinstance(items, Mapping):
        yield from ({key: name} | _cells_of(item) for name, item in items.items())
    else:
        yield from map(_cells_of, items or ())


def nested(items: Iterable[Any], part: str, *keys: str, key: str = "firm") -> Iterator[Cells]:
    """A row for each party in one `part` of each record, which is known by some `keys`."""
    for item in items:
        known: Cells = {}
        for name in keys:
            value = getattr(item, name)
            known |= value if isinstance(value, Mapping) else {name: value}
        known = {x: y if isinstance(y, str | int | float) else str(y) for x, y in known.items()}
        yield from (known | row for row in records(getattr(item, part), key))


def _cells_of(item: Any) -> Cells:
    """Its plain fields and estimates, with those of a record inside it."""
    is_data = is_dataclass(item) and not isinstance(item, type)
    fields = asdict(item) if is_data else item._asdict() if hasattr(item, "_asdict") else item
    cells: Cells = {}
    for name, value in fields.items():
        if hasattr(value, "_asdict") and not isinstance(value, Estimate):
            cells |= _cells_of(value)
        elif not isinstance(value, Mapping):
            cells[name] = value
    return cells


def _columns_of(rows: Iterable[Cells]) -> list[str]:
    return list({name: None for row in rows for name in row})


def _spread(row: Cells, estimated: set[str]) -> Iterator[tuple[str, Any]]:
    for name, value in row.items():
        if name in estimated:
            ends = value.to_dict().values() if value else (None,) * 3
            yield from zip((name, f"{name}_low", f"{name}_high"), ends, strict=True)
        else:
            yield name, value


def _text(name: str, value: Any) -> str:
    if isinstance(value, Estimate):
        is_chance = name.endswith(("_probability", "_share")) or name in _OTHER_SHARES
        return with_interval(value, is_share(name) or is_chance)
    if value is None or isinstance(value, float):
        return number(value)
    return _cut(str(value), _LONGEST_CELL)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def to_frame(columns: Sequence[str], rows: Iterable[tuple[Any, ...]]) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise InputError('to_pandas needs the extra "pandas": pip install ".[pandas]"') from None
    frame = pandas.DataFrame(list(rows), columns=list(columns))
    for name in columns:
        if name in ("start", "end", "date"):
            frame[name] = frame[name].astype("datetime64[s]")
        elif len(frame) and frame[name].isna().all():  # a measure that never applied
            frame[name] = frame[name].astype(float)
    return frame


def to_page(
    title: str,
    tables: Iterable[Sequence[Sequence[str]]],
    remarks: Sequence[str],
    notes: Sequence[str],
) -> str:
    """The HTML of a display, from plain text. Each table's first row is its header."""
    above = "".join(
        f"<table>{_row('th', header)}{''.join(_row('td', row) for row in rows)}</table>"
        for header, *rows in tables
    )
    lines = [*remarks, *(_cut(note, _LONGEST_NOTE) for note in notes[:_MOST_NOTES])]
    if len(notes) > _MOST_NOTES:
        lines.append(f"`notes` has {len(notes) - _MOST_NOTES:,} more.")
    below = "".join(f"<p>{escape(line)}</p>" for line in lines)
    # The classes keep a notebook from setting the text between two dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(title)}</p>{above}{below}</div>'


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
