"""Finding the header among the titles, export details and units at the top of a table."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from chainsim.tables.cells import fold, is_empty, name_key
from chainsim.tables.dates import is_date
from chainsim.tables.numbers import UNIT, is_number

_SPAN_OF_DAYS = re.compile(r" *[0-9]{1,3} ?- ?[0-9]{1,3} *")
_AGE = re.compile(r"(?:30|60|90|120|150|180)(?: ?days)?", re.IGNORECASE)


def find_header(rows: Sequence[Sequence[str]], known: Collection[str]) -> int | None:
    """The position of the header, or None where the data come without one.

    The header is the fullest row of names above the data, and `known` names count twice.
    """
    filled = [[cell for cell in row if not is_empty(cell)] for row in rows]
    has_figures = [any(map(is_number, cells)) and not _are_names(cells) for cells in filled]
    last_figures = max((at for at, found in enumerate(has_figures) if found), default=len(rows))
    best, best_score, widest_data, figures_since = None, 0, 0, False
    for at, cells in enumerate(filled[:last_figures]):
        if has_figures[at]:
            figures_since = True
            if not _is_labelled_value(cells):
                widest_data = max(widest_data, len(cells))
        elif len(cells) > widest_data and _are_names(cells):
            score = _score(cells, known)
            # Of two equal rows the lower is the header, and the upper names groups of columns.
            lower_wins = any(has_figures) and not figures_since
            if score > best_score or (score == best_score > 0 and lower_wins):
                best, best_score, figures_since = at, score, False
    return best


def _score(cells: list[str], known: Collection[str]) -> int:
    if cells[0].lstrip().startswith("```"):
        return 0
    names = sum(not re.fullmatch(rf"[(\[]?{UNIT}[)\]]?", fold(cell)) for cell in cells)
    return names + sum(name_key(cell) in known for cell in cells)


def _are_names(cells: list[str]) -> bool:
    """Whether a row could name columns: with words, or with a run of periods."""
    if numbers := [cell.strip() for cell in cells if is_number(cell)]:
        if "current" in map(fold, cells) and all(map(_AGE.fullmatch, numbers)):
            return len(numbers) > 1
        return len(numbers) > 1 and _are_years(numbers)
    dates = [cell for cell in cells if is_date(cell) and not _SPAN_OF_DAYS.fullmatch(cell)]
    return len(dates) != 1 or len(cells) > 4


def _are_years(cells: list[str]) -> bool:
    if not all(re.fullmatch("(19|20)[0-9]{2}", cell) for cell in cells):
        return False
    return {int(later) - int(earlier) for earlier, later in pairwise(cells)} in ({1}, {-1})


def _is_labelled_value(cells: list[str]) -> bool:
    """Whether a row is like `Store, 12`, which may stand above a header."""
    return len(cells) == 2 and not is_number(cells[0]) and not is_date(cells[0])
