"""Printing: results go to standard output, and notes and progress to standard error."""

import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from chainsim.core.errors import RunWarning
from chainsim.core.json_text import json_text

if TYPE_CHECKING:
    from rich.console import Console

    from chainsim.scenario.scenario import Scenario

_QUIET_SECONDS = 1.5  # shorter work shows no progress
_LOG_SECONDS = 10
_MOST_ROWS = 20
_GAP = 3  # between two columns

T = TypeVar("T")


def _console(stderr: bool = False) -> "Console":
    from rich.console import Console

    # Without markup or emoji, names stay as they were typed.
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def print_json(data: dict[str, Any]) -> None:
    print(json_text(data))


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def print_written(scenario: "Scenario", out: Path, as_json: bool) -> None:
    """What an importer made."""
    counts = {x: len(getattr(scenario, x)) for x in ("firms", "customers", "links")}
    if as_json:
        print_json({"file": str(out)} | counts)
    else:
        sizes = ", ".join(f"{name}: {count:,}" for name, count in counts.items())
        print(f"Wrote {out} ({sizes}). Its comments say what was read and what was assumed.")


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
            if issubclass(category, RunWarning):
                print_notes([str(message)])
            else:
                usual(message, category, *place, **more)

        warnings.showwarning = show
        yield


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """A table whose first columns are text, and whose others are numbers.

    No cell is ever broken. A table too wide for the terminal has its titles wrapped, and is then
    cut into several, each of which repeats the text columns.
    """
    from rich import box
    from rich.cells import cell_len
    from rich.table import Table

    console, columns = _console(), list(zip_longest(header, *rows, fillvalue=""))
    room = console.width if console.is_terminal else sys.maxsize
    widths = [max(map(cell_len, column)) for column in columns]
    if sum(widths) + _GAP * (len(widths) - 1) > room:
        widths = [max(map(cell_len, ["", *title.split(), *cells])) for title, *cells in columns]
    for part in _parts(widths, text_columns, room):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for place in part:
            side: Literal["left", "right"] = "left" if place < text_columns else "right"
            table.add_column(header[place], justify=side, width=widths[place])
        for row in zip(*(columns[place][1:] for place in part), strict=True):
            table.add_row(*row)
        console.width = sum(widths[place] + _GAP for place in part)
        print()
        console.print(table)


def _parts(widths: list[int], repeated: int, room: int) -> list[list[int]]:
    """The columns of each table, as many as there is room for."""
    parts = [list(range(repeated))]
    for place in range(repeated, len(widths)):
        used = sum(widths[x] + _GAP for x in parts[-1])
        if len(parts[-1]) > repeated and used + widths[place] > room:
            parts.append(list(range(repeated)))
        parts[-1].append(place)
    return parts


def shortlist(rows: Sequence[T]) -> Sequence[T]:
    return rows[:_MOST_ROWS]


def print_cut(count: int, which: str) -> None:
    """Say so where `shortlist` left rows out."""
    if count > _MOST_ROWS:
        print(f"These are {which} of {count:,}; --json has them all.")


@contextmanager
def progress_bar(doing: str) -> Iterator[Callable[[float, float], None]]:
    """A callback for work done and expected: a bar on a terminal, an occasional line in a log."""
    from rich.progress import Progress

    console = _console(stderr=True)
    bar = Progress(console=console, transient=True, auto_refresh=False, redirect_stdout=False)
    task = bar.add_task(doing)
    next_time = time.monotonic() + _QUIET_SECONDS

    def show(done: float, expected: float) -> None:
        nonlocal next_time
        if (now := time.monotonic()) < next_time:
            return
        if console.is_terminal:
            bar.start()
            bar.update(task, completed=done, total=expected, refresh=True)
        else:
            print(f"{doing}: {done / max(expected, 1):.0%}", file=sys.stderr)
        next_time = now + (0.1 if console.is_terminal else _LOG_SECONDS)

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()
