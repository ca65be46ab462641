"""Printing: results go to standard output, and notes and progress to standard error."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from rich.console import Console

_QUIET_SECONDS = 1.5  # shorter work shows no progress
_LOG_SECONDS = 10
_MOST_ROWS = 20

T = TypeVar("T")


def _console(stderr: bool = False) -> "Console":
    from rich.console import Console

    # Without markup or emoji, names stay as they were typed.
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 200
    return console


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """A table whose first columns are text, and whose others are numbers."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for place, title in enumerate(header):
        table.add_column(
            title, justify="left" if place < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*row)
    print()
    _console().print(table)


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
