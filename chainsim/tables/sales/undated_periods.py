"""Periods that are named without a full date: `Week 3`, `Jan`, or a year beside a month."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import accumulate, pairwise

from chainsim.tables import limits
from chainsim.tables.cells import fold
from chainsim.tables.dates import GRAIN_MONTHS, NOMINAL_YEAR, Grain, When, month_start, readings
from chainsim.tables.sales.columns import counted_period, is_counted, month_of
from chainsim.tables.table import Table

_FIRST_DAY = date(NOMINAL_YEAR + 1, 1, 1)  # a Monday
_LONGEST_YEARS = 1_000
_SAMPLE = 100


def join_parts(cells: Sequence[str], grains: Sequence[Grain | None]) -> str:
    """One date from the cells of columns such as Year and Month."""
    return _joined(tuple(cells), tuple(grains))


@lru_cache(maxsize=20_000)
def _joined(cells: tuple[str, ...], grains: tuple[Grain | None, ...]) -> str:
    if not all(cell.strip() for cell in cells):
        return "" if not "".join(cells).strip() else " ".join(cells) + " ?"
    places: dict[Grain | None, int] = {"year": 0, "quarter": 1, "month": 1, "week": 1, "day": 2}
    parts = list(zip(grains, cells, strict=True))
    if all(grain in places for grain in grains):
        parts.sort(key=lambda part: places[part[0]])
    letters: dict[Grain | None, str] = {"quarter": "Q", "week": "W"}
    texts = ((grain, fold(cell).removesuffix(".0")) for grain, cell in parts)
    return " ".join(letters.get(grain, "") * text.isdecimal() + text for grain, text in texts)


def are_counted(labels: Sequence[str]) -> bool:
    """Whether periods are only numbered or named, with nothing to place them in the calendar."""
    sample = labels[:_SAMPLE]
    counted = sum(map(is_counted, sample))
    dated = sum(bool(readings(each)) for each in sample)
    return counted > dated


def count_off(table: Table, labels: Sequence[str], grain: Grain | None) -> list[When]:
    """Nominal dates, as far apart as the labels say."""
    months = [month_of(label) for label in labels]
    numbered = [counted_period(label) or (None, 0) for label in labels]
    numbers = [month or number for month, (_, number) in zip(months, numbered, strict=True)]
    grain = "month" if any(months) else next((each for each, _ in numbered if each), grain)
    cycle = {"month": 12, "quarter": 4, "week": max([52, *numbers])}.get(grain or "")
    if cycle and max(numbers, default=0) <= min(cycle, 53):
        numbers = _unrolled(numbers, cycle)
    if len(labels) > limits.PERIODS and grain is None:
        raise limits.past_limit(table.name, limits.PERIODS, "periods")
    if max(numbers, default=0) * GRAIN_MONTHS.get(grain or "", 0) > 12 * _LONGEST_YEARS:
        raise limits.past_limit(table.name, _LONGEST_YEARS, "years")
    return [_nominal(number, grain or "period") for number in numbers]


def _unrolled(numbers: list[int], cycle: int) -> list[int]:
    """Let January follow December, whether the rows run forwards or backwards."""
    steps = [(later - earlier) % cycle for earlier, later in pairwise(numbers)]
    forwards, backwards = steps.count(1), steps.count(cycle - 1)
    if not numbers or 2 * max(forwards, backwards) <= len(steps) - steps.count(0):
        return numbers
    if backwards > forwards:
        steps = [step - cycle if step else 0 for step in steps]
    unrolled = list(accumulate(steps, initial=numbers[0]))
    shift = (min(unrolled) - 1) // cycle * cycle
    return [number - shift for number in unrolled]


def _nominal(number: int, grain: Grain) -> When:
    if grain in GRAIN_MONTHS:
        return When(month_start(12 * _FIRST_DAY.year + (number - 1) * GRAIN_MONTHS[grain]), grain)
    return When(_FIRST_DAY + timedelta((number - 1) * (7 if grain == "week" else 1)), grain)
